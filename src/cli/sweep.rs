//! `cfrit-sweep [SWEEP.toml]`: run a grid.

use clap::Args;

use super::flags::{Detail, OutputArgs, ProblemArgs, ResultArgs, one_of};
use super::grid_flags::GridArgs;
use super::invocation::{Destination, Invocation};
use super::running::{check_memory, compute, estimate, resume};
use super::{answer, arguments, console, interrupt, publish, summary, waiting};
use crate::error::{Error, Result};
use crate::experiment::grid_for;
use crate::input::{GridKeys, SweepFile};
use crate::modular::Backend;
use crate::store::{Lock, Manifest, Needs, Output, Settings};
use crate::sweep::{Engine, Grid, Guides, Plan, Scheme, Setup, Shard};

#[derive(Args)]
pub struct SweepArgs {
    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    grid: GridArgs,

    /// Encrypt, or predict the same rows without encrypting [default: encrypted]
    #[arg(long, value_parser = one_of(Engine::ALL, Engine::word), help_heading = "Run")]
    engine: Option<Engine>,
    /// ElGamal's modular arithmetic [default: auto]
    #[arg(long, value_parser = one_of(Backend::ALL, Backend::word), help_heading = "Run")]
    backend: Option<Backend>,
    /// Run share I of N (I from 1); merge joins the shares
    #[arg(long, value_name = "I/N", help_heading = "Run")]
    shard: Option<Shard>,
    /// Start over, and do not resume an interrupted run
    #[arg(long, help_heading = "Run")]
    fresh: bool,
    /// Describe the problem and estimate the time, but run and write nothing
    #[arg(long, help_heading = "Run")]
    dry_run: bool,
    /// If the run repeats the earlier results, keep their manifest's timings, so that no file changes
    #[arg(long, help_heading = "Run")]
    keep_timings: bool,
    /// Report progress on stderr as a line a second, for a log or another program
    #[arg(long, help_heading = "Run")]
    progress: bool,
    /// For a program that runs this one on temporary files: what to record in place of this command
    #[arg(long, value_name = "TEXT", hide = true)]
    repeat_with: Option<String>,

    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: SweepArgs) -> Result<()> {
    // Settle the settings.
    let mut invocation = Invocation::open(&args.problem, args.backend, Scheme::default())?.resolving_backend()?;
    let grid_keys = args.grid.keys(&mut invocation.request.file)?;
    let destination = invocation.destination(&args.output)?;
    let mut output = destination.output(args.shard);
    output.keep_timings = args.keep_timings;

    // Load the data, and find out before any long work whether the files can be written.
    let experiment = invocation.load()?;
    let _lock = args.claim(&output, invocation.file())?;

    // Plan.
    let (mut plan, advice) = invocation.plan(&experiment);
    plan.setup.engine = args.engine.or(invocation.file().keys.engine).unwrap_or_default();
    let grid = choose_grid(&grid_keys, &plan)?;
    let guides = waiting::stage("Finding the boundaries", 0, |_| Guides::new(&plan, &grid));
    let share: Vec<_> = args.shard.unwrap_or(Shard::WHOLE).points(grid.size()).collect();
    let settings = args.settings(&invocation, &destination, plan.setup, grid);
    let mut manifest = Manifest::new(&plan, experiment.review.clone(), settings, guides);
    manifest.command = Some(args.repeat_with.clone().unwrap_or_else(arguments::to_repeat));
    check_memory(&manifest, share.len())?;

    // Run and publish, or only say what that would take.
    let sweep = PlannedSweep { plan, manifest, share, output, advice };
    if args.dry_run { sweep.describe(&destination, &args) } else { sweep.run_and_publish(&args) }
}

impl SweepArgs {
    fn detail(&self) -> Detail {
        self.problem.settings.report.detail()
    }

    fn no_plots(&self, file: &SweepFile) -> bool {
        self.results.no_plots || file.keys.no_plots
    }

    /// A dry run writes nothing, so it takes no lock.
    fn claim(&self, output: &Output, file: &SweepFile) -> Result<Option<Lock>> {
        let figures = !self.no_plots(file) && self.shard.is_none();
        if self.dry_run {
            output.check_writable(Needs { results: true, figures })?;
            return Ok(None);
        }
        publish::claim(output, figures).map(Some)
    }

    fn settings(&self, invocation: &Invocation, destination: &Destination, setup: Setup, grid: Grid) -> Settings {
        Settings {
            name: destination.name.clone(),
            tolerance: setup.tolerance,
            scheme: setup.scheme,
            circuit: setup.circuit,
            data_scale: setup.data_scale,
            threads: rayon::current_num_threads(),
            shard: self.shard,
            csv_style: invocation.csv_style(self.results.csv_style),
            no_plots: self.no_plots(invocation.file()),
            figures: destination.figures.keys(),
            grid,
        }
    }
}

fn choose_grid(keys: &GridKeys, plan: &Plan) -> Result<Grid> {
    let grid = grid_for(keys, &[plan])?;
    if keys.kappa.is_none() || !keys.names_gammas() {
        let axes = summary::axes(&grid);
        console::note(format_args!("Chose a grid: {axes}."));
    }
    Ok(grid)
}

/// A sweep of which all is known but the outcome.
struct PlannedSweep<'a> {
    plan: Plan<'a>,
    manifest: Manifest,
    /// The numbers of the points that this run is to do.
    share: Vec<usize>,
    output: Output,
    advice: Option<String>,
}

impl PlannedSweep<'_> {
    fn describe(self, destination: &Destination, args: &SweepArgs) -> Result<()> {
        let Self { plan, manifest, share, output, advice } = self;
        let seconds = estimate(&plan, &manifest.settings.grid, &share)?;
        if args.results.json {
            let mut answer = answer::of_plan(&manifest, share.len(), &output);
            answer["estimated_seconds"] = console::number(seconds);
            return console::print_json(answer);
        }
        let finished = finished_shards(&manifest, destination);
        console::print(summary::of_plan(&manifest, share.len(), seconds, &output, &finished, advice, args.detail()))
    }

    fn run_and_publish(self, args: &SweepArgs) -> Result<()> {
        let Self { plan, mut manifest, share, output, advice } = self;
        let (journal, done) = resume(&output, &manifest, args.fresh, share.len())?;
        interrupt::set_resumable(true);
        let points = compute(&plan, &mut manifest, &share, done, &journal, args.progress).map_err(with_resume_hint)?;
        let report = publish::sweep(&output, manifest, points, advice, args.results.json, args.detail())
            .map_err(with_resume_hint)?;
        interrupt::set_resumable(false);
        journal.remove()?;
        console::print(report)
    }
}

/// If this run is a shard: the numbers of all those whose results are there already.
fn finished_shards(manifest: &Manifest, destination: &Destination) -> Vec<String> {
    let Some(Shard { count, .. }) = manifest.settings.shard else { return Vec::new() };
    let mut other = manifest.clone();
    let mut finished = Vec::new();
    for index in 1..=count.min(manifest.settings.grid.size()) {
        other.settings.shard = Some(Shard { index, count });
        if destination.output(other.settings.shard).holds(&other) {
            finished.push(index.to_string());
        }
    }
    finished
}

/// A file that cannot be written loses nothing, since the journal has the points.
fn with_resume_hint(error: Error) -> Error {
    match error {
        Error::Write { .. } => Error::Failed(format!("{error}. {}", interrupt::RESUME)),
        other => other,
    }
}
