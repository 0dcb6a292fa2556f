//! `cfrit-sweep merge SHARD.csv...`: join shards.

use std::path::PathBuf;

use clap::Args;

use super::flags::{Detail, OutputArgs, ResultArgs};
use super::{console, invocation, publish, shell};
use crate::error::Result;
use crate::plot::FigureOptions;
use crate::store::{Output, merge};

#[derive(Args)]
pub struct MergeArgs {
    /// The results of every shard, each with its manifest beside it; * and ? are expanded
    #[arg(value_name = "SHARD.csv", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: MergeArgs) -> Result<()> {
    invocation::start_threads(None)?;
    let (mut manifest, points) = merge(&shell::expand_wildcards(&args.shards)?)?;
    manifest.settings.figures = args.output.figures(FigureOptions::of(&manifest)?).keys();
    let settings = &mut manifest.settings;
    settings.name = args.output.name.unwrap_or(settings.name.clone());
    settings.csv_style = args.results.csv_style.unwrap_or(settings.csv_style);
    settings.no_plots = args.results.no_plots || (settings.no_plots && args.output.format.is_none());

    let output = Output::new(args.output.out.as_deref(), settings.name.clone());
    let _lock = publish::claim(&output, !settings.no_plots)?;
    console::print(publish::sweep(&output, manifest, points, None, args.results.json, Detail::Brief)?)
}
