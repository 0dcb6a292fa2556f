//! `cfrit-sweep design [SWEEP.toml]`: choose κ and γ.

use clap::Args;
use serde_json::{Value, json};

use super::args::ProblemArgs;
use super::bar::Bar;
use super::console;
use super::job::Job;
use super::wording::{self, rounded};
use crate::cfrit::Phases;
use crate::control::Problem;
use crate::design::{ErrorModel, Pair, measured_pair, paper};
use crate::error::Result;
use crate::modular::Backend;
use crate::sweep::{Engine, Point, Setup};

#[derive(Args)]
pub struct DesignArgs {
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

/// A pair and its outcome, which it lacks if its κ is too large to run.
struct Choice {
    name: &'static str,
    pair: Pair,
    point: Option<Point>,
}

/// Errors at the certified γ.
struct Outlook {
    bound: f64,
    expected: f64,
    expected_times_gamma: f64,
}

pub fn run(args: DesignArgs) -> Result<()> {
    let job = Job::open(&args.problem, Some(Backend::Portable))?;
    let problem = job.load()?.problem;
    let model = ErrorModel::new(&problem);
    let (setup, advice) = job.setup(&model);
    let setup = Setup { engine: Engine::Plain, ..setup };

    let certified = setup.certified(&model);
    let measured = measured_pair(&model, setup.tolerance, setup.circuit, setup.data_scale, &certified.gamma);
    let servable = certified.kappa();
    let root = |square: crate::exact::Dyadic, times: f64| 10f64.powf(square.log10() / 2.0 + times);
    let expected = || model.expected_square(setup.data_scale, &certified.gamma);
    let outlook = Outlook {
        bound: root(model.worst_square(setup.data_scale, &certified.gamma), 0.0),
        expected: root(expected(), 0.0),
        expected_times_gamma: root(expected(), certified.gamma.log10()),
    };

    let bar = Bar::new(3, 0, 1);
    let choose = |name, pair: Pair| -> Result<Choice> {
        let run =
            |kappa: crate::Kappa| setup.run_observed(&problem, kappa.into(), &pair.gamma, &Phases::default(), &bar);
        let point = pair.kappa().ok().map(run).transpose()?;
        bar.point_done(1);
        Ok(Choice { name, pair, point })
    };
    let choices = [
        choose("paper", paper::pair(&problem, setup.tolerance))?,
        choose("certified", certified)?,
        choose("measured", measured)?,
    ];
    drop(bar);

    if args.json {
        advice.inspect(|advice| console::note(advice));
        console::print(format_args!("{:#}", as_json(&problem, &setup, &choices, &outlook)))?;
    } else {
        console::print(as_text(&problem, &setup, &choices, &outlook, advice))?;
    }
    servable.map(drop)
}

fn as_json(problem: &Problem, setup: &Setup, choices: &[Choice], outlook: &Outlook) -> Value {
    let mut answer = json!({});
    for Choice { name, pair, point } in choices {
        let (error, class) = point.as_ref().map(|point| (point.error, point.class)).unzip();
        answer[name] = json!({ "kappa": pair.bits, "gamma": pair.gamma, "error": error, "class": class });
    }
    answer["certified"]["bound"] = json!(outlook.bound);
    answer["certified"]["expected_error"] = json!(outlook.expected);
    answer["expected_error_times_gamma"] = json!(outlook.expected_times_gamma);
    answer["tolerance"] = json!(setup.tolerance);
    answer["circuit"] = json!(setup.circuit);
    answer["data_scale"] = json!(setup.data_scale);
    answer["frit_gain"] = json!(problem.frit_gain());
    answer["misfit"] = json!(problem.misfit());
    answer
}

fn as_text(
    problem: &Problem,
    setup: &Setup,
    choices: &[Choice; 3],
    outlook: &Outlook,
    advice: Option<String>,
) -> String {
    let column = |Choice { name, pair, point }: &Choice| {
        let outcome = point.as_ref().map(|point| (rounded(point.error, 4), point.class.to_string()));
        let (error, class) = outcome.unwrap_or(("-".into(), "κ too large to run".into()));
        [(*name).to_owned(), pair.bits.to_string(), wording::gamma(&pair.gamma), error, class]
    };
    let columns = [
        ["", "κ", "γ", "error", "class"].map(String::from),
        column(&choices[0]),
        column(&choices[1]),
        column(&choices[2]),
    ];
    let padded = |column: &[String; 5], row: usize| {
        format!("{:width$}", column[row], width = column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0) + 3)
    };
    let mut lines = vec![
        wording::setup(problem, setup),
        wording::table(wording::gain(&problem.frit_gain(), problem.misfit())),
        String::new(),
    ];
    lines.extend(
        (0..5).map(|row| columns.iter().map(|column| padded(column, row)).collect::<String>().trim_end().to_owned()),
    );
    lines.push(String::new());

    let [paper, certified, _] = choices;
    if certified.point.is_some() {
        let (kappa, gamma) = (certified.pair.bits, certified.pair.gamma.short());
        lines.push(format!("Use the certified pair, --kappa {kappa} --gamma {gamma}: it is proved not to overflow and to stay within ε."));
    }
    lines.push(match paper.point.as_ref().map(|point| wording::failure(point, setup.tolerance)) {
        Some(Some(cause)) => format!("The paper's pair FAILS here: {cause}."),
        Some(None) => "The paper's pair works here, though its recipe does not guarantee that.".into(),
        None => "The paper's pair cannot be run: its κ is too large.".into(),
    });
    lines.push("The measured pair holds for these data and this γ alone; a nearby γ may miss ε.".into());
    let (rate, expected) = (rounded(outlook.expected_times_gamma, 3), rounded(outlook.expected, 3));
    lines.push(format!("The expected error (root mean square) is {rate}/γ, or {expected} at the certified γ."));
    lines.push("It scatters around that as γ changes, so points that meet ε and points that miss it mix.".into());
    lines.extend(advice);
    lines.join("\n")
}
