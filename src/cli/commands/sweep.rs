//! `cfrit-sweep [SWEEP.toml]`: run a grid.

use clap::Args;

use super::publish;
use super::running::{check_memory, compute, estimate, tell_of_journal, with_resume_hint};
use crate::cli::flags::GridArgs;
use crate::cli::flags::arguments;
use crate::cli::flags::{Destination, Invocation};
use crate::cli::flags::{Detail, OutputArgs, ProblemArgs, ResultArgs, RunArgs};
use crate::cli::report::{answer, summary};
use crate::cli::terminal::{console, interrupt, waiting};
use crate::error::Result;
use crate::experiment::{Overrides, Purpose, grid_for};
use crate::input::GridKeys;
use crate::store::{Journal, Lock, Needs, Output, SweepManifest, SweepSettings};
use crate::sweep::{Grid, Guides, Plan, Setup, Shard};

#[derive(Args)]
pub struct SweepArgs {
    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    grid: GridArgs,

    #[command(flatten)]
    run: RunArgs,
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
    let RunArgs { engine, backend, .. } = args.run;
    let flags = Overrides {
        engine,
        backend,
        no_plots: args.results.no_plots,
        grid: args.grid.keys(),
        ..args.problem.settings.overrides(Purpose::Sweep)
    };
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let grid_keys = &invocation.request.settings().grid;
    args.grid.warn_of(grid_keys);
    let destination = invocation.destination(&args.output)?;
    let mut output = destination.output(args.run.shard);
    output.keep_timings = args.run.keep_timings;

    // Load the data, and find out before any long work whether the files can be written.
    let experiment = invocation.load()?;
    let _lock = args.claim(&output, invocation.request.settings().no_plots)?;

    // Plan.
    let (plan, advice) = invocation.plan(&experiment);
    let grid = choose_grid(grid_keys, &plan)?;
    let guides = waiting::stage("Finding the boundaries", 0, |_| Guides::new(&plan, &grid));
    let share: Vec<_> = args.run.shard.unwrap_or(Shard::WHOLE).rows(grid.size()).collect();
    let settings = args.settings(&invocation, &destination, plan.setup, grid);
    let mut manifest = SweepManifest::new(&plan, experiment.review.clone(), settings, guides);
    manifest.command = Some(args.repeat_with.clone().unwrap_or_else(arguments::to_repeat));
    check_memory(&manifest, share.len())?;

    // Run and publish, or only say what that would take.
    let sweep = PlannedSweep { plan, manifest, share, output, advice };
    if args.run.dry_run { sweep.describe(&destination, &args) } else { sweep.run_and_publish(&args) }
}

impl SweepArgs {
    fn detail(&self) -> Detail {
        self.problem.settings.report.detail()
    }

    /// A dry run writes nothing, so it takes no lock.
    fn claim(&self, output: &Output, no_plots: bool) -> Result<Option<Lock>> {
        let figures = !no_plots && self.run.shard.is_none();
        output.check_no_scans()?;
        if self.run.dry_run {
            output.check_writable(Needs { results: true, figures })?;
            return Ok(None);
        }
        publish::claim(output, figures).map(Some)
    }

    fn settings(&self, invocation: &Invocation, destination: &Destination, setup: Setup, grid: Grid) -> SweepSettings {
        SweepSettings {
            name: destination.name.clone(),
            tolerance: setup.tolerance,
            scheme: setup.scheme,
            circuit: setup.circuit,
            data_scale: setup.data_scale,
            threads: rayon::current_num_threads(),
            shard: self.run.shard,
            csv_style: invocation.csv_style(self.results.csv_style),
            no_plots: invocation.request.settings().no_plots,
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
    manifest: SweepManifest,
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
        let (journal, recovered) = Journal::of_sweep(&output, &manifest, args.run.fresh)?;
        tell_of_journal(&journal, &recovered, share.len(), "points");
        interrupt::set_resumable(true);
        let points = compute(&plan, &mut manifest, &share, recovered.done, &journal, args.run.progress)
            .map_err(with_resume_hint)?;
        let report = publish::sweep(&output, manifest, points, advice, args.results.json, args.detail())
            .map_err(with_resume_hint)?;
        interrupt::set_resumable(false);
        journal.remove()?;
        console::print(report)
    }
}

/// If this run is a shard: the numbers of all those whose results are there already.
fn finished_shards(manifest: &SweepManifest, destination: &Destination) -> Vec<String> {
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
