//! `cfrit-sweep encrypt [SWEEP.toml]`: the client writes a job and its key.

use std::path::PathBuf;

use clap::Args;

use super::bar::Bar;
use super::flags::{PairArgs, ProblemArgs};
use super::invocation::Invocation;
use super::{console, shell, wording};
use crate::cfrit::Phases;
use crate::crypto::Progress;
use crate::error::Result;
use crate::input::Name;
use crate::store::{Kind, Receipt, Ticket, check_unused, file_of, write_job};
use crate::sweep::{Engine, Scheme};

#[derive(Args)]
pub struct EncryptArgs {
    #[command(flatten)]
    pair: PairArgs,
    /// The folder that gets the job and the key [default: .]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Their name [default: that of the sweep file]
    #[arg(long)]
    name: Option<Name>,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: EncryptArgs) -> Result<()> {
    let usual = if args.pair.group.is_some() { Scheme::ElGamal } else { Scheme::Bfv };
    let invocation = Invocation::open(&args.problem, args.pair.backend, usual)?.resolving_backend()?;
    let name = invocation.name(&args.name)?;
    let folder = args.out.or(invocation.file().out());
    let job_path = file_of(folder.as_deref(), &name, Kind::Job);
    let key_path = file_of(folder.as_deref(), &name, Kind::Key);
    check_unused([&key_path, &job_path])?;

    let experiment = invocation.load_within_envelope()?;
    let (plan, _) = invocation.plan(&experiment);
    let (group, gamma) = invocation.chosen_pair(&plan, &args.pair, |needed| plan.secure(needed))?;
    let ticket = Ticket::new(&plan, group)?;
    let parties = ticket.parties(plan.setup.backend)?;

    // The key keeps a digest of the predicted sums, against which decrypt will check the reply.
    let (point, sums) = plan.run_on(Engine::Plain, group, &gamma, &Phases::default(), &())?;
    wording::refuse_failure(&point, &plan)?;
    let size = |kind| wording::bytes(ticket.file_length(kind, parties.lengths()));
    console::note(format_args!("The job will take {}, and its reply {}.", size(Kind::Job), size(Kind::Reply)));

    let report =
        wording::table([("problem", wording::plan(&plan)), ("pair", wording::pair(point.kappa, ticket.group, &gamma))]);
    let receipt = Receipt::new(ticket, &plan, gamma, experiment.review.clone(), &sums);
    let bar = Bar::new(parties.lengths().job).with_lines(args.pair.progress, "bytes");
    write_job(&plan, receipt, &*parties, &job_path, &key_path, &|bytes| bar.advanced(bytes))?;
    drop(bar);
    console::print(format_args!(
        "{report}\n\nwrote {}\nwrote {}\n\nKeep the key to yourself. Send the job to the server, and there run:\n  cfrit-sweep evaluate {}",
        job_path.display(),
        key_path.display(),
        shell::path(&job_path)
    ))
}
