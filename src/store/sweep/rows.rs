//! The results file, exactly as this program writes it.

use crate::store::table::{Cell, CsvStyle};
use crate::sweep::{Grid, Guides, Point};

const COLUMNS: &str = "kappa,gamma,log10_gamma,class,error,in_q,in_gamma,guarantee_broken,overflowed_terms,term_bits";

/// After the gain. Results of releases before 0.5 do not have them.
const OF_TRUST: [&str; 3] = ["certified", "error_bound", "chance"];

/// The table of one sweep.
pub struct Layout<'a> {
    pub style: CsvStyle,
    pub order: usize,
    pub grid: &'a Grid,
    pub guides: &'a Guides,
}

impl Layout<'_> {
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = COLUMNS.split(',').map(String::from).collect();
        names.extend((1..=self.order).map(|entry| format!("f{entry}")));
        if !self.guides.chances.is_empty() {
            names.extend(OF_TRUST.map(String::from));
        }
        names
    }

    pub fn table<'p>(&self, points: impl IntoIterator<Item = &'p Point>) -> String {
        self.style.table(&self.names(), points.into_iter().map(|point| self.cells(point)))
    }

    fn cells(&self, point: &Point) -> Vec<Cell> {
        let mut cells = cells(point);
        let Guides { error_bounds, chances, .. } = self.guides;
        if let Some(at) = self.grid.gammas.binary_search(&point.gamma).ok().filter(|&at| at < chances.len()) {
            let bound = error_bounds[at].unwrap_or(f64::INFINITY);
            cells.extend([Cell::text(self.guides.certifies(point)), Cell::real(bound), Cell::chance(chances[at])]);
        }
        cells
    }

    /// A line of the table, unless its last cells are not those that follow from the others.
    pub fn parse(&self, line: &str) -> Option<Point> {
        let line = if line.contains(';') { line.replace(',', ".").replace(';', ",") } else { line.to_owned() };
        let given: Vec<_> = line.split(',').collect();
        let own = COLUMNS.split(',').count() + self.order;
        let point = point_of(given.get(..own)?)?;
        let expected = self.cells(&point).into_iter().skip(own).map(|cell| cell.written(CsvStyle::Comma));
        expected.eq(given[own..].iter().copied()).then_some(point)
    }
}

/// Those that a point itself holds.
fn cells(point: &Point) -> Vec<Cell> {
    let mut cells = vec![Cell::whole(point.kappa), Cell::whole(&point.gamma), Cell::real(point.gamma.log10())];
    cells.extend([Cell::text(point.class), Cell::real(point.error)]);
    cells.extend([point.in_q, point.in_gamma, point.guarantee_broken()].map(Cell::text));
    cells.extend([point.overflowed_terms, point.term_bits].map(Cell::whole));
    cells.extend(point.gain.iter().copied().map(Cell::real));
    cells
}

/// For a journal. No cell holds a separator or users' text, so none needs quotes.
pub fn format_row(point: &Point) -> String {
    cells(point).into_iter().map(|cell| cell.written(CsvStyle::Comma)).collect::<Vec<_>>().join(",")
}

pub fn parse_row(line: &str, order: usize) -> Option<Point> {
    point_of(&line.split(',').collect::<Vec<_>>()).filter(|point| point.gain.len() == order)
}

fn point_of(cells: &[&str]) -> Option<Point> {
    let [kappa, gamma, _, class, error, in_q, in_gamma, _, overflowed_terms, term_bits, gain @ ..] = cells else {
        return None;
    };
    Some(Point {
        kappa: kappa.parse().ok()?,
        gamma: gamma.parse().ok()?,
        class: class.parse().ok()?,
        error: error.parse().ok()?,
        in_q: in_q.parse().ok()?,
        in_gamma: in_gamma.parse().ok()?,
        overflowed_terms: overflowed_terms.parse().ok()?,
        term_bits: term_bits.parse().ok()?,
        gain: gain.iter().map(|entry| entry.parse().ok()).collect::<Option<_>>()?,
    })
}
