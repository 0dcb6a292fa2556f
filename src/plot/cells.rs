//! A grid's points, gathered into no more cells than a figure can show.

use plotters::style::RGBColor;

use super::axis::Axis;
use super::spans::{Span, spans};
use super::sweep_view::SweepView;
use super::theme;
use crate::store::PlottedPoint;
use crate::sweep::Class;

/// How far a point's colour may reach, as a share of each axis.
pub const REACH: f64 = 0.04;

pub struct Cells<'a> {
    /// In log₁₀ γ, and in κ. There may be gaps between them.
    pub columns: Vec<Span>,
    pub rows: Vec<Span>,
    /// Column by column. `None` has no point.
    pub cells: Vec<Vec<Option<Cell<'a>>>>,
}

/// It has at least one point.
#[derive(Clone)]
pub struct Cell<'a> {
    pub points: usize,
    working: usize,
    /// By class, and then by error.
    pub worst: &'a PlottedPoint,
    /// The same among those that work.
    pub worst_working: Option<&'a PlottedPoint>,
}

impl<'a> Cells<'a> {
    /// At most about `most` cells along each axis.
    pub fn new(sweep: &SweepView<'a>, x: &Axis, y: &Axis, most: usize) -> Self {
        Self::within(sweep, spans(&sweep.columns, x, most, REACH), spans(&sweep.rows, y, most, REACH))
    }

    /// The spans are those of the sweep's columns and rows.
    pub fn within(sweep: &SweepView<'a>, columns: Vec<Span>, rows: Vec<Span>) -> Self {
        let span_of = |spans: &[Span], values: &[f64], value: f64| {
            spans.partition_point(|span| values[span.values.end - 1] < value)
        };
        let grid = &sweep.manifest.settings.grid;
        let column_of: Vec<_> = sweep.logs.iter().map(|&log| span_of(&columns, &sweep.columns, log)).collect();
        let mut cells = vec![vec![None; rows.len()]; columns.len()];
        for at_one_kappa in sweep.points.chunk_by(|a, b| grid.kappa_of(a.index) == grid.kappa_of(b.index)) {
            let row = span_of(&rows, &sweep.rows, sweep.position(&at_one_kappa[0]).y);
            for point in at_one_kappa {
                let cell = &mut cells[column_of[grid.column_of(point.index)]][row];
                cell.get_or_insert(Cell { points: 0, working: 0, worst: point, worst_working: None }).add(point);
            }
        }
        Self { columns, rows, cells }
    }

    /// Each cell that has a point, with its column and its row.
    pub fn iter(&self) -> impl Iterator<Item = (&Span, &Span, &Cell<'a>)> {
        let columns = self.columns.iter().zip(&self.cells);
        columns.flat_map(|(column, cells)| {
            self.rows.iter().zip(cells).filter_map(move |(row, cell)| Some((column, row, cell.as_ref()?)))
        })
    }
}

impl<'a> Cell<'a> {
    fn add(&mut self, point: &'a PlottedPoint) {
        let is_worse_than = |held: &PlottedPoint| (point.class, point.error) > (held.class, held.error);
        self.points += 1;
        if is_worse_than(self.worst) {
            self.worst = point;
        }
        if point.class.is_admissible() {
            self.working += 1;
            if self.worst_working.is_none_or(is_worse_than) {
                self.worst_working = Some(point);
            }
        }
    }

    /// Of its points that work.
    pub fn share(&self) -> f64 {
        self.working as f64 / self.points as f64
    }

    /// That of its class, or of its share if only some points meet ε. Overflow has a sharp boundary, which is drawn.
    pub fn colour(&self) -> RGBColor {
        let is_mixed = self.worst.class == Class::OverTolerance && self.working > 0;
        let shade = theme::MIXED.iter().rfind(|(least, ..)| is_mixed && self.share() >= *least);
        shade.map_or(theme::marker(self.worst.class).fill, |&(.., colour)| colour)
    }
}
