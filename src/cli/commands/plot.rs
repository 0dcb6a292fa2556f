//! `cfrit-sweep plot RESULTS.csv`: draw the figures again.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::flags::invocation;
use crate::cli::flags::{AxisArgs, OutputArgs};
use crate::cli::report::files;
use crate::cli::report::summary;
use crate::cli::terminal::console;
use crate::error::{Result, input, require};
use crate::input::Name;
use crate::plot::{FigureOptions, scan_figures, sweep_figures};
use crate::store::{Needs, Output, SavedScan, ScanManifest, ScanOutput, ShareTable, SweepManifest, read_points};

#[derive(Args)]
pub struct PlotArgs {
    /// The results of a sweep or the rows of a scan, which a spreadsheet may have saved again
    #[arg(value_name = "RESULTS.csv")]
    results: PathBuf,
    /// Their manifest [default: the .json file of the same name]
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// The sheet to read, if the results are in a workbook that has several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    axis: AxisArgs,
}

pub fn run(args: PlotArgs) -> Result<()> {
    invocation::start_threads(None)?;
    std::fs::metadata(&args.results).map_err(|error| input!("{}: cannot read it: {error}", args.results.display()))?;
    let path = args.manifest.clone().unwrap_or_else(|| args.results.with_extension("json"));
    require!(
        path.exists(),
        "there is no manifest {}; name the one that the sweep wrote with --manifest",
        path.display()
    );
    if ScanManifest::is_at(&path) { of_scan(&path, args) } else { of_sweep(&path, args) }
}

fn of_scan(path: &Path, args: PlotArgs) -> Result<()> {
    let mut manifest = ScanManifest::read(path)?;
    let mut options = args.output.figures(FigureOptions::stored(&manifest.figures)?);
    args.axis.apply(&mut options);
    manifest.figures = options.keys();
    let rows = SavedScan::read(&args.results, &manifest, args.sheet)?;
    let beside = ScanOutput::shares_beside(path);
    let shares = match manifest.has_shares().then(|| ShareTable::read(&beside)).transpose() {
        Ok(shares) => shares,
        Err(error) => {
            console::warn(format_args!("the map of the records is not drawn: {error}"));
            None
        }
    };

    let stem = Name::of_file(&args.results)?.to_string();
    let name = args.output.name.map_or_else(|| ScanOutput::name_in(&stem).parse(), Ok)?;
    let output = Output::new(args.output.out.as_deref(), name);
    output.check_writable(Needs { results: false, figures: true })?;
    let figures = scan_figures(&manifest, &rows, shares.as_ref())?;
    require!(!figures.is_empty(), "{}: every case failed, so there is nothing to draw", args.results.display());
    console::print(files::listing(&output.write_redrawn(&figures)?))
}

fn of_sweep(path: &Path, args: PlotArgs) -> Result<()> {
    args.axis.warn_if_given();
    let mut manifest = SweepManifest::read(path)?;
    manifest.settings.figures = args.output.figures(FigureOptions::stored(&manifest.settings.figures)?).keys();
    let points = read_points(&args.results, &manifest, args.sheet)?;
    let drawn = points.len();
    let total = manifest.settings.grid.size();
    if drawn < total {
        console::note(format_args!("{} holds {drawn} of the sweep's {total} points.", args.results.display()));
    }

    let name = args.output.name.map_or_else(|| Name::of_file(&args.results), Ok)?;
    let output = Output::new(args.output.out.as_deref(), name);
    output.check_writable(Needs { results: false, figures: true })?;
    let figures = sweep_figures(&manifest, &points, &summary::for_page(&manifest, &points))?;
    console::print(files::listing(&output.write_redrawn(&figures)?))
}
