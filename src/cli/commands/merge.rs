//! `cfrit-sweep merge SHARD.csv...`: join shards.

use std::path::PathBuf;

use clap::Args;

use super::driving;
use crate::cli::flags::{AxisArgs, Detail, OutputArgs, ResultArgs, invocation};
use crate::cli::report::{scan_report, summary};
use crate::cli::terminal::{console, shell};
use crate::error::Result;
use crate::input::Name;
use crate::run::{ScanWork, SweepPublisher, Work};
use crate::store::{CsvStyle, Merged, Needs, Output, ResultKind, ScanSettings, SweepManifest, SweepSettings, merge};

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
    match ResultKind::of_manifest(&paths[0].with_extension("json")) {
        Some(ResultKind::Scan) => of_scan(&paths, args),
        _ => of_sweep(&paths, args),
    }
}

fn of_scan(paths: &[PathBuf], args: MergeArgs) -> Result<()> {
    let Merged { shards, rows } = merge(paths)?;
    let mut work = ScanWork::joined(&shards)?;
    work.manifest.figures = args.output.over_stored(&work.manifest.figures, &args.axis, ResultKind::Scan)?;
    let ScanSettings { name, csv_style, no_plots, .. } = &mut work.settings;
    let output = args.output_over(name, csv_style, no_plots, ResultKind::Scan);
    let _lock = driving::claim(&output, ResultKind::Scan, work.needs(), false)?;

    let finished = driving::writing(|| work.publish(rows, 0, &output))?;
    scan_report::warn_of(&finished.remarks);
    finished.report(&output, args.results.json, Detail::Brief)
}

fn of_sweep(paths: &[PathBuf], args: MergeArgs) -> Result<()> {
    let Merged { shards, rows } = merge(paths)?;
    let mut manifest = SweepManifest::joined(&Vec::from_iter(shards.iter().map(|(_, manifest)| manifest)));
    let SweepSettings { name, csv_style, no_plots, figures, .. } = &mut manifest.settings;
    *figures = args.output.over_stored(figures, &args.axis, ResultKind::Sweep)?;
    let output = args.output_over(name, csv_style, no_plots, ResultKind::Sweep);
    let _lock = driving::claim(&output, ResultKind::Sweep, Needs { tables: 1, figures: !*no_plots }, false)?;

    console::show_doubts(&manifest.review, false)?;
    let publisher = SweepPublisher { manifest, keeps_timings: false, facts: summary::for_page };
    let finished = driving::writing(|| publisher.publish(rows, &output))?;
    summary::report(&finished, &output, None, args.results.json, Detail::Brief)
}

impl MergeArgs {
    /// Lays these flags over what the shards were given.
    fn output_over(&self, name: &mut Name, style: &mut CsvStyle, no_plots: &mut bool, kind: ResultKind) -> Output {
        *name = self.output.name.clone().unwrap_or(name.clone());
        *style = self.results.csv_style.unwrap_or(*style);
        *no_plots = self.results.no_plots || (*no_plots && self.output.format.is_none());
        Output::new(self.output.out.as_deref(), name.clone(), kind.facts().files)
    }
}
