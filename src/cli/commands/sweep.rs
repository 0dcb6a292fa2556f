//! `cfrit-sweep [SWEEP.toml]`: run a grid.

use clap::Args;

use super::driving;
use crate::cli::flags::{Destination, GridArgs, Invocation, OutputArgs, ProblemArgs, ResultArgs, RunArgs, arguments};
use crate::cli::report::{answer, files, summary, wording};
use crate::cli::terminal::{console, waiting};
use crate::error::Result;
use crate::experiment::{Overrides, Purpose, grid_for};
use crate::input::GridKeys;
use crate::run::{Run, SweepPublisher, SweepWork, Work, finished_shards};
use crate::store::{Needs, ResultKind, SweepManifest, SweepSettings};
use crate::sweep::{Engine, Grid, Guides, Plan, Setup};

/// A run that is expected to take more seconds than this says so first.
const LONG_RUN: f64 = 10.0;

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
    let RunArgs { engine, machine, shard, dry_run, .. } = args.run;
    let ResultArgs { no_plots, json, .. } = args.results;
    let of_problem = args.problem.settings.overrides(Purpose::Sweep);
    let flags = Overrides { engine, backend: machine.backend, no_plots, grid: args.grid.keys(), ..of_problem };
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let settings = invocation.request.settings();
    args.grid.warnings(&settings.grid).iter().for_each(console::warn);
    let destination = invocation.destination(&args.output)?;
    let whole = destination.output(ResultKind::Sweep.facts().files);
    let output = shard.map_or(whole.clone(), |shard| whole.of_shard(shard));

    // Load the data, and find out before any long work whether the files can be written.
    let experiment = invocation.load()?;
    let needs = Needs { tables: 1, figures: !settings.no_plots && shard.is_none() };
    let _lock = driving::claim(&output, ResultKind::Sweep, needs, dry_run)?;

    // Plan.
    let (plan, advice) = invocation.plan(&experiment);
    let grid = choose_grid(&settings.grid, &plan)?;
    let guides = waiting::stage("Finding the boundaries", 0, |_| Guides::new(&plan, &grid));
    let stored = args.settings(&invocation, &destination, plan.setup, grid);
    let mut manifest = SweepManifest::new(&plan, experiment.review.clone(), stored, guides);
    manifest.command = Some(args.repeat_with.clone().unwrap_or_else(arguments::to_repeat));
    let publisher = SweepPublisher { manifest, keeps_timings: args.run.keep_timings, facts: summary::for_page };
    let work = SweepWork::new(plan, publisher);
    driving::check_memory(work.memory())?;

    // Only say what the run would take, or else run.
    let detail = args.problem.settings.report.detail();
    if dry_run {
        let numbers = work.numbers();
        let seconds = driving::estimating(|| work.estimate_seconds(&numbers))?;
        if json {
            let mut answer = answer::of_plan(work.manifest(), numbers.len(), &output);
            answer["estimated_seconds"] = answer::number(seconds);
            return console::print_json(answer);
        }
        let files = files::planned(&output, &finished_shards(&work, &whole));
        return console::print(summary::of_plan(work.manifest(), numbers.len(), seconds, files, advice, detail));
    }
    let run = driving::resume(work, &output, args.run.fresh)?;
    tell_if_long(&run)?;
    summary::report(&driving::finish(run, machine.progress)?, &output, advice, json, detail)
}

impl SweepArgs {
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
    files::beyond_excel(grid.size()).iter().for_each(console::warn);
    Ok(grid)
}

fn tell_if_long(Run { work, missing, .. }: &Run<SweepWork>) -> Result<()> {
    let seconds = driving::estimating(|| work.estimate_seconds(missing))?;
    if seconds > LONG_RUN {
        let is_encrypted = work.manifest().engine == Engine::Encrypted;
        let hint = if is_encrypted { " --engine plain predicts the same rows far sooner." } else { "" };
        let points = wording::counted(missing.len(), "point");
        console::note(format_args!("Estimated time for {points}: about {}.{hint}", wording::duration(seconds)));
    }
    Ok(())
}
