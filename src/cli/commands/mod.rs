//! The list of commands, each in a file of its own.

mod boundary;
mod decrypt;
mod design;
mod driving;
mod encrypt;
mod evaluate;
mod init;
mod merge;
mod plot;
mod scan;
mod sweep;
mod tune;

use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};

use crate::cli::terminal::console;
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  cfrit-sweep --kappa 250..300 --gamma-log 5..10   the paper's sweep, encrypted
  cfrit-sweep --engine plain                       the same rows, predicted at once
  cfrit-sweep boundary                             where its boundary in γ lies
  cfrit-sweep init motor                           write motor.toml to start from
  cfrit-sweep design motor.toml                    which κ and γ to use
  cfrit-sweep tune motor.toml                      the gain, from one encrypted run
  cfrit-sweep encrypt motor.toml                   the same as a job for a server, under BFV
  cfrit-sweep scan --vary tolerance=1e-3,1e-6      κ and the cost against any key
  cfrit-sweep motor.toml --shard 2/8               one eighth of its sweep
  cfrit-sweep plot results/motor.csv --format pdf  its figures, for LaTeX
  cfrit-sweep motor.toml --format html             a page to explore it in

A flag overrides the sweep file's key of the same name.
Exit status: 0 done, 2 bad input or usage, 1 any other failure.";

/// Runs confidential FRIT (ElGamal or BFV) over a grid of key sizes κ and quantization gains γ,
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
    /// Choose κ and γ: for this record, and for any record within an envelope
    Design(design::DesignArgs),
    /// Try every γ: the optimal pair, the chance that a γ works, and the γ from which all do
    Boundary(boundary::BoundaryArgs),
    /// Tune the gain by one encrypted run
    Tune(tune::TuneArgs),
    /// Vary any keys of a sweep file: a row for each case, and a map of many records
    Scan(Box<scan::ScanArgs>),
    /// As the client: encrypt a problem into NAME.job, and keep NAME.key
    Encrypt(encrypt::EncryptArgs),
    /// As the server: turn NAME.job into NAME.reply, with no key
    Evaluate(evaluate::EvaluateArgs),
    /// As the client: decrypt NAME.reply, and print the gain
    Decrypt(decrypt::DecryptArgs),
    /// Draw the figures of a sweep, a scan or a boundary again, or compare sweeps
    Plot(plot::PlotArgs),
    /// Join shards into the whole sweep or scan; output flags default to what the shards were given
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

pub fn run(arguments: Arguments) -> Result<()> {
    match arguments.command {
        None => sweep::run(arguments.sweep),
        Some(Command::Plot(args)) => plot::run(args),
        Some(Command::Design(args)) => design::run(args),
        Some(Command::Boundary(args)) => boundary::run(args),
        Some(Command::Tune(args)) => tune::run(args),
        Some(Command::Scan(args)) => scan::run(*args),
        Some(Command::Encrypt(args)) => encrypt::run(args),
        Some(Command::Evaluate(args)) => evaluate::run(args),
        Some(Command::Decrypt(args)) => decrypt::run(args),
        Some(Command::Merge(args)) => merge::run(args),
        Some(Command::Init { name }) => init::run(name),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
            console::print_script(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
