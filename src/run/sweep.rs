//! A sweep as a run: a row for each point.

use std::sync::OnceLock;
use std::time::Instant;

use super::driver::Work;
use crate::cfrit::Phases;
use crate::crypto::Progress;
use crate::error::Result;
use crate::plot::{Fact, sweep_figures};
use crate::store::{Output, PlottedPoint, SweepManifest, Timings, Written};
use crate::sweep::{Engine, MemoryNeed, Plan, Point};

pub struct SweepWork<'a> {
    plan: Plan<'a>,
    publisher: SweepPublisher,
    phases: Phases,
    /// When the first point began.
    start: OnceLock<Instant>,
}

/// Writes a sweep, whether it was run or merged.
pub struct SweepPublisher {
    pub manifest: SweepManifest,
    /// Whether a manifest stays if the new one would differ only in how the run went.
    pub keeps_timings: bool,
    /// The words above the figures of the page.
    pub facts: fn(&SweepManifest, &[PlottedPoint]) -> Vec<Fact>,
}

pub struct FinishedSweep {
    pub manifest: SweepManifest,
    pub points: usize,
    /// The first that is admissible.
    pub smallest: Option<Point>,
    pub written: Written,
}

impl<'a> SweepWork<'a> {
    pub fn new(plan: Plan<'a>, publisher: SweepPublisher) -> Self {
        Self { plan, publisher, phases: Phases::default(), start: OnceLock::new() }
    }

    pub fn memory(&self) -> MemoryNeed {
        let SweepManifest { settings, order, .. } = self.manifest();
        MemoryNeed::of_table(&settings.grid, self.numbers().len(), 300 + 40 * *order as u64)
    }

    pub fn estimate_seconds(&self, numbers: &[usize]) -> Result<f64> {
        self.plan.estimate_seconds(&self.manifest().settings.grid, numbers)
    }
}

impl Work for SweepWork<'_> {
    type Manifest = SweepManifest;
    type Finished = FinishedSweep;

    fn manifest(&self) -> &SweepManifest {
        &self.publisher.manifest
    }

    fn row_count(&self) -> usize {
        self.manifest().settings.grid.size()
    }

    fn run_id(&self) -> String {
        self.manifest().run_id()
    }

    /// The data are read once, and are part of the run's id.
    fn is_current(&self, _: &Point) -> bool {
        true
    }

    fn steps(&self, number: usize) -> u64 {
        match self.plan.setup.engine {
            Engine::Encrypted => self.plan.work(self.manifest().settings.grid.kappa_of(number)),
            Engine::Plain => 1,
        }
    }

    fn compute(&self, number: usize, progress: &dyn Progress) -> Result<Point> {
        self.start.get_or_init(Instant::now);
        let grid = &self.manifest().settings.grid;
        let point = self.plan.run(grid.kappa_of(number).into(), grid.gamma_of(number), &self.phases, progress)?;
        if self.plan.setup.engine == Engine::Plain {
            progress.advanced(1);
        }
        Ok(point)
    }

    fn publish(mut self, points: Vec<Point>, resumed_points: usize, output: &Output) -> Result<FinishedSweep> {
        self.publisher.manifest.timings = Timings {
            wall_seconds: self.start.get().map_or(0.0, |start| start.elapsed().as_secs_f64()),
            resumed_points,
            phase_seconds: self.phases.seconds().into_iter().map(|(phase, seconds)| (phase.into(), seconds)).collect(),
        };
        let SweepManifest { guides, settings, .. } = &mut self.publisher.manifest;
        guides.add_chances(&self.plan, &settings.grid);
        self.publisher.publish(points, output)
    }
}

impl FinishedSweep {
    /// That of the smallest point's γ. Results of earlier releases have none.
    pub fn chance_of_smallest(&self) -> Option<f64> {
        let at = self.manifest.settings.grid.gammas.binary_search(&self.smallest.as_ref()?.gamma).ok()?;
        self.manifest.guides.chances.get(at).copied()
    }
}

impl SweepPublisher {
    pub fn publish(self, points: Vec<Point>, output: &Output) -> Result<FinishedSweep> {
        let Self { mut manifest, keeps_timings, facts } = self;
        let csv = manifest.complete(&points);
        let smallest = points.iter().find(|point| point.class.is_admissible()).cloned();
        let points = PlottedPoint::of(points);
        let is_drawn = !manifest.settings.no_plots && manifest.settings.shard.is_none();
        let figures =
            if is_drawn { sweep_figures(&manifest, &points, &facts(&manifest, &points))? } else { Vec::new() };

        let earlier = if keeps_timings { output.stored().filter(|earlier| manifest.repeats(earlier)) } else { None };
        let written = output.write(earlier.as_ref().unwrap_or(&manifest), &[&csv], &figures)?;
        Ok(FinishedSweep { manifest, points: points.len(), smallest, written })
    }
}
