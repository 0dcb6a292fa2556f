//! `cfrit-sweep encrypt [SWEEP.toml]`: the client writes a job and its key.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use crate::cfrit::Phases;
use crate::cli::flags::{Invocation, PairArgs, ProblemArgs};
use crate::cli::report::{answer, trust, wording};
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::{console, shell};
use crate::crypto::{Gamma, Group, Progress};
use crate::error::{Result, require};
use crate::experiment::Purpose;
use crate::input::Name;
use crate::store::{JobHeader, KeyHeader, Kind, check_apart, check_unused, file_of, write_job};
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
    /// Where the key goes, if not beside the job: a file, or a folder
    #[arg(long, value_name = "PATH")]
    key: Option<PathBuf>,
    /// Write the job even if it gives no secrecy, as under ElGamal with --kappa
    #[arg(long)]
    insecure: bool,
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
    let key_path = match &args.key {
        Some(path) if is_folder(path) => file_of(Some(path), &name, Kind::Key),
        Some(path) => path.clone(),
        None => file_of(folder.as_deref(), &name, Kind::Key),
    };
    check_apart(&key_path, &job_path)?;
    if !args.dry_run {
        check_unused([&key_path, &job_path])?;
    }

    let experiment = invocation.load_for_use()?;
    let (plan, _) = invocation.plan(&experiment);
    let (group, gamma) = invocation.chosen_pair(&plan, &args.pair, |needed| plan.secure(needed))?;
    if !plan.setup.scheme.is_secret_in(group) {
        let cause = format!(
            "{} at κ = {} gives no secrecy, as it is in no standard group",
            plan.setup.scheme.facts().name,
            group.kappa()
        );
        require!(args.insecure, "{cause}. So no job is written. {}", secret_alternatives(&plan, &gamma));
        console::note(format_args!("Note: {cause}."));
    }
    let header = JobHeader::new(&plan, group)?;
    let parties = header.parties(plan.setup.backend)?;

    // The key keeps a digest of the predicted sums, against which decrypt will check the reply.
    let (point, sums) = plan.run_on(Engine::Plain, group, &gamma, &Phases::default(), &())?;
    wording::refuse_failure(&point, &plan)?;
    let review = invocation.review_of(&point, &experiment)?;
    let sizes = header.file_sizes()?;
    let job = wording::bytes(sizes.job_bytes);
    let of_sizes = format!("The job will take {job}, and its reply {}.", wording::bytes(sizes.reply_bytes));
    let envelope = answer::of_plans_envelope(&plan)?;
    let pair =
        json!({ "kappa": header.kappa, "gamma": gamma, "group": header.group, "envelope": envelope, "written": [] });
    let mut answer = answer::joined([json!(sizes), pair, answer::of_setup(&plan.setup), json!(review)]);
    let report = wording::table([
        trust::verdict(&review),
        ("pair", wording::pair(point.kappa, header.group, &gamma)),
        ("problem", wording::plan(&plan)),
    ]);
    if args.dry_run {
        return console::print(if args.json { format!("{answer:#}") } else { format!("{report}\n\n{of_sizes}") });
    }

    console::note(of_sizes);
    let key_header = KeyHeader::new(header, &plan, gamma, review, experiment.controller.clone(), &sums);
    let bar = Bar::new(parties.lengths().job).with_lines(args.pair.machine.progress, "bytes");
    write_job(&plan, key_header, &*parties, &job_path, &key_path, &|bytes| bar.advanced(bytes))?;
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

/// One that is still to be made shows by its last separator.
fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The flags that would serve. A standard group is named only if it holds the terms.
fn secret_alternatives(plan: &Plan, gamma: &Gamma) -> String {
    let needed = plan.recommended(Some(gamma.clone())).kappa().ok();
    let in_a_group = match needed.map(|needed| (needed, plan.secure(needed))) {
        Some((needed, secure @ Group::Standard(group))) if needed <= secure.kappa() => {
            format!("Give --group {group} in place of --kappa, and keep the other flags. Or use")
        }
        _ => "Use".into(),
    };
    format!(
        "{in_a_group} --scheme bfv, with no --kappa, --gamma or --circuit. For a trial on data that need no secrecy, add --insecure"
    )
}
