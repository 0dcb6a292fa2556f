//! The results file, exactly as this program writes it.

use crate::store::table::{Cell, CsvStyle};
use crate::sweep::Point;

const COLUMNS: &str = "kappa,gamma,log10_gamma,class,error,in_q,in_gamma,guarantee_broken,overflowed_terms,term_bits";

pub fn names(order: usize) -> Vec<String> {
    COLUMNS.split(',').map(String::from).chain((1..=order).map(|entry| format!("f{entry}"))).collect()
}

fn cells(point: &Point) -> Vec<Cell> {
    let mut cells = vec![Cell::whole(point.kappa), Cell::whole(&point.gamma), Cell::real(point.gamma.log10())];
    cells.extend([Cell::text(point.class), Cell::real(point.error)]);
    cells.extend([point.in_q, point.in_gamma, point.guarantee_broken()].map(Cell::text));
    cells.extend([point.overflowed_terms, point.term_bits].map(Cell::whole));
    cells.extend(point.gain.iter().copied().map(Cell::real));
    cells
}

pub fn table<'a>(style: CsvStyle, order: usize, points: impl IntoIterator<Item = &'a Point>) -> String {
    style.table(&names(order), points.into_iter().map(cells))
}

/// No cell holds a separator or users' text, so none needs quotes.
pub fn format_row(point: &Point) -> String {
    cells(point).into_iter().map(|cell| cell.written(CsvStyle::Comma)).collect::<Vec<_>>().join(",")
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
