//! `cfrit-sweep evaluate NAME.job`: the server writes a reply.

use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::{PartyArgs, invocation};
use crate::cli::report::wording;
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::{console, shell};
use crate::crypto::Progress;
use crate::error::Result;
use crate::input::Name;
use crate::store::{Kind, Opened, file_of};

#[derive(Args)]
pub struct EvaluateArgs {
    /// What the client's encrypt wrote
    #[arg(value_name = "NAME.job")]
    job: PathBuf,
    /// The folder that gets the reply [default: .]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Its name [default: that of the job]
    #[arg(long)]
    name: Option<Name>,
    #[command(flatten)]
    party: PartyArgs,
}

pub fn run(args: EvaluateArgs) -> Result<()> {
    invocation::start_threads(args.party.threads)?;
    let opened = Opened::new(&args.job, Kind::Job, args.party.machine.backend.unwrap_or_default().resolve()?)?;
    let name = args.name.map_or_else(|| Name::of_file(&args.job), Ok)?;
    let path = file_of(args.out.as_deref(), &name, Kind::Reply);
    let header = &opened.header;
    let lengths = opened.parties.lengths();
    console::note(format_args!(
        "Job {}: {} at κ = {}, {}. The reply will take {}.",
        header.id,
        header.scheme,
        header.kappa,
        wording::size(header.size()),
        wording::bytes(header.file_sizes()?.reply_bytes)
    ));
    let bar = Bar::new(lengths.job + lengths.reply).with_lines(args.party.machine.progress, "bytes");
    let kept = opened.evaluate(&path, &|bytes| bar.advanced(bytes))?;
    drop(bar);
    console::print(format_args!(
        "{}wrote {}\n\nSend the reply to the client, and there run:\n  cfrit-sweep decrypt {} --key {}",
        kept.map(|kept| format!("kept {}\n", kept.display())).unwrap_or_default(),
        path.display(),
        shell::path(&path),
        shell::path(&file_of(None, &name, Kind::Key))
    ))
}
