//! A dense grid, thinned to cells.

use glam::{DVec2, dvec2};

use super::axis::Axis;
use super::sweep_view::SweepView;
use crate::store::Mark;
use crate::sweep::Class;

/// A grid of cells, each shown by the worst of its points, so that no failure is hidden.
pub struct Cells<'a> {
    /// The edges of the columns in log₁₀ γ, and of the rows in κ.
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// Column by column.
    pub worst: Vec<Vec<Option<&'a Mark>>>,
}

impl<'a> Cells<'a> {
    /// At most about `most` cells along each axis.
    pub fn new(sweep: &SweepView<'a>, x: &Axis, y: &Axis, most: usize) -> Self {
        let x_edges = edges(&sweep.columns, x, most);
        let y_edges = edges(&sweep.rows, y, most);
        let cell = |edges: &[f64], value: f64| edges[1..edges.len() - 1].partition_point(|&edge| edge <= value);
        let mut worst = vec![vec![None::<&Mark>; y_edges.len() - 1]; x_edges.len() - 1];
        for mark in sweep.marks {
            let at = sweep.position(mark);
            let held = &mut worst[cell(&x_edges, at.x)][cell(&y_edges, at.y)];
            if held.is_none_or(|held| (mark.class, mark.error) > (held.class, held.error)) {
                *held = Some(mark);
            }
        }
        Self { x_edges, y_edges, worst }
    }

    /// Rectangles of one class, by two opposite corners. The error does not depend on κ until a term overflows,
    /// so each column is a few long runs.
    pub fn runs(&self) -> Vec<(Class, [DVec2; 2])> {
        let mut runs = Vec::new();
        for (column, edges) in self.worst.iter().zip(self.x_edges.windows(2)) {
            let mut row = 0;
            for run in column.chunk_by(|a, b| a.map(|mark| mark.class) == b.map(|mark| mark.class)) {
                let corners = [dvec2(edges[0], self.y_edges[row]), dvec2(edges[1], self.y_edges[row + run.len()])];
                runs.extend(run[0].map(|mark| (mark.class, corners)));
                row += run.len();
            }
        }
        runs
    }
}

/// Edges halfway between values, less those that would make too narrow a cell.
fn edges(values: &[f64], axis: &Axis, most: usize) -> Vec<f64> {
    let mut edges = vec![axis.low];
    for middle in values.windows(2).map(|pair| pair[0].midpoint(pair[1])) {
        if middle - edges[edges.len() - 1] >= (axis.high - axis.low) / most as f64 {
            edges.push(middle);
        }
    }
    edges.push(axis.high);
    edges
}
