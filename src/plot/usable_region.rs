//! Where all the points of a sweep work, as an area with an outline.

use std::collections::VecDeque;

use glam::{DVec2, dvec2};
use plotters::style::RGBColor;

use super::axis::Axis;
use super::canvas::{Area, Canvas};
use super::cells::Cells;
use super::chart::Chart;
use super::spans::{Span, spans, touch};
use super::sweep_view::SweepView;

/// A region is one piece even on a coarse grid, so a point stands for up to this share of each axis.
const REACH: f64 = 0.15;
const MOST_CELLS: usize = 200;
/// The opacity of a cell whose points all work.
const TINT: f64 = 0.12;

pub struct UsableRegion<'a>(Cells<'a>);

impl<'a> UsableRegion<'a> {
    pub fn of(sweep: &SweepView<'a>, x: &Axis, y: &Axis) -> Self {
        // A single value has no neighbour to reach to.
        let along = |values: &[f64], axis| spans(values, axis, MOST_CELLS, if values.len() > 1 { REACH } else { 0.02 });
        Self(Cells::within(sweep, along(&sweep.columns, x), along(&sweep.rows, y)))
    }

    pub fn has_mixed_cells(&self) -> bool {
        self.0.iter().any(|(.., cell)| cell.share() > 0.0 && cell.share() < 1.0)
    }

    /// Paints each cell by the share of its points that work.
    pub fn tint(&self, colour: RGBColor, chart: &Chart, canvas: &mut Canvas) {
        for (column, of_column) in self.0.columns.iter().zip(&self.0.cells) {
            let shares = of_column.iter().map(|cell| cell.as_ref().map_or(0.0, |cell| cell.share()));
            let shares: Vec<_> = self.0.rows.iter().zip(shares).collect();
            for run in shares.chunk_by(|(below, a), (above, b)| a == b && touch(below, above)) {
                let (lowest, share) = run[0];
                let area =
                    Area { min: dvec2(column.low, lowest.low), max: dvec2(column.high, run[run.len() - 1].0.high) };
                if share > 0.0 {
                    canvas.fill(&chart.all_at(&area.corners()), colour, TINT * share);
                }
            }
        }
    }

    /// Whether all of a cell's points work. `None` if it has none.
    fn is_usable(&self, column: usize, row: usize) -> Option<bool> {
        Some(self.0.cells.get(column)?.get(row)?.as_ref()?.share() == 1.0)
    }

    pub fn contains(&self, at: DVec2) -> bool {
        let holding = |spans: &[Span], value: f64| {
            let number = spans.partition_point(|span| span.high < value);
            spans.get(number).filter(|span| span.low <= value).map(|_| number)
        };
        let cell = holding(&self.0.columns, at.x).zip(holding(&self.0.rows, at.y));
        cell.is_some_and(|(column, row)| self.is_usable(column, row) == Some(true))
    }

    /// The sides of usable cells that face a cell with a failure, joined into lines.
    pub fn outline(&self) -> Vec<Vec<DVec2>> {
        // Each side runs anticlockwise around its cell, so one ends where the next begins.
        let mut sides = Vec::new();
        for (column, across) in self.0.columns.iter().enumerate() {
            for (row, up) in
                self.0.rows.iter().enumerate().filter(|&(row, _)| self.is_usable(column, row) == Some(true))
            {
                let corners = Area { min: dvec2(across.low, up.low), max: dvec2(across.high, up.high) }.corners();
                let neighbours = [
                    (column, row.wrapping_sub(1)),
                    (column + 1, row),
                    (column, row + 1),
                    (column.wrapping_sub(1), row),
                ];
                for (side, (column, row)) in neighbours.into_iter().enumerate() {
                    if self.is_usable(column, row) == Some(false) {
                        sides.push([corners[side], corners[(side + 1) % 4]]);
                    }
                }
            }
        }
        joined(sides)
    }
}

/// So that dashes run on from one side to the next.
fn joined(mut sides: Vec<[DVec2; 2]>) -> Vec<Vec<DVec2>> {
    let meet = |a: DVec2, b: DVec2| a.abs_diff_eq(b, 1e-9);
    let mut lines = Vec::new();
    while let Some(side) = sides.pop() {
        let mut line = VecDeque::from(side);
        while let Some(next) = sides.iter().rposition(|side| meet(side[0], line[line.len() - 1])) {
            line.push_back(sides.remove(next)[1]);
        }
        while let Some(before) = sides.iter().rposition(|side| meet(side[1], line[0])) {
            line.push_front(sides.remove(before)[0]);
        }
        lines.push(line.into());
    }
    lines
}
