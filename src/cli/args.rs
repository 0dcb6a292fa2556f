//! The commands, and the flags that several of them share.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use super::{design, merge, plot, sweep, tune};
use crate::cfrit::Circuit;
use crate::design::Tolerance;
use crate::input::{CsvStyle, Name, ScaleChoice};
use crate::plot::{FigureOptions, Formats, Size, View};

const EXAMPLES: &str = "\
Examples:
  cfrit-sweep --kappa 250..300 --gamma-log 5..10   the paper's sweep, encrypted
  cfrit-sweep --engine plain                       the same rows, predicted at once
  cfrit-sweep init motor                           write motor.toml to start from
  cfrit-sweep design motor.toml                    which κ and γ to use
  cfrit-sweep tune motor.toml                      the gain, from one encrypted run
  cfrit-sweep motor.toml --shard 2/8               one eighth of its sweep
  cfrit-sweep plot results/motor.csv --format pdf  its figures, for LaTeX

A flag overrides the sweep file's key of the same name.
Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Runs confidential FRIT (ElGamal) over a grid of key sizes κ and quantization gains γ,
/// classifies each point, and writes CSV and figures.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub sweep: sweep::SweepArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Choose κ and γ: the paper's pair, a certified one and the smallest measured one
    Design(design::DesignArgs),
    /// Tune the gain by one encrypted run
    Tune(tune::TuneArgs),
    /// Draw a sweep's figures again from its results
    Plot(plot::PlotArgs),
    /// Join shards into the whole sweep; output flags default to what the shards were given
    Merge(merge::MergeArgs),
    /// Write a commented sweep file, NAME.toml, to start from
    Init {
        /// The file to create; an existing one is never overwritten
        name: PathBuf,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Parses a keyword enum, and lists its words for help and completion.
pub fn one_of<T>(choices: &'static [T], word: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + std::str::FromStr<Err = crate::error::Error>,
{
    PossibleValuesParser::new(choices.iter().copied().map(word)).try_map(|word| word.parse())
}

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemArgs {
    /// The sweep file [default: the paper's example, built in]
    #[arg(value_name = "SWEEP.toml", help_heading = "Arguments")]
    pub file: Option<PathBuf>,
    /// The largest acceptable error ε of the gain [default: 1e-5]
    #[arg(long, value_name = "EPSILON", allow_hyphen_values = true)]
    pub tolerance: Option<Tolerance>,
    /// Which factors of a term are encrypted [default: published]
    #[arg(long, value_parser = one_of(Circuit::ALL, Circuit::word))]
    pub circuit: Option<Circuit>,
    /// Multiply E and W by a power of two (4, 0.25, 2^-10), or by the best one [default: 1]
    #[arg(long, value_name = "S|auto", allow_negative_numbers = true)]
    pub data_scale: Option<ScaleChoice>,
    /// How many threads to use [default: the CPUs granted]
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<NonZeroU16>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The folder that gets results/ and plots/ [default: .]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The name of the files written [default: that of the input]
    #[arg(long)]
    pub name: Option<Name>,
    /// Any of svg, png and pdf [default: svg,png]
    #[arg(long, value_name = "LIST")]
    pub format: Option<Formats>,
    /// The size of a figure in pixels, or in mm, cm or in, as in 85x70mm [default: 1800x1350]
    #[arg(long, value_name = "WxH")]
    pub size: Option<Size>,
    /// A title above each figure
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// Where the 3-D figure is seen from, in degrees [default: -20,14]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    pub view: Option<View>,
}

impl OutputArgs {
    /// These flags, with `stored` where they are silent.
    pub fn figures(&self, stored: FigureOptions) -> FigureOptions {
        let options = FigureOptions {
            format: self.format.clone().unwrap_or(stored.format),
            size: self.size.unwrap_or(stored.size),
            title: self.title.clone().or(stored.title),
            view: self.view.unwrap_or(stored.view),
        };
        let missing = crate::plot::missing_glyphs(options.title.as_deref().unwrap_or(""));
        if !missing.is_empty() {
            super::console::warn(format_args!(
                "the bundled font lacks {missing:?} in the title; it needs a system font"
            ));
        }
        options
    }
}

/// For the commands that write a results file.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ResultArgs {
    /// semicolon writes semicolons and decimal commas [default: comma]
    #[arg(long, value_name = "STYLE", value_parser = one_of(CsvStyle::ALL, CsvStyle::word))]
    pub csv_style: Option<CsvStyle>,
    /// Write no figures
    #[arg(long)]
    pub no_plots: bool,
}
