//! `cfrit-sweep encrypt [SWEEP.toml]`: the client writes a job and its key.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::bar::Bar;
use super::flags::{PairArgs, ProblemArgs};
use super::invocation::Invocation;
use super::{answer, console, shell, wording};
use crate::cfrit::Phases;
use crate::crypto::{Gamma, Progress};
use crate::error::Result;
use crate::experiment::Purpose;
use crate::input::Name;
use crate::store::{FileSizes, Kind, Receipt, Ticket, check_unused, file_of, write_job};
use crate::sweep::{Engine, Plan};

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
    /// Give the sizes of the job and its reply, but encrypt and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Print the pair and the sizes as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub fn run(args: EncryptArgs) -> Result<()> {
    let flags = args.pair.added_to(args.problem.settings.overrides(Purpose::Encrypt));
    let invocation = Invocation::open(args.problem.file.as_deref(), &flags)?;
    let name = invocation.name(&args.name)?;
    let folder = args.out.or(invocation.file().out());
    let job_path = file_of(folder.as_deref(), &name, Kind::Job);
    let key_path = file_of(folder.as_deref(), &name, Kind::Key);
    if !args.dry_run {
        check_unused([&key_path, &job_path])?;
    }

    let experiment = invocation.load_for_use()?;
    let (plan, _) = invocation.plan(&experiment);
    let (group, gamma) = invocation.chosen_pair(&plan, &args.pair, |needed| plan.secure(needed))?;
    let ticket = Ticket::new(&plan, group)?;
    let parties = ticket.parties(plan.setup.backend)?;

    // The key keeps a digest of the predicted sums, against which decrypt will check the reply.
    let (point, sums) = plan.run_on(Engine::Plain, group, &gamma, &Phases::default(), &())?;
    wording::refuse_failure(&point, &plan)?;
    let review = invocation.review_of(&point, &experiment)?;
    let sizes = ticket.file_sizes()?;
    let job = wording::bytes(sizes.job_bytes);
    let of_sizes = format!("The job will take {job}, and its reply {}.", wording::bytes(sizes.reply_bytes));
    let mut answer = console::reviewed(as_json(&plan, &ticket, &gamma, sizes)?, &review);
    let report =
        wording::table([("pair", wording::pair(point.kappa, ticket.group, &gamma)), ("problem", wording::plan(&plan))]);
    if args.dry_run {
        return console::print(if args.json { format!("{answer:#}") } else { format!("{of_sizes}\n\n{report}") });
    }

    console::note(of_sizes);
    let receipt = Receipt::new(ticket, &plan, gamma, review, experiment.controller.clone(), &sums);
    let bar = Bar::new(parties.lengths().job).with_lines(args.pair.progress, "bytes");
    write_job(&plan, receipt, &*parties, &job_path, &key_path, &|bytes| bar.advanced(bytes))?;
    drop(bar);
    if args.json {
        answer["written"] = answer::paths(&[job_path, key_path]);
        return console::print_json(answer);
    }
    console::print(format_args!(
        "{report}\n\nwrote {}\nwrote {}\n\nKeep the key to yourself. Send the job to the server, and there run:\n  cfrit-sweep evaluate {}",
        job_path.display(),
        key_path.display(),
        shell::path(&job_path)
    ))
}

fn as_json(plan: &Plan, ticket: &Ticket, gamma: &Gamma, sizes: FileSizes) -> Result<Value> {
    Ok(json!({
        "job_bytes": sizes.job_bytes,
        "reply_bytes": sizes.reply_bytes,
        "kappa": ticket.kappa,
        "gamma": gamma,
        "group": ticket.group,
        "envelope": answer::of_plans_envelope(plan)?,
        "tolerance": plan.setup.tolerance,
        "scheme": plan.setup.scheme,
        "circuit": plan.setup.circuit_in_use(),
        "data_scale": plan.setup.data_scale,
        "written": [],
    }))
}
