//! `cfrit-sweep design [SWEEP.toml]`: choose κ and γ.

use clap::Args;
use serde_json::{Value, json};

use super::bar::Bar;
use super::console::{self, number};
use super::flags::ProblemArgs;
use super::invocation::Invocation;
use super::wording::{self, rounded};
use crate::design::Pair;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::review::Figures;
use crate::sweep::{Choice, Class, Design, Plan, Scheme, Setup};

#[derive(Args)]
pub struct DesignArgs {
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: DesignArgs) -> Result<()> {
    let invocation = Invocation::open(&args.problem, None, Scheme::default())?;
    let Experiment { problem, review, .. } = invocation.load()?;
    let (plan, advice) = invocation.plan(&problem);
    let design = plan.design(&Bar::new(3))?;
    if args.json {
        if let Some(advice) = advice {
            console::note(advice);
        }
        console::print_json(console::reviewed(as_json(&plan, &design), &review))?;
    } else {
        console::print(as_text(&plan, &design, &review.figures, advice))?;
    }
    // The answer is printed either way, but a certified κ beyond the largest is a failure.
    Pair { bits: design.certified.kappa, gamma: design.certified.gamma }.kappa().map(drop)
}

fn as_json(Plan { problem, setup, .. }: &Plan, design: &Design) -> Value {
    let mut answer = json!({});
    for (name, choice) in [("paper", &design.paper), ("certified", &design.certified), ("measured", &design.measured)] {
        let error = choice.point.as_ref().map(|point| number(point.error));
        let class = choice.point.as_ref().map(|point| point.class);
        answer[name] = json!({ "kappa": choice.kappa, "gamma": choice.gamma, "error": error, "class": class });
    }
    answer["certified"]["bound"] = number(design.bound);
    answer["certified"]["expected_error"] = number(design.expected_error);
    answer["expected_error_times_gamma"] = number(design.expected_error_times_gamma);
    answer["tolerance"] = json!(setup.tolerance);
    answer["scheme"] = json!(setup.scheme);
    answer["circuit"] = json!(setup.circuit_in_use());
    answer["data_scale"] = json!(setup.data_scale);
    answer["frit_gain"] = json!(problem.frit_gain());
    answer
}

fn as_text(plan: &Plan, design: &Design, figures: &Figures, advice: Option<String>) -> String {
    let gain = wording::table(wording::gain(&plan.problem.frit_gain(), figures));
    let mut remarks = remarks(design, &plan.setup);
    remarks.extend(advice);
    format!("{}\n{gain}\n\n{}\n\n{}", wording::plan(plan), side_by_side(design, &plan.setup), remarks.join("\n"))
}

/// A table with a column for each choice.
fn side_by_side(design: &Design, setup: &Setup) -> String {
    let theoretical = if setup.scheme.facts().has_papers_sets { "paper" } else { "in Q and Γ" };
    let columns = [
        ["", "κ", "γ", "error", "class"].map(String::from),
        column(theoretical, &design.paper),
        column("certified", &design.certified),
        column("measured", &design.measured),
    ];
    let mut lines = [const { String::new() }; 5];
    for cells in columns {
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 3;
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &format!("{cell:width$}");
        }
    }
    lines.each_ref().map(|line| line.trim_end()).join("\n")
}

fn column(name: &str, choice: &Choice) -> [String; 5] {
    let point = choice.point.as_ref();
    let error = point.map_or("-".into(), |point| rounded(point.error, 4));
    let class = point.map_or("κ too large to run".into(), |point| point.class.to_string());
    [name.to_owned(), choice.kappa.to_string(), choice.gamma.brief(), error, class]
}

/// What each choice is good for, a line at a time.
fn remarks(design: &Design, setup: &Setup) -> Vec<String> {
    let Design { paper, certified, measured, .. } = design;
    let mut lines = Vec::new();
    if certified.point.is_some() {
        lines.push(format!(
            "Use the certified pair, --kappa {} --gamma {}: it is proved not to overflow and to stay within ε.",
            certified.kappa,
            certified.gamma.short()
        ));
    }
    let mut points = [certified, measured].into_iter().filter_map(|choice| choice.point.as_ref());
    if points.any(|point| point.class == Class::TheoreticalInfeasibleButOk) {
        lines.push(wording::OUTSIDE_Q.into());
    }
    lines.push(verdict_on_theory(paper, setup));
    lines.push("The measured pair holds for these data and this γ alone; a nearby γ may miss ε.".into());
    let rate = rounded(design.expected_error_times_gamma, 3);
    let expected = rounded(design.expected_error, 3);
    lines.push(format!("The expected error (root mean square) is {rate}/γ, or {expected} at the certified γ."));
    lines.push("It scatters around that as γ changes, so points that meet ε and points that miss it mix.".into());
    lines
}

/// On the smallest pair in Q and Γ.
fn verdict_on_theory(choice: &Choice, setup: &Setup) -> String {
    if !setup.scheme.facts().has_papers_sets {
        return "The pair in Q and Γ is proved too, from the norms of E and W in place of their sums.".into();
    }
    let Some(point) = &choice.point else { return "The paper's pair cannot be run: its κ is too large.".into() };
    match wording::failure(point, setup) {
        Some(cause) => format!("The paper's pair FAILS here: {cause}."),
        None => "The paper's pair works here, though its recipe does not guarantee that.".into(),
    }
}
