//! `cfrit-sweep tune [SWEEP.toml]`: one encrypted run.

use std::time::Instant;

use clap::Args;
use serde_json::{Map, Value, json};

use super::args::{OutputArgs, ProblemArgs, one_of};
use super::bar::Bar;
use super::job::Job;
use super::wording::{self, counted, duration, rounded};
use super::{console, publish};
use crate::cfrit::Phases;
use crate::control::Problem;
use crate::crypto::{Gamma, Group, Kappa, StandardGroup};
use crate::design::{ErrorModel, Pair};
use crate::error::{Error, Result};
use crate::input::{Before, Source};
use crate::modular::Backend;
use crate::plot::response_figures;
use crate::store::Output;
use crate::sweep::{Point, Setup};

#[derive(Args)]
#[command(mut_arg("view", |view| view.hide(true)))]
pub struct TuneArgs {
    /// The key size [default: the smallest that holds the largest term at this γ]
    #[arg(long, allow_negative_numbers = true)]
    kappa: Option<Kappa>,
    /// The quantization gain [default: the certified one]
    #[arg(long, allow_negative_numbers = true)]
    gamma: Option<Gamma>,
    /// An RFC 7919 group, in place of --kappa, for real secrecy
    #[arg(long, conflicts_with = "kappa", value_parser = one_of(StandardGroup::ALL, StandardGroup::word))]
    group: Option<StandardGroup>,
    /// The modular arithmetic [default: auto]
    #[arg(long, value_parser = one_of(Backend::ALL, Backend::word))]
    backend: Option<Backend>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Write no figure
    #[arg(long)]
    no_plots: bool,
}

struct Tuning<'a> {
    problem: &'a Problem,
    setup: Setup,
    group: Option<StandardGroup>,
    point: Point,
    phases: Phases,
    seconds: f64,
}

pub fn run(args: TuneArgs) -> Result<()> {
    let job = Job::open(&args.problem, args.backend)?;
    let (name, folder, figures) = job.output(&args.output)?;
    let Source { problem, experiment, .. } = job.load()?;
    let experiment = experiment.filter(|_| !args.no_plots && !job.file.keys.no_plots);
    let output = Output::new(folder.as_deref(), name);
    output.check_writable(false, experiment.is_some())?;

    let model = ErrorModel::new(&problem);
    let (setup, advice) = job.setup(&model);
    advice.inspect(|advice| console::note(advice));
    let certified = setup.certified(&model);
    let gamma = args.gamma.unwrap_or(certified.gamma.clone());
    let fitting = || Pair::holding(&setup.factors(&problem, &gamma).largest_term(), gamma.clone()).kappa();
    let group = match args.group {
        Some(standard) => Group::Standard(standard),
        None => {
            let kappa = args.kappa.map_or_else(fitting, Ok)?;
            console::note(format_args!(
                "Note: κ = {kappa} gives room for the product, not secrecy. For that, use --group ffdhe3072."
            ));
            Group::Sized(kappa)
        }
    };

    let work = (problem.terms() * problem.order() as u64).saturating_mul(Bar::term_cost(group.kappa()));
    let (phases, start) = (Phases::default(), Instant::now());
    let point = setup.run_observed(&problem, group, &gamma, &phases, &Bar::new(work, 0, 1))?;
    let tuning =
        Tuning { problem: &problem, setup, group: args.group, point, phases, seconds: start.elapsed().as_secs_f64() };
    console::print(if args.json { format!("{:#}", tuning.as_json()) } else { tuning.as_text() })?;

    if let Some(experiment) = experiment {
        let paths =
            publish::listing(&output.write_response(&response_figures(&experiment, &tuning.point.gain, &figures)?)?);
        if let Before::Logged(_) = experiment.before {
            console::note("The figure shows the tuned loop on a plant that is fitted to the log, not on the real one.");
        }
        if args.json { console::note(paths) } else { console::print(format_args!("\n{paths}"))? }
    }
    match wording::failure(&tuning.point, setup.tolerance) {
        None => Ok(()),
        Some(cause) => {
            let (kappa, gamma) = (certified.bits, wording::gamma(&certified.gamma));
            Err(Error::Failed(format!("this pair fails: {cause}. The certified pair is κ = {kappa}, γ = {gamma}")))
        }
    }
}

impl Tuning<'_> {
    fn as_json(&self) -> Value {
        let Self { problem, setup, group, point, phases, seconds } = self;
        let phases: Map<_, _> =
            phases.seconds().into_iter().map(|(phase, seconds)| (phase.into(), seconds.into())).collect();
        json!({
            "kappa": point.kappa,
            "gamma": point.gamma,
            "group": group,
            "gain": point.gain,
            "frit_gain": problem.frit_gain(),
            "misfit": problem.misfit(),
            "error": point.error,
            "class": point.class,
            "overflowed_terms": point.overflowed_terms,
            "term_bits": point.term_bits,
            "tolerance": setup.tolerance,
            "circuit": setup.circuit,
            "data_scale": setup.data_scale,
            "backend": setup.backend,
            "threads": rayon::current_num_threads(),
            "timings": { "wall_seconds": seconds, "phase_seconds": phases },
        })
    }

    fn as_text(&self) -> String {
        let Self { problem, setup, group, point, phases, seconds } = self;
        let group = group.map(|group| format!(" ({group})")).unwrap_or_default();
        let threads = counted(rayon::current_num_threads(), "thread");
        let [frit_gain, misfit, scope] = wording::gain(&problem.frit_gain(), problem.misfit());
        let result = [
            ("problem", wording::setup(problem, setup)),
            ("pair", format!("κ = {}{group}, γ = {}", point.kappa, point.gamma.short())),
            ("F_E", wording::vector(&point.gain)),
            frit_gain,
            misfit,
            scope,
            ("error", rounded(point.error, 4)),
            ("class", point.class.to_string()),
            (
                "time",
                format!("{} (on {}, {threads}); by phase, summed over threads:", duration(*seconds), setup.backend),
            ),
        ];
        let phases = phases.seconds().into_iter().map(|(phase, seconds)| (format!("  {phase}"), duration(seconds)));
        format!("{}\n{}", wording::table(result), wording::table(phases))
    }
}
