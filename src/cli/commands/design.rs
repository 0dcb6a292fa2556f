//! `cfrit-sweep design [SWEEP.toml]`: choose κ and γ.

use clap::Args;
use serde_json::{Value, json};

use crate::cli::flags::{Detail, Invocation, ProblemArgs};
use crate::cli::report::answer::{self, number};
use crate::cli::report::wording::{self, recommend, rounded};
use crate::cli::report::{forecast, law, trust};
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::console;
use crate::control::Controller;
use crate::design::{Envelope, Margin};
use crate::error::{Result, require};
use crate::experiment::{Experiment, Overrides, Purpose, Reach};
use crate::sweep::{Choice, Class, Design, Plan, Setup};

#[derive(Args)]
pub struct DesignArgs {
    /// How far another record may be from this one, as a factor; prints that envelope's table [default: 1.25]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    margin: Option<Margin>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: DesignArgs) -> Result<()> {
    let flags = Overrides { margin: args.margin, ..args.problem.settings.overrides(Purpose::Design) };
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let request = &invocation.request;
    if let Some(envelope) = request.lone_envelope()? {
        require!(args.margin.is_none(), "--margin needs data to measure from, and this file has only an [envelope]");
        return forecast::run(request, &envelope, args.json);
    }
    let experiment = invocation.load()?;
    let review = &experiment.review;
    let (plan, advice) = invocation.plan(&experiment);
    let reach = request.settings().reach;
    // A margin that the user has just asked for is not left out in silence.
    if let Some(margin) = args.margin {
        Envelope::around(&experiment.problem, margin)?;
    }
    let envelope = request.envelope_plan(&experiment, &plan.setup);
    let design = plan.design(envelope, &Bar::new(3))?;
    let controller = experiment.controller.as_ref().filter(|_| !request.withholds(review));
    if args.json {
        if let Some(advice) = advice {
            console::note(advice);
        }
        let law = json!({ "controller": law::as_json(controller, &experiment.problem.frit_gain()) });
        console::print_json(answer::joined([as_json(&plan, &design), law, json!(review)]))?;
    } else {
        console::print(as_text(&plan, &design, reach, &experiment, controller, args.problem.settings.report.detail()))?;
        if let Some(advice) = advice {
            console::print(advice)?;
        }
        if let (Some(_), Some(envelope)) = (args.margin, &design.envelope) {
            console::print(format_args!("\n{}", wording::limits_from_data(&envelope.norms)))?;
        }
    }

    // The answer is printed either way, but a κ beyond the largest is a failure if tune would take it.
    if let (Reach::Table, Some(envelope)) = (reach, &design.envelope) {
        request.refuse_oversize(&envelope.pair())?;
    }
    design.certified.pair().kappa().map(drop)
}

fn as_json(Plan { problem, setup, .. }: &Plan, design: &Design) -> Value {
    let tried = |pair: Value, choice: &Choice| answer::joined([pair, answer::of_outcome(choice.point.as_ref())]);
    let bounds = json!({ "bound": number(design.bound), "expected_error": number(design.expected_error) });
    let pairs = json!({
        "paper": tried(answer::of_papers_pair(&design.paper, setup), &design.paper),
        "certified": answer::joined([tried(json!(design.certified.pair()), &design.certified), bounds]),
        "measured": tried(json!(design.measured.pair()), &design.measured),
        "envelope": design.envelope.as_ref().map(answer::of_tried_envelope),
        "expected_error_times_gamma": number(design.expected_error_times_gamma),
        "frit_gain": problem.frit_gain(),
    });
    answer::joined([pairs, answer::of_setup(setup)])
}

