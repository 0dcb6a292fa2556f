//! `cfrit-sweep tune [SWEEP.toml]`: one encrypted run.

use std::time::Instant;

use clap::Args;
use serde_json::{Value, json};

use crate::cfrit::Phases;
use crate::cli::flags::{Detail, Invocation, OutputArgs, PairArgs, ProblemArgs};
use crate::cli::report::wording::{self, counted, duration, rounded};
use crate::cli::report::{answer, files, law, trust};
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::console;
use crate::crypto::{Gamma, Group, StandardGroup};
use crate::error::Result;
use crate::experiment::{Experiment, Overrides, Purpose};
use crate::plot::response_figures;
use crate::review::Review;
use crate::store::{FileSet, Needs};
use crate::sweep::{Class, Plan, Point};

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

struct EncryptedRun<'a> {
    plan: &'a Plan<'a>,
    group: Option<StandardGroup>,
    experiment: &'a Experiment,
    point: Point,
    phases: Phases,
    seconds: f64,
}

pub fn run(args: TuneArgs) -> Result<()> {
    let flags =
        Overrides { no_plots: args.no_plots, ..args.pair.added_to(args.problem.settings.overrides(Purpose::Tune)) };
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let destination = invocation.destination(&args.output)?;
    let output = destination.output(FileSet::RESPONSE);

    let experiment = invocation.load_for_use()?;
    let responses = experiment.responses.as_ref().filter(|_| !invocation.request.settings().no_plots);
    output.check_writable(Needs { tables: 0, figures: responses.is_some() })?;

    let (plan, advice) = invocation.plan(&experiment);
    if let Some(advice) = advice {
        console::note(advice);
    }
    let (group, gamma) = invocation.chosen_pair(&plan, &args.pair, Group::Sized)?;
    if !plan.setup.scheme.is_secret_in(group) {
        console::note(format_args!(
            "Note: κ = {} gives room for the product, not secrecy. For that, use --scheme bfv or --group ffdhe3072.",
            group.kappa()
        ));
    }
    let run = EncryptedRun::run(&plan, group, &gamma, &experiment, &args.pair)?;
    let review = invocation.review_of(&run.point, &experiment)?;
    console::print(if args.json {
        format!("{:#}", answer::joined([run.as_json()?, answer::of_setup(&plan.setup), json!(review)]))
    } else {
        run.as_text(&review, args.problem.settings.report.detail())
    })?;

    if let Some(responses) = responses {
        let figures = response_figures(responses, &run.point.gain, &destination.figures)?;
        let paths = files::listing(&output.write_figures(&figures, None)?);
        if responses.are_of_a_fit() {
            console::note("The figure shows the tuned loop on a plant that is fitted to the log, not on the real one.");
        }
        if args.json { console::note(paths) } else { console::print(format_args!("\n{paths}"))? }
    }
    wording::refuse_failure(&run.point, &plan)
}

impl<'a> EncryptedRun<'a> {
    fn run(plan: &'a Plan, group: Group, gamma: &Gamma, experiment: &'a Experiment, args: &PairArgs) -> Result<Self> {
        let bar = Bar::new(plan.work(group.kappa())).with_lines(args.machine.progress, "steps");
        let phases = Phases::default();
        let start = Instant::now();
        let point = plan.run(group, gamma, &phases, &bar)?;
        Ok(Self { plan, group: args.group, experiment, point, phases, seconds: start.elapsed().as_secs_f64() })
    }

    fn as_json(&self) -> Result<Value> {
        let Self { plan, group, experiment, point, phases, seconds } = self;
        let Plan { problem, setup, .. } = plan;
        Ok(json!({
            "kappa": point.kappa,
            "gamma": point.gamma,
            "group": group,
            "gain": answer::numbers(&point.gain),
            "frit_gain": problem.frit_gain(),
            "controller": law::as_json(experiment.controller.as_ref(), &point.gain),
            "error": answer::number(point.error),
            "class": point.class,
            "overflowed_terms": point.overflowed_terms,
            "term_bits": point.term_bits,
            "envelope": answer::of_plans_envelope(plan)?,
            "backend": setup.arithmetic(),
            "threads": rayon::current_num_threads(),
            "timings": { "wall_seconds": seconds, "phase_seconds": Value::from_iter(phases.seconds()) },
        }))
    }

    fn as_text(&self, review: &Review, detail: Detail) -> String {
        let Self { plan, group, experiment, point, .. } = self;
        let Plan { problem, setup, .. } = plan;
        let gain = wording::vector(&point.gain);
        let error = rounded(point.error, 4);
        let pair = ("pair", wording::pair(point.kappa, *group, &point.gamma));
        // The measures describe F*, and say nothing of a gain that is far from it.
        let mut lines = if point.class.is_admissible() {
            let error = ("error", format!("{error} from F*, within ε = {}", setup.tolerance));
            let answer = vec![trust::verdict(review), ("F_E", format!("{gain}, for u = Fx + v")), pair, error];
            let of_law = law::lines(experiment.controller.as_ref(), &point.gain);
            [answer, trust::of_gain(&problem.frit_gain(), review, detail), of_law].concat()
        } else {
            let answer = ("F_E", format!("{gain}; do NOT use it, as this pair fails"));
            vec![answer, pair, ("error", format!("{error} from F*")), ("F*", wording::vector(&problem.frit_gain()))]
        };
        if detail == Detail::Full || !point.class.is_admissible() {
            lines.push(("class", point.class.to_string()));
        }
        let mut parts = vec![wording::table(lines)];
        if detail == Detail::Full {
            parts.push(self.setting_and_phases());
            if point.class == Class::TheoreticalInfeasibleButOk {
                parts.push(wording::OUTSIDE_Q.into());
            }
        }
        parts.join("\n")
    }

    fn setting_and_phases(&self) -> String {
        let threads = counted(rayon::current_num_threads(), "thread");
        let arithmetic = self.plan.setup.arithmetic();
        let time = format!("{} (on {arithmetic}, {threads}); by phase, summed over threads:", duration(self.seconds));
        let mut lines = vec![("problem".to_owned(), wording::plan(self.plan)), ("time".to_owned(), time)];
        lines.extend(
            self.phases.seconds().into_iter().map(|(phase, seconds)| (format!("  {phase}"), duration(seconds))),
        );
        wording::table(lines)
    }
}
