//! `cfrit-sweep [SWEEP.toml]`: run a grid.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use clap::Args;

use super::bar::Bar;
use super::flags::{OutputArgs, ProblemArgs, ResultArgs, one_of};
use super::job::Job;
use super::{console, interrupt, publish, summary, wording};
use crate::cfrit::Phases;
use crate::error::{Error, Result, require};
use crate::input::{Count, GridKeys, Source};
use crate::modular::Backend;
use crate::store::{Journal, Manifest, Output, Settings, Timings};
use crate::sweep::{Engine, GammaAxis, Guides, KappaAxis, LogRange, Plan, Point, Scheme, Shard};

/// A run that is expected to take more seconds than this says so first.
const LONG_RUN: f64 = 10.0;

#[derive(Args)]
pub struct SweepArgs {
    #[command(flatten)]
    problem: ProblemArgs,

    /// Key sizes: a range 250..300, a range with a step 250..300:5, or a list 256,280
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, help_heading = "Grid")]
    kappa: Option<KappaAxis>,
    /// γ = scale × 10^e, for evenly spaced e in this range, such as 5..10
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true, help_heading = "Grid")]
    gamma_log: Option<LogRange>,
    /// The scale of --gamma-log [default: 1; the paper's sweep sets 1.92]
    #[arg(long, value_name = "S", allow_negative_numbers = true, help_heading = "Grid")]
    gamma_scale: Option<f64>,
    /// How many values a range of γ has [default: ten a decade plus one]
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = "Grid")]
    gamma_steps: Option<Count>,
    /// Exact values 1.92e9,5e9, or a linear range 1e6..1e7, in place of --gamma-log
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, conflicts_with_all = ["gamma_log", "gamma_scale"], help_heading = "Grid")]
    gamma: Option<GammaAxis>,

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

    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: SweepArgs) -> Result<()> {
    let job = Job::open(&args.problem, args.backend, Scheme::default())?.resolving_backend()?;
    let keys = &job.file.keys;
    let SweepArgs { kappa, gamma, gamma_log, gamma_scale, gamma_steps, shard, .. } = args;
    let grid_keys = GridKeys { kappa, gamma, gamma_log, gamma_scale, gamma_steps }.over(&keys.grid);
    grid_keys
        .check()
        .map_err(|error| if keys.grid.check().is_err() { job.file.blame("grid")(error) } else { error })?;
    require!(
        gamma_scale.is_none() || grid_keys.gamma.is_none(),
        "--gamma-scale goes with --gamma-log, but the sweep file lists exact values of γ"
    );
    let (name, folder, figures) = job.output(&args.output)?;
    let output = Output::new(folder.as_deref(), shard.map_or(name.clone(), |shard| name.of_shard(shard)));
    let no_plots = args.results.no_plots || keys.no_plots;

    let Source { problem, warnings, .. } = job.load()?;
    let _lock = (!args.dry_run).then(|| publish::claim(&output, !no_plots && shard.is_none())).transpose()?;
    let (mut plan, advice) = job.plan(&problem);
    plan.setup.engine = args.engine.or(keys.engine).unwrap_or_default();
    let grid = grid_keys.resolve(&plan)?;
    if grid_keys.kappa.is_none() || !grid_keys.names_gammas() {
        console::note(format_args!(
            "Chose a grid that shows the overflow and tolerance boundaries: {}.",
            summary::axes(&grid)
        ));
    }

    let (guides, setup) = (Guides::new(&plan, &grid), plan.setup);
    let settings = Settings {
        name,
        tolerance: setup.tolerance,
        scheme: setup.scheme,
        circuit: setup.circuit,
        data_scale: setup.data_scale,
        threads: rayon::current_num_threads(),
        shard,
        csv_style: args.results.csv_style.or(keys.csv_style).unwrap_or_default(),
        no_plots,
        figures: figures.keys(),
        grid,
    };
    let share: Vec<_> = shard.unwrap_or(Shard::WHOLE).points(settings.grid.size()).collect();
    let mut manifest = Manifest::new(&plan, settings, guides);
    manifest.warnings = warnings;
    if args.dry_run {
        let seconds = plan.estimate_seconds(&manifest.settings.grid, &share)?;
        return console::print(summary::of_plan(&manifest, share.len(), seconds, &output, advice));
    }

    let (journal, done) = resume(&output, &manifest, args.fresh, share.len())?;
    interrupt::set_resumable(true);
    let finished = compute(&plan, &mut manifest, &share, done, &journal)
        .and_then(|points| publish::sweep(&output, manifest, &points, advice));
    let report = finished.map_err(|error| match error {
        Error::Write { .. } => Error::Failed(format!("{error}. {}", interrupt::RESUME)),
        other => other,
    })?;
    interrupt::set_resumable(false);
    journal.remove()?;
    console::print(report)
}

/// Opens the journal, and says what it holds.
fn resume(
    output: &Output,
    manifest: &Manifest,
    fresh: bool,
    total: usize,
) -> Result<(Journal, BTreeMap<usize, Point>)> {
    let (journal, recovered) = Journal::open(output, manifest, fresh)?;
    for other in journal.others() {
        console::note(format_args!("{} is from other data or settings; it is left alone.", other.display()));
    }
    if recovered.dropped_lines > 0 {
        console::note(format_args!(
            "Dropped {} of the journal.",
            wording::counted(recovered.dropped_lines, "torn or damaged line")
        ));
    }
    if let done @ 1.. = recovered.points.len() {
        console::note(format_args!("Resuming: {done} of {total} points are done already (--fresh starts over)."));
    }
    Ok((journal, recovered.points))
}

/// Runs the points of the share that are not done, and returns them all in order.
fn compute(
    plan: &Plan,
    manifest: &mut Manifest,
    share: &[usize],
    done: BTreeMap<usize, Point>,
    journal: &Journal,
) -> Result<Vec<Point>> {
    let (grid, resumed_points) = (&manifest.settings.grid, done.len());
    let missing: Vec<_> = share.iter().copied().filter(|index| !done.contains_key(index)).collect();
    let encrypted = plan.setup.engine == Engine::Encrypted;
    let seconds = plan.estimate_seconds(grid, &missing)?;
    if seconds > LONG_RUN {
        let hint = if encrypted { " --engine plain predicts the same rows far sooner." } else { "" };
        let (points, time) = (wording::counted(missing.len(), "point"), wording::duration(seconds));
        console::note(format_args!("Estimated time for {points}: about {time}.{hint}"));
    }

    let work = |&index: &usize| if encrypted { plan.work(grid.point(index).0) } else { 1 };
    let bar = Bar::new(missing.iter().map(work).fold(0, u64::saturating_add), resumed_points, share.len());
    let (done, phases, start) = (Mutex::new(done), Phases::default(), Instant::now());
    plan.run_points((grid, &missing), &phases, &bar, |index, point| {
        journal.append(&point)?;
        done.lock().unwrap_or_else(PoisonError::into_inner).insert(index, point);
        bar.point_done(u64::from(!encrypted));
        Ok(())
    })?;

    let phase_seconds = phases.seconds().into_iter().map(|(phase, seconds)| (phase.to_owned(), seconds)).collect();
    manifest.timings = Timings { wall_seconds: start.elapsed().as_secs_f64(), resumed_points, phase_seconds };
    Ok(done.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect())
}
