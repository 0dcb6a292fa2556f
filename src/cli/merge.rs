//! `cfrit-sweep merge SHARD.csv...`: join shards.

use std::path::PathBuf;

use clap::Args;

use super::args::{OutputArgs, one_of};
use super::{console, job, publish};
use crate::error::Result;
use crate::files::{CsvStyle, Output, merge};

#[derive(Args)]
pub struct MergeArgs {
    /// The results of every shard, each with its manifest beside it
    #[arg(value_name = "SHARD.csv", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// semicolon writes semicolons and decimal commas [default: as the shards]
    #[arg(long, value_name = "STYLE", value_parser = one_of(CsvStyle::ALL, CsvStyle::word))]
    csv_style: Option<CsvStyle>,
    /// Write no figures
    #[arg(long)]
    no_plots: bool,
}

pub fn run(args: MergeArgs) -> Result<()> {
    job::start_threads(None)?;
    let (mut manifest, points) = merge(&args.shards)?;
    let settings = &mut manifest.settings;
    settings.figures = args.output.figures(settings.figures.clone());
    settings.name = args.output.name.unwrap_or(settings.name.clone());
    settings.csv_style = args.csv_style.unwrap_or(settings.csv_style);
    settings.no_plots = args.no_plots || (settings.no_plots && args.output.format.is_none());

    let output = Output::new(args.output.out.as_deref(), settings.name.clone());
    let _lock = publish::claim(&output, !settings.no_plots)?;
    console::print(publish::sweep(&output, manifest, &points, None)?)
}
