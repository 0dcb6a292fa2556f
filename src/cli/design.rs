//! `cfrit-sweep design [SWEEP.toml]`: choose κ and γ.

use clap::Args;
use serde_json::{Value, json};

use super::bar::Bar;
use super::console::{self, number};
use super::flags::ProblemArgs;
use super::job::Job;
use super::wording::{self, rounded};
use crate::design::Pair;
use crate::error::Result;
use crate::input::Source;
use crate::review::Figures;
use crate::sweep::{Choice, Design, Plan, Scheme};

#[derive(Args)]
pub struct DesignArgs {
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: DesignArgs) -> Result<()> {
    let job = Job::open(&args.problem, None, Scheme::default())?;
    let Source { problem, review, .. } = job.load()?;
    let (plan, advice) = job.plan(&problem);
    let design = plan.design(&Bar::new(3))?;
    if args.json {
        advice.inspect(|advice| console::note(advice));
        console::print_json(console::reviewed(as_json(&plan, &design), &review))?;
    } else {
        console::print(as_text(&plan, &design, &review.figures, advice))?;
    }
    Pair { bits: design.certified.kappa, gamma: design.certified.gamma }.kappa().map(drop)
}

fn as_json(Plan { problem, setup, .. }: &Plan, design: &Design) -> Value {
    let mut answer = json!({});
    for (name, choice) in [("paper", &design.paper), ("certified", &design.certified), ("measured", &design.measured)] {
        let (error, class) = choice.point.as_ref().map(|point| (number(point.error), point.class)).unzip();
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
    let (Plan { problem, setup, .. }, Design { paper, certified, measured, .. }) = (plan, design);
    let has_papers_sets = setup.scheme.facts().has_papers_sets;
    let column = |name: &str, Choice { kappa, gamma, point }: &Choice| {
        let outcome = point.as_ref().map(|point| (rounded(point.error, 4), point.class.to_string()));
        let (error, class) = outcome.unwrap_or(("-".into(), "κ too large to run".into()));
        [name.to_owned(), kappa.to_string(), gamma.brief(), error, class]
    };
    let columns = [
        ["", "κ", "γ", "error", "class"].map(String::from),
        column(if has_papers_sets { "paper" } else { "in Q and Γ" }, paper),
        column("certified", certified),
        column("measured", measured),
    ];
    let padded = |column: &[String; 5], row: usize| {
        format!("{:width$}", column[row], width = column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 3)
    };
    let mut lines =
        vec![wording::plan(plan), wording::table(wording::gain(&problem.frit_gain(), figures)), String::new()];
    lines.extend(
        (0..5).map(|row| columns.iter().map(|column| padded(column, row)).collect::<String>().trim_end().to_owned()),
    );
    lines.push(String::new());

    if certified.point.is_some() {
        let (kappa, gamma) = (certified.kappa, certified.gamma.short());
        lines.push(format!("Use the certified pair, --kappa {kappa} --gamma {gamma}: it is proved not to overflow and to stay within ε."));
    }
    lines.push(match paper.point.as_ref().map(|point| wording::failure(point, setup)) {
        _ if !has_papers_sets => {
            "The pair in Q and Γ is proved too, from the norms of E and W in place of their sums.".into()
        }
        Some(Some(cause)) => format!("The paper's pair FAILS here: {cause}."),
        Some(None) => "The paper's pair works here, though its recipe does not guarantee that.".into(),
        None => "The paper's pair cannot be run: its κ is too large.".into(),
    });
    lines.push("The measured pair holds for these data and this γ alone; a nearby γ may miss ε.".into());
    let (rate, expected) = (rounded(design.expected_error_times_gamma, 3), rounded(design.expected_error, 3));
    lines.push(format!("The expected error (root mean square) is {rate}/γ, or {expected} at the certified γ."));
    lines.push("It scatters around that as γ changes, so points that meet ε and points that miss it mix.".into());
    lines.extend(advice);
    lines.join("\n")
}
