//! The results file, exactly as this program writes it.

use std::fmt::Write;

use crate::keyword::keywords;
use crate::sweep::Point;

const COLUMNS: &str = "kappa,gamma,log10_gamma,class,error,in_q,in_gamma,guarantee_broken,overflowed_terms,term_bits";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CsvStyle {
    #[default]
    Comma,
    /// Semicolons between cells, and decimal commas.
    Semicolon,
}

keywords!(CsvStyle, "CSV style": Comma = "comma", Semicolon = "semicolon");

impl CsvStyle {
    /// No cell holds a separator or users' text, so nothing needs quoting and a style is a swap of characters.
    fn apply(self, line: String) -> String {
        if self == Self::Comma { line } else { line.replace(',', ";").replace('.', ",") }
    }

    /// The whole file.
    pub fn table(self, order: usize, points: &[Point]) -> String {
        std::iter::once(header(order))
            .chain(points.iter().map(format_row))
            .map(|line| self.apply(line) + "\n")
            .collect()
    }
}

pub fn header(order: usize) -> String {
    (1..=order).fold(COLUMNS.to_owned(), |header, entry| format!("{header},f{entry}"))
}

/// Doubles are written in the shortest form that reads back the same.
pub fn format_row(point: &Point) -> String {
    let Point { kappa, gamma, class, error, in_q, in_gamma, overflowed_terms, term_bits, gain } = point;
    let log = gamma.log10();
    let broken = point.guarantee_broken();
    let mut row =
        format!("{kappa},{gamma},{log:?},{class},{error:?},{in_q},{in_gamma},{broken},{overflowed_terms},{term_bits}");
    for entry in gain {
        let _ = write!(row, ",{entry:?}");
    }
    row
}

/// Reads a row in either style.
pub fn parse_row(line: &str, order: usize) -> Option<Point> {
    let line = if line.contains(';') { line.replace(',', ".").replace(';', ",") } else { line.to_owned() };
    let cells: Vec<_> = line.split(',').collect();
    let [kappa, gamma, _, class, error, in_q, in_gamma, _, overflowed_terms, term_bits, gain @ ..] = &cells[..] else {
        return None;
    };
    let point = Point {
        kappa: kappa.parse().ok()?,
        gamma: gamma.parse().ok()?,
        class: class.parse().ok()?,
        error: error.parse().ok()?,
        in_q: in_q.parse().ok()?,
        in_gamma: in_gamma.parse().ok()?,
        overflowed_terms: overflowed_terms.parse().ok()?,
        term_bits: term_bits.parse().ok()?,
        gain: gain.iter().map(|entry| entry.parse().ok()).collect::<Option<_>>()?,
    };
    (gain.len() == order).then_some(point)
}
