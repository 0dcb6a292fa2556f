//! A grid's points as regions. A class is painted only near its points, and only on its own side of each boundary.

use glam::{DVec2, dvec2};
use plotters::style::RGBColor;

use super::cells::{Cell, Cells};
use super::spans::{Span, touch};
use super::sweep_view::SweepView;
use crate::store::PlottedPoint;
use crate::sweep::{Class, Sample};

/// A convex polygon of one colour.
pub struct Patch {
    pub colour: RGBColor,
    pub corners: Vec<DVec2>,
}

impl Cells<'_> {
    /// The error does not depend on κ until a term overflows, so each column is a few long runs of one class.
    pub fn patches(&self, sweep: &SweepView) -> Vec<Patch> {
        let mut patches = Vec::new();
        for (column, cells) in self.columns.iter().zip(&self.cells) {
            let cells: Vec<_> =
                self.rows.iter().zip(cells).filter_map(|(row, cell)| Some((row, cell.as_ref()?))).collect();
            for stretch in cells.chunk_by(|(below, _), (above, _)| touch(below, above)) {
                let runs: Vec<_> = stretch.chunk_by(|(_, a), (_, b)| a.colour() == b.colour()).map(Run::of).collect();
                for (at, run) in runs.iter().enumerate() {
                    patches.push(run.patch(column, runs[..at].last(), runs.get(at + 1), sweep));
                }
            }
        }
        patches.retain(|patch| patch.corners.len() >= 3);
        patches
    }
}

/// Cells of one colour, each on top of the last.
struct Run<'a> {
    class: Class,
    colour: RGBColor,
    bottom: (&'a Span, &'a PlottedPoint),
    top: (&'a Span, &'a PlottedPoint),
}

impl<'a> Run<'a> {
    fn of(cells: &[(&'a Span, &Cell<'a>)]) -> Self {
        let [bottom, top] = [cells[0], cells[cells.len() - 1]].map(|(row, cell)| (row, cell.worst));
        Self { class: bottom.1.class, colour: cells[0].1.colour(), bottom, top }
    }

    /// Where a boundary parts two runs, each reaches into the other's first cell and is cut off along that boundary.
    fn patch(&self, column: &Span, below: Option<&Run>, above: Option<&Run>, sweep: &SweepView) -> Patch {
        let [floor, ceiling] = boundaries(self.class);
        let is_parted = |lower: Class, upper: Class| {
            lower == Class::Overflow || (lower.is_admissible() && upper == Class::Feasible)
        };
        let low =
            below.filter(|below| is_parted(below.class, self.class)).map_or(self.bottom.0.low, |below| below.top.0.low);
        let high = above
            .filter(|above| is_parted(self.class, above.class))
            .map_or(self.top.0.high, |above| above.bottom.0.high);
        let mut corners =
            vec![dvec2(column.low, low), dvec2(column.high, low), dvec2(column.high, high), dvec2(column.low, high)];

        let guides = &sweep.manifest.guides;
        for (boundary, side, (_, nearest)) in [(floor, 1.0, self.bottom), (ceiling, -1.0, self.top)] {
            let height = |log: f64| guides.height_at(log, boundary?);
            let (Some(left), Some(right)) = (height(column.low), height(column.high)) else { continue };
            let slope = (right - left) / (column.high - column.low);
            let clearance = |at: DVec2| side * (at.y - left - slope * (at.x - column.low));
            corners = cut(&corners, clearance, sweep.position(nearest));
        }
        if self.class == Class::OverTolerance {
            corners = cut(&corners, |at| guides.certified_gamma.log10() - at.x, sweep.position(self.top.1));
        }
        Patch { colour: self.colour, corners }
    }
}

/// A curve of the manifest, as a height in κ.
type Boundary = fn(&Sample) -> f64;

/// The curve that a class lies above, and the one that it lies below.
fn boundaries(class: Class) -> [Option<Boundary>; 2] {
    let overflow: Boundary = |sample| sample.term_bits;
    let of_q: Boundary = |sample| sample.q_bits;
    match class {
        Class::Overflow => [None, Some(overflow)],
        Class::OverTolerance => [Some(overflow), None],
        Class::TheoreticalInfeasibleButOk => [Some(overflow), Some(of_q)],
        // The paper's Q may reach below the overflow boundary.
        Class::Feasible => [Some(|sample| sample.q_bits.max(sample.term_bits)), None],
    }
}

/// The part of a convex polygon where a linear `clearance` is not negative. The curves are sampled, so one may just deny
/// the very point that was run; the cut then passes through that point.
fn cut(corners: &[DVec2], clearance: impl Fn(DVec2) -> f64, point: DVec2) -> Vec<DVec2> {
    let slack = clearance(point).min(0.0);
    let mut kept = Vec::new();
    for (at, &from) in corners.iter().enumerate() {
        let to = corners[(at + 1) % corners.len()];
        let [start, end] = [from, to].map(|corner| clearance(corner) - slack);
        if start >= 0.0 {
            kept.push(from);
        }
        if start * end < 0.0 {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::{Overrides, Purpose, Request};
    use crate::input::SweepFile;
    use crate::plot::cells::REACH;
    use crate::store::{SweepManifest, SweepSettings};
    use crate::sweep::{Engine, GammaAxis, Grid, Guides, KappaAxis};

    #[test]
    fn no_class_is_painted_far_from_its_points_or_beyond_its_boundary() {
        let request = Request::new(
            SweepFile::open(None).unwrap(),
            &Overrides { purpose: Purpose::Sweep, engine: Some(Engine::Plain), ..Overrides::default() },
        )
        .unwrap();
        let experiment = request.load().unwrap();
        let plan = request.plan(&experiment, &());
        let stored = serde_json::from_str::<SweepManifest>(include_str!("../../tests/data/v1/results/small.json"))
            .unwrap()
            .settings;
        for (kappas, gammas, steps) in
            [("238..246:2", "1e9", None), ("100..300:25", "1e3,1e6,1e9", None), ("150..200", "1e6..1e7", Some(200))]
        {
            let grid =
                Grid::new(kappas.parse::<KappaAxis>().unwrap().0, gammas.parse::<GammaAxis>().unwrap().values(steps));
            let points = PlottedPoint::of(plan.setup.sweep(&experiment.problem, &grid, |_, _| ()).unwrap());
            let guides = Guides::new(&plan, &grid);
            let manifest =
                SweepManifest::new(&plan, Default::default(), SweepSettings { grid, ..stored.clone() }, guides);
            let sweep = SweepView::new(&manifest, &points, Default::default());
            let (x, y) = sweep.plane("", "");
            let size = dvec2(x.high - x.low, y.high - y.low);

            let patches = Cells::new(&sweep, &x, &y, 400).patches(&sweep);
            assert!(patches.len() >= sweep.columns.len());
            for (colour, corner) in
                patches.iter().flat_map(|patch| patch.corners.iter().map(|&corner| (patch.colour, corner)))
            {
                let is_near = |point: &PlottedPoint| {
                    ((sweep.position(point) - corner) / size).abs().max_element() <= REACH + 1e-9
                };
                assert!(points.iter().any(is_near), "{colour:?} at {corner}");
                let above = corner.y - manifest.guides.height_at(corner.x, |sample| sample.term_bits).unwrap();
                let is_overflow = colour == crate::plot::theme::marker(Class::Overflow).fill;
                assert!(if is_overflow { above < 0.1 } else { above > -0.1 }, "{colour:?} at {corner}");
            }
        }
    }
}
