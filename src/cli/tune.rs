//! `cfrit-sweep tune [SWEEP.toml]`: one encrypted run.

use std::time::Instant;

use clap::Args;
use serde_json::{Map, Value, json};

use super::bar::Bar;
use super::flags::{OutputArgs, PairArgs, ProblemArgs};
use super::invocation::Invocation;
use super::wording::{self, counted, duration, rounded};
use super::{answer, console, publish};
use crate::cfrit::Phases;
use crate::crypto::{Gamma, Group, StandardGroup};
use crate::error::Result;
use crate::experiment::Before;
use crate::plot::response_figures;
use crate::review::Review;
use crate::store::Needs;
use crate::sweep::{Class, Plan, Point, Scheme};

#[derive(Args)]
#[command(mut_arg("view", |view| view.hide(true)))]
pub struct TuneArgs {
    #[command(flatten)]
    pair: PairArgs,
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
    plan: &'a Plan<'a>,
    group: Option<StandardGroup>,
    review: Review,
    point: Point,
    phases: Phases,
    seconds: f64,
}

pub fn run(args: TuneArgs) -> Result<()> {
    let invocation = Invocation::open(&args.problem, args.pair.backend, Scheme::default())?.resolving_backend()?;
    let destination = invocation.destination(&args.output)?;
    let output = destination.output(None);

    let experiment = invocation.load_within_envelope()?;
    let responses = experiment.responses.as_ref().filter(|_| !args.no_plots && !invocation.file().keys.no_plots);
    output.check_writable(Needs { results: false, figures: responses.is_some() })?;

    let (plan, advice) = invocation.plan(&experiment);
    if let Some(advice) = advice {
        console::note(advice);
    }
    let (group, gamma) = invocation.chosen_pair(&plan, &args.pair, Group::Sized)?;
    let tuning = Tuning::run(&plan, group, &gamma, experiment.review.clone(), &args.pair)?;
    console::print(if args.json { format!("{:#}", tuning.as_json()?) } else { tuning.as_text() })?;

    if let Some(responses) = responses {
        let figures = response_figures(responses, &tuning.point.gain, &destination.figures)?;
        let paths = publish::listing(&output.write_response(&figures)?);
        if let Before::Logged { .. } = responses.before {
            console::note("The figure shows the tuned loop on a plant that is fitted to the log, not on the real one.");
        }
        if args.json { console::note(paths) } else { console::print(format_args!("\n{paths}"))? }
    }
    wording::refuse_failure(&tuning.point, &plan)
}

impl<'a> Tuning<'a> {
    fn run(plan: &'a Plan, group: Group, gamma: &Gamma, review: Review, args: &PairArgs) -> Result<Self> {
        let bar = Bar::new(plan.work(group.kappa())).with_lines(args.progress, "steps");
        let phases = Phases::default();
        let start = Instant::now();
        let point = plan.run(group, gamma, &phases, &bar)?;
        Ok(Self { plan, group: args.group, review, point, phases, seconds: start.elapsed().as_secs_f64() })
    }

    fn as_json(&self) -> Result<Value> {
        let Self { plan, group, review, point, phases, seconds } = self;
        let Plan { problem, setup, .. } = plan;
        let phases: Map<_, _> =
            phases.seconds().into_iter().map(|(phase, seconds)| (phase.into(), seconds.into())).collect();
        let answer = json!({
            "kappa": point.kappa,
            "gamma": point.gamma,
            "group": group,
            "gain": console::numbers(&point.gain),
            "frit_gain": problem.frit_gain(),
            "error": console::number(point.error),
            "class": point.class,
            "overflowed_terms": point.overflowed_terms,
            "term_bits": point.term_bits,
            "envelope": answer::of_plans_envelope(plan)?,
            "tolerance": setup.tolerance,
            "scheme": setup.scheme,
            "circuit": setup.circuit_in_use(),
            "data_scale": setup.data_scale,
            "backend": setup.arithmetic(),
            "threads": rayon::current_num_threads(),
            "timings": { "wall_seconds": seconds, "phase_seconds": phases },
        });
        Ok(console::reviewed(answer, review))
    }

    fn as_text(&self) -> String {
        let Self { plan, group, review, point, phases, seconds } = self;
        let Plan { problem, setup, .. } = plan;
        let threads = counted(rayon::current_num_threads(), "thread");
        let mut result = vec![
            ("problem", wording::plan(plan)),
            ("pair", wording::pair(point.kappa, *group, &point.gamma)),
            ("F_E", wording::vector(&point.gain)),
        ];
        result.extend(wording::gain(&problem.frit_gain(), &review.figures));
        let time =
            format!("{} (on {}, {threads}); by phase, summed over threads:", duration(*seconds), setup.arithmetic());
        result.extend([("error", rounded(point.error, 4)), ("class", point.class.to_string()), ("time", time)]);
        let phases = phases.seconds().into_iter().map(|(phase, seconds)| (format!("  {phase}"), duration(seconds)));
        let mut parts = vec![wording::table(result), wording::table(phases)];
        if point.class == Class::TheoreticalInfeasibleButOk {
            parts.push(wording::OUTSIDE_Q.into());
        }
        parts.join("\n")
    }
}