fn as_text(
    plan: &Plan,
    design: &Design,
    reach: Reach,
    experiment: &Experiment,
    controller: Option<&Controller>,
    detail: Detail,
) -> String {
    let mut lines = vec![wording::table([trust::verdict(&experiment.review)])];
    lines.extend(answers(design, reach, experiment, &plan.setup));
    lines.extend(wording::no_secrecy(plan.setup.scheme));
    lines.push(format!("{}\n", side_by_side(design, &plan.setup)));
    if detail == Detail::Full {
        lines.push(wording::table([("problem", wording::plan(plan))]));
    }
    let gain = plan.problem.frit_gain();
    let of_law = law::lines(controller, &gain);
    lines.push(wording::table([trust::of_gain(&gain, &experiment.review, detail), of_law].concat()));
    let papers_pair_works = design.paper.point.as_ref().is_some_and(|point| point.class.is_admissible());
    if detail == Detail::Full {
        lines.push(format!("\n{}", remarks(design, &plan.setup).join("\n")));
    } else if plan.setup.scheme.facts().has_papers_sets && !papers_pair_works {
        lines.push(on_the_theory(&design.paper, &plan.setup));
    }
    lines.join("\n")
}

/// The two pairs that are proved, and what each is for.
fn answers(design: &Design, reach: Reach, experiment: &Experiment, setup: &Setup) -> Vec<String> {
    let mut lines = vec![recommend("the certified pair", "this record alone", &design.certified.pair(), setup)];
    if let Some(envelope) = &design.envelope {
        let records = match reach {
            Reach::Margin(margin) => format!("any record within a margin of {margin} of it"),
            Reach::Table if experiment.breaches.is_empty() => "any record within the envelope".into(),
            Reach::Table => "records within the envelope, which this one is NOT".into(),
        };
        lines.push(wording::recommend_envelope(envelope, &records, setup));
    }
    lines
}

/// A table with a row for each choice.
fn side_by_side(design: &Design, setup: &Setup) -> String {
    let mut rows = vec![row("certified", &design.certified)];
    if let Some(envelope) = design.envelope.clone() {
        rows.push(row("envelope", &Choice { kappa: envelope.kappa, gamma: envelope.gamma, point: envelope.point }));
    }
    rows.push(row(wording::papers_name(setup), &design.paper));
    rows.push(row("measured", &design.measured));
    wording::columns(&["pair", "κ", "γ", "error", "works", "class"], rows)
}

fn row(name: &str, choice: &Choice) -> Vec<String> {
    let point = choice.point.as_ref();
    let error = point.filter(|point| point.has_gain()).map_or("-".into(), |point| rounded(point.error, 4));
    let class = point.map_or("out of reach".into(), |point| point.class.to_string());
    let works = point.map_or("-", |point| if point.class.is_admissible() { "yes" } else { "NO" });
    wording::pair_row(name, &choice.pair(), [error, works.into(), class])
}

/// What each choice is good for, a line at a time.
fn remarks(design: &Design, setup: &Setup) -> Vec<String> {
    let Design { paper, certified, measured, .. } = design;
    let mut lines = Vec::new();
    let mut points = [certified, measured].into_iter().filter_map(|choice| choice.point.as_ref());
    if points.any(|point| point.class == Class::TheoreticalInfeasibleButOk) {
        lines.push(wording::OUTSIDE_Q.into());
    }
    lines.push(on_the_theory(paper, setup));
    lines.push(
        "The measured pair holds for these data and this γ alone; a nearby γ may miss ε. See cfrit-sweep boundary."
            .into(),
    );
    let rate = rounded(design.expected_error_times_gamma, 3);
    let expected = rounded(design.expected_error, 3);
    lines.push(format!("The expected error (root mean square) is {rate}/γ, or {expected} at the certified γ."));
    lines.push("It scatters around that as γ changes, so points that meet ε and points that miss it mix.".into());
    lines
}

/// On the smallest pair in Q and Γ.
fn on_the_theory(choice: &Choice, setup: &Setup) -> String {
    if !setup.scheme.facts().has_papers_sets {
        return "The pair in Q and Γ is proved too, from the norms of E and W in place of their sums.".into();
    }
    let name = if setup.is_scaled() { "The paper's pair for the scaled data" } else { "The paper's pair" };
    let Some(point) = &choice.point else { return format!("{name} is out of reach: its κ is too large.") };
    match wording::failure(point, setup) {
        Some(cause) => format!("{name} FAILS here: {cause}."),
        None => format!("{name} works here, though its recipe does not guarantee that."),
    }
}
