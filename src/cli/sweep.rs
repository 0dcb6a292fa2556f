//! `cfrit-sweep [SWEEP.toml]`: run a grid.

use clap::Args;

use super::flags::{OutputArgs, ProblemArgs, ResultArgs, one_of};
use super::job::Job;
use super::running::{check_memory, compute, estimate, resume};
use super::{answer, console, interrupt, publish, shell, summary, waiting};
use crate::error::{Error, Result, require};
use crate::input::{Count, GridKeys, Source};
use crate::modular::Backend;
use crate::store::{Manifest, Needs, Output, Settings};
use crate::sweep::{Engine, GammaAxis, Guides, KappaAxis, LogRange, Scheme, Shard};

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
    let mut job = Job::open(&args.problem, args.backend, Scheme::default())?.resolving_backend()?;
    let SweepArgs { kappa, gamma, gamma_log, gamma_scale, gamma_steps, shard, .. } = args;
    let flags = GridKeys { kappa, gamma, gamma_log, gamma_scale, gamma_steps };
    if flags.names_gammas() {
        // The file's other keys now go with the flags' γ, so its own must not make them look idle.
        (job.file.keys.grid.gamma, job.file.keys.grid.gamma_log) = (None, None);
    }
    let keys = &job.file.keys;
    let grid_keys = flags.over(&keys.grid);
    grid_keys
        .check()
        .map_err(|error| if keys.grid.check().is_err() { job.file.blame("grid")(error) } else { error })?;
    require!(
        gamma_scale.is_none() || grid_keys.gamma.is_none(),
        "--gamma-scale goes with --gamma-log, but the sweep file lists exact values of γ"
    );
    if gamma_steps.is_some() && grid_keys.idle().any(|(key, _)| key == "grid.gamma_steps") {
        console::warn("--gamma-steps has no effect, as γ has no range to divide");
    }
    let (name, folder, figures) = job.output(&args.output)?;
    let output_of =
        |shard: Option<Shard>| Output::new(folder.as_deref(), shard.map_or(name.clone(), |shard| name.of_shard(shard)));
    let mut output = output_of(shard);
    output.keep_timings = args.keep_timings;
    let no_plots = args.results.no_plots || keys.no_plots;

    let Source { problem, review, .. } = job.load()?;
    let drawn = !no_plots && shard.is_none();
    let _lock = if args.dry_run {
        output.check_writable(Needs { results: true, figures: drawn }).map(|()| None)?
    } else {
        Some(publish::claim(&output, drawn)?)
    };
    let (mut plan, advice) = job.plan(&problem);
    plan.setup.engine = args.engine.or(keys.engine).unwrap_or_default();
    let grid = grid_keys.resolve(&plan)?;
    if grid_keys.kappa.is_none() || !grid_keys.names_gammas() {
        console::note(format_args!(
            "Chose a grid that shows the overflow and tolerance boundaries: {}.",
            summary::axes(&grid)
        ));
    }

    let (guides, setup) = (waiting::stage("Finding the boundaries", 0, |_| Guides::new(&plan, &grid)), plan.setup);
    let settings = Settings {
        name: name.clone(),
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
    let mut manifest = Manifest::new(&plan, review, settings, guides);
    manifest.command = Some(args.repeat_with.unwrap_or_else(command));
    check_memory(&manifest, share.len())?;
    if args.dry_run {
        let seconds = estimate(&plan, &manifest.settings.grid, &share)?;
        if args.results.json {
            let mut answer = answer::of_plan(&manifest, share.len(), &output);
            answer["estimated_seconds"] = console::number(seconds);
            return console::print_json(answer);
        }
        let count = shard.map_or(0, |shard| shard.count.min(manifest.settings.grid.size()));
        let mut other = manifest.clone();
        let finished = (1..=count).filter(|&index| {
            other.settings.shard = shard.map(|shard| Shard { index, ..shard });
            output_of(other.settings.shard).holds(&other)
        });
        let finished: Vec<_> = finished.map(|index| index.to_string()).collect();
        return console::print(summary::of_plan(&manifest, share.len(), seconds, &output, &finished, advice));
    }

    let (journal, done) = resume(&output, &manifest, args.fresh, share.len())?;
    interrupt::set_resumable(true);
    let finished = compute(&plan, &mut manifest, &share, done, &journal, args.progress)
        .and_then(|points| publish::sweep(&output, manifest, points, advice, args.results.json));
    let report = finished.map_err(|error| match error {
        Error::Write { .. } => Error::Failed(format!("{error}. {}", interrupt::RESUME)),
        other => other,
    })?;
    interrupt::set_resumable(false);
    journal.remove()?;
    console::print(report)
}

/// This run's command, less the flags that are about this machine, this attempt or one share of it.
fn command() -> String {
    let mut words = vec![env!("CARGO_PKG_NAME").to_owned()];
    let mut arguments = super::arguments::all()
        .unwrap_or_default()
        .into_iter()
        .skip(1)
        .map(|argument| argument.to_string_lossy().into_owned());
    while let Some(argument) = arguments.next() {
        match argument.split('=').next().unwrap_or_default() {
            "--shard" | "--out" | "--threads" | "--backend" if !argument.contains('=') => drop(arguments.next()),
            "--shard" | "--out" | "--threads" | "--backend" | "--fresh" | "--keep-timings" | "--json"
            | "--progress" => {}
            _ => words.push(shell::word(&argument)),
        }
    }
    words.join(" ")
}
