//! `cfrit-sweep boundary [SWEEP.toml]`: try every γ up to the certified one.

use clap::Args;

use super::driving;
use crate::cli::flags::{Invocation, OutputArgs, ProblemArgs, ResultArgs, arguments};
use crate::cli::report::{boundary, files};
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::{console, waiting};
use crate::error::Result;
use crate::experiment::{Overrides, Purpose};
use crate::run::publish_boundary;
use crate::store::{BoundaryManifest, Needs, ResultKind};
use crate::sweep::BOUNDARY_STEPS;
use crate::vector_unit::VectorUnit;

#[derive(Args)]
#[command(mut_arg("view", |view| view.hide(true)))]
pub struct BoundaryArgs {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: BoundaryArgs) -> Result<()> {
    let flags = Overrides { no_plots: args.results.no_plots, ..args.problem.settings.overrides(Purpose::Tune) };
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let is_drawn = !invocation.request.settings().no_plots;
    let destination = invocation.destination(&args.output)?;
    let output = destination.output(ResultKind::Boundary.facts().files);
    let experiment = invocation.load()?;
    let _lock = driving::claim(&output, ResultKind::Boundary, Needs { tables: 1, figures: is_drawn }, false)?;

    let (plan, advice) = invocation.plan(&experiment);
    advice.iter().for_each(console::note);
    let found = plan.boundary(VectorUnit::widest(), &Bar::new(BOUNDARY_STEPS))?;
    let confirmed = waiting::stage("Confirming by an encrypted run", 0, |_| plan.confirm(&found))?;

    let review = experiment.review.clone();
    let mut manifest = BoundaryManifest::new(&plan, found, review, arguments::to_repeat(), destination.figures.keys());
    manifest.confirmed = confirmed;
    let written = publish_boundary(&mut manifest, invocation.csv_style(args.results.csv_style), is_drawn, &output)?;
    let listing = files::listing(&written);
    if args.results.json {
        return console::print_json(boundary::as_json(&manifest, &plan, &output, &written));
    }
    console::print(format_args!(
        "{}\n\n{listing}",
        boundary::as_text(&manifest, &plan, args.problem.settings.report.detail())
    ))
}
