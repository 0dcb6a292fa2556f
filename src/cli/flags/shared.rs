//! The flags that several commands share.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cfrit::Circuit;
use crate::cli::terminal::console;
use crate::crypto::{Gamma, Kappa, StandardGroup};
use crate::design::Tolerance;
use crate::error::Result;
use crate::experiment::{Overrides, Purpose};
use crate::input::{FigureKeys, Name, ScaleChoice};
use crate::modular::Backend;
use crate::plot::{FigureOptions, Formats, Size, View};
use crate::store::{CsvStyle, ResultKind};
use crate::sweep::{Engine, Scheme, Shard};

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
    #[command(flatten)]
    pub settings: SettingArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct SettingArgs {
    /// The largest acceptable error ε of the gain [default: 1e-5]
    #[arg(long, visible_alias = "epsilon", value_name = "EPSILON", allow_hyphen_values = true)]
    pub tolerance: Option<Tolerance>,
    /// The encryption: the paper's, or the lattice scheme [default: elgamal; for encrypt, bfv]
    #[arg(long, value_parser = one_of(Scheme::ALL, Scheme::word))]
    pub scheme: Option<Scheme>,
    /// Which factors of a term ElGamal encrypts [default: published]
    #[arg(long, value_parser = one_of(Circuit::ALL, Circuit::word))]
    pub circuit: Option<Circuit>,
    /// Multiply E and W by a power of two (4, 0.25, 2^-10), or by the best one [default: 1]
    #[arg(long, value_name = "S|auto", allow_negative_numbers = true)]
    pub data_scale: Option<ScaleChoice>,
    /// Fail, with status 1, if there is any doubt about the gain
    #[arg(long)]
    pub strict: bool,
    /// Give the gain and its law even if the verdict is unsafe
    #[arg(long, conflicts_with = "strict")]
    pub allow_doubts: bool,
    /// How many threads to use [default: the CPUs granted]
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<NonZeroU16>,
    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Report more than the answer: the problem, the meaning of each measure, and the time of each phase
    #[arg(long)]
    verbose: bool,
}

/// How much a report says.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Brief,
    Full,
}

impl ReportArgs {
    pub fn detail(&self) -> Detail {
        if self.verbose { Detail::Full } else { Detail::Brief }
    }
}

impl SettingArgs {
    pub fn overrides(&self, purpose: Purpose) -> Overrides {
        Overrides {
            purpose,
            tolerance: self.tolerance,
            scheme: self.scheme,
            circuit: self.circuit,
            data_scale: self.data_scale,
            threads: self.threads,
            is_strict: self.strict,
            allows_doubts: self.allow_doubts,
            ..Overrides::default()
        }
    }
}

/// For the commands that run many points or cases.
#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct RunArgs {
    /// Encrypt, or predict the same rows without encrypting [default: encrypted]
    #[arg(long, value_parser = one_of(Engine::ALL, Engine::word))]
    pub engine: Option<Engine>,
    /// Run shard I of N (I from 1); merge joins the shards
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Start over, and do not resume an interrupted run
    #[arg(long)]
    pub fresh: bool,
    /// Check the input and estimate the time, but run and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// If the run repeats the earlier results, keep their timings, so that no file changes
    #[arg(long)]
    pub keep_timings: bool,
    #[command(flatten)]
    pub machine: MachineArgs,
}

/// For the commands that run one point.
#[derive(Args)]
pub struct PairArgs {
    /// The key size [default: the smallest that holds the largest term at this γ; for encrypt, a secure one]
    #[arg(long, allow_negative_numbers = true)]
    pub kappa: Option<Kappa>,
    /// The quantization gain [default: the envelope's, or with no envelope the certified one]
    #[arg(long, allow_negative_numbers = true)]
    pub gamma: Option<Gamma>,
    /// An RFC 7919 group, in place of --kappa, for real secrecy under ElGamal
    #[arg(long, conflicts_with = "kappa", value_parser = one_of(StandardGroup::ALL, StandardGroup::word))]
    pub group: Option<StandardGroup>,
    #[command(flatten)]
    pub machine: MachineArgs,
}

impl PairArgs {
    pub fn added_to(&self, flags: Overrides) -> Overrides {
        Overrides { backend: self.machine.backend, group: self.group, ..flags }
    }
}

/// For every command that encrypts or decrypts.
#[derive(Args, Clone, Copy)]
pub struct MachineArgs {
    /// ElGamal's modular arithmetic [default: auto]
    #[arg(long, value_parser = one_of(Backend::ALL, Backend::word))]
    pub backend: Option<Backend>,
    /// Report progress on stderr as a line a second, for a log or another program
    #[arg(long)]
    pub progress: bool,
}

/// For the commands that read a job or a reply.
#[derive(Args)]
pub struct PartyArgs {
    #[command(flatten)]
    pub machine: MachineArgs,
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
    /// Any of svg, png, pdf and html, a page to explore a sweep in [default: svg,png]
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
            ..stored
        };
        warn_of_glyphs(options.title.as_deref(), "title");
        options
    }

    /// The same over the options that a manifest keeps.
    pub fn over_stored(&self, stored: &FigureKeys, axis: &AxisArgs, kind: ResultKind) -> Result<FigureKeys> {
        let mut options = self.figures(FigureOptions::stored(stored)?);
        if kind == ResultKind::Scan {
            axis.apply(&mut options);
        } else if let Some(flag) = axis.first_given() {
            console::warn(format_args!(
                "{flag} has no effect, as these are the results of a {}, and not of a scan",
                kind.facts().name
            ));
        }
        Ok(options.keys())
    }
}

/// For the commands that draw a scan.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct AxisArgs {
    /// The column of a scan to draw along the x axis [default: the varied key]
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The column of a scan to draw against it [default: κ, and the bytes sent]
    #[arg(long, value_name = "COLUMN")]
    y: Option<String>,
    /// The title of a scan's x axis [default: its column]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_label: Option<String>,
}

impl AxisArgs {
    pub fn apply(&self, options: &mut FigureOptions) {
        // A label that was meant for one column would be false on another.
        let is_same_axis = self.x.is_none() || self.x == options.x;
        options.x_label = self.x_label.clone().or(options.x_label.take().filter(|_| is_same_axis));
        options.x = self.x.clone().or(options.x.take());
        options.y = self.y.clone().or(options.y.take());
        warn_of_glyphs(options.x_label.as_deref(), "label");
    }

    fn first_given(&self) -> Option<&'static str> {
        let flags = [("--x", &self.x), ("--y", &self.y), ("--x-label", &self.x_label)];
        flags.into_iter().find(|(_, value)| value.is_some()).map(|(flag, _)| flag)
    }
}

pub fn warn_of_glyphs(text: Option<&str>, what: &str) {
    let missing = crate::plot::missing_glyphs(text.unwrap_or(""));
    if !missing.is_empty() {
        console::warn(format_args!("the bundled font lacks {missing:?} in the {what}; it needs a system font"));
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
    /// Print the summary as JSON
    #[arg(long)]
    pub json: bool,
}
