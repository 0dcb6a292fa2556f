//! `cfrit-sweep merge SHARD.csv...`: join shards.

use std::path::PathBuf;

use clap::Args;

use super::publish;
use super::scan_publish::{self, Publication};
use crate::cli::flags::invocation;
use crate::cli::flags::{AxisArgs, Detail, OutputArgs, ResultArgs};
use crate::cli::terminal::{console, shell};
use crate::error::Result;
use crate::plot::FigureOptions;
use crate::scan::Scan;
use crate::store::{Output, ScanManifest, ScanOutput, merge, merge_scan};

#[derive(Args)]
pub struct MergeArgs {
    /// The results of every shard, each with its manifest beside it; * and ? are expanded
    #[arg(value_name = "SHARD.csv", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    axis: AxisArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: MergeArgs) -> Result<()> {
    invocation::start_threads(None)?;
    let paths = shell::expand_wildcards(&args.shards)?;
    let is_of_scan = paths.first().is_some_and(|path| ScanManifest::is_at(&path.with_extension("json")));
    if is_of_scan { of_scan(&paths, args) } else { of_sweep(&paths, args) }
}

fn of_scan(paths: &[PathBuf], args: MergeArgs) -> Result<()> {
    let (mut manifest, first, table) = merge_scan(paths)?;
    let mut figures = args.output.figures(FigureOptions::stored(&manifest.figures)?);
    args.axis.apply(&mut figures);
    manifest.figures = figures.keys();
    let mut settings = first.settings;
    settings.name = args.output.name.unwrap_or(settings.name);
    settings.csv_style = args.results.csv_style.unwrap_or(settings.csv_style);
    settings.no_plots = args.results.no_plots || (settings.no_plots && args.output.format.is_none());

    let scan = Scan::restored(&first.sources, first.cases);
    let remarks = scan.as_ref().map(Scan::remarks).unwrap_or_default();
    remarks.iter().for_each(|remark| console::warn(&remark.text));
    let output = ScanOutput::new(Output::new(args.output.out.as_deref(), settings.name.clone()), None);
    output.check_no_sweeps(scan.as_ref().is_ok_and(Scan::varies_only_data))?;
    let _lock = scan_publish::claim(&output, !settings.no_plots)?;
    let publication =
        Publication { scan: scan.as_ref().map_err(ToString::to_string), output: &output, settings: &settings, remarks };
    publication.publish(manifest, table)?.report(&output, args.results.json, Detail::Brief)
}

fn of_sweep(paths: &[PathBuf], args: MergeArgs) -> Result<()> {
    args.axis.warn_if_given();
    let (mut manifest, points) = merge(paths)?;
    manifest.settings.figures = args.output.figures(FigureOptions::stored(&manifest.settings.figures)?).keys();
    let settings = &mut manifest.settings;
    settings.name = args.output.name.unwrap_or(settings.name.clone());
    settings.csv_style = args.results.csv_style.unwrap_or(settings.csv_style);
    settings.no_plots = args.results.no_plots || (settings.no_plots && args.output.format.is_none());

    let output = Output::new(args.output.out.as_deref(), settings.name.clone());
    output.check_no_scans()?;
    let _lock = publish::claim(&output, !settings.no_plots)?;
    console::print(publish::sweep(&output, manifest, points, None, args.results.json, Detail::Brief)?)
}
