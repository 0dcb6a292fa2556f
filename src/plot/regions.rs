//! A dense grid, thinned to cells.

use super::axis::Axis;
use super::sweep_view::SweepView;
use crate::store::Mark;

/// A grid of cells, each shown by the worst of its points, so that no failure is hidden.
pub struct Cells {
    /// The edges of the columns in log₁₀ γ, and of the rows in κ.
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// Column by column.
    pub worst: Vec<Vec<Option<Mark>>>,
}

impl Cells {
    /// At most about `most` cells along each axis.
    pub fn new(sweep: &SweepView, x: &Axis, y: &Axis, most: usize) -> Self {
        let (x_edges, y_edges) = (edges(&sweep.columns, x, most), edges(&sweep.rows, y, most));
        let cell = |edges: &[f64], value: f64| edges[1..edges.len() - 1].partition_point(|&edge| edge <= value);
        let mut worst = vec![vec![None::<Mark>; y_edges.len() - 1]; x_edges.len() - 1];
        for mark in sweep.marks {
            let at = sweep.position(mark);
            let held = &mut worst[cell(&x_edges, at.x)][cell(&y_edges, at.y)];
            if held.is_none_or(|held| (mark.class, mark.error) > (held.class, held.error)) {
                *held = Some(*mark);
            }
        }
        Self { x_edges, y_edges, worst }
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
