//! `cfrit-sweep plot RESULTS.csv`: draw the figures again.

use std::path::PathBuf;

use clap::Args;

use super::flags::OutputArgs;
use super::{console, invocation, publish, summary};
use crate::error::{Result, input, require};
use crate::input::Name;
use crate::plot::{FigureOptions, sweep_figures};
use crate::store::{Manifest, Needs, Output, read_marks};

#[derive(Args)]
pub struct PlotArgs {
    /// A results file, which a spreadsheet may have saved again
    #[arg(value_name = "RESULTS.csv")]
    results: PathBuf,
    /// The sweep's manifest [default: the .json file of the same name]
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// The sheet to read, if the results are in a workbook that has several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: PlotArgs) -> Result<()> {
    invocation::start_threads(None)?;
    std::fs::metadata(&args.results).map_err(|error| input!("{}: cannot read it: {error}", args.results.display()))?;
    let path = args.manifest.unwrap_or_else(|| args.results.with_extension("json"));
    require!(
        path.exists(),
        "there is no manifest {}; name the one that the sweep wrote with --manifest",
        path.display()
    );
    let mut manifest = Manifest::read(&path)?;
    manifest.settings.figures = args.output.figures(FigureOptions::of(&manifest)?).keys();
    let marks = read_marks(&args.results, &manifest, args.sheet)?;
    let drawn = marks.len();
    let total = manifest.settings.grid.size();
    if drawn < total {
        console::note(format_args!("{} holds {drawn} of the sweep's {total} points.", args.results.display()));
    }

    let name = args.output.name.map_or_else(|| Name::of_file(&args.results), Ok)?;
    let output = Output::new(args.output.out.as_deref(), name);
    output.check_writable(Needs { results: false, figures: true })?;
    let figures = sweep_figures(&manifest, &marks, &summary::for_page(&manifest))?;
    console::print(publish::listing(&output.write_redrawn(&figures)?))
}
