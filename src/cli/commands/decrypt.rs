//! `cfrit-sweep decrypt NAME.reply --key NAME.key`: the client reads the gain.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::flags::{PartyArgs, ReportArgs, invocation};
use crate::cli::report::{answer, law, trust, wording};
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::console;
use crate::crypto::Progress;
use crate::error::Result;
use crate::review::Verdict;
use crate::store::{KeyHeader, Kind, Opened};

#[derive(Args)]
pub struct DecryptArgs {
    /// What the server's evaluate wrote
    #[arg(value_name = "NAME.reply")]
    reply: PathBuf,
    /// The key that encrypt wrote [default: the .key file of the same name]
    #[arg(long, value_name = "NAME.key")]
    key: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Fail, with status 1, if there is any doubt about the gain
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    party: PartyArgs,
    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(args: DecryptArgs) -> Result<()> {
    invocation::start_threads(args.party.threads)?;
    let opened = Opened::new(&args.reply, Kind::Reply, args.party.machine.backend.unwrap_or_default().resolve()?)?;
    let bar = Bar::new(opened.parties.lengths().reply).with_lines(args.party.machine.progress, "bytes");
    let (gain, key_header) =
        opened.decrypt(&args.key.unwrap_or(args.reply.with_extension("key")), &|bytes| bar.advanced(bytes))?;
    drop(bar);
    let gain = gain.rounded();
    let KeyHeader { job: header, gamma, tolerance, review, controller, .. } = key_header;
    console::show_doubts(&review, args.strict)?;
    if args.json {
        let answer = json!({
            "gain": answer::numbers(&gain),
            "controller": law::as_json(controller.as_ref(), &gain),
            "scheme": header.scheme,
            "kappa": header.kappa,
            "gamma": gamma,
            "group": header.group,
            "tolerance": tolerance,
        });
        return console::print_json(answer::joined([answer, json!(review)]));
    }
    let pair = format!("{}, under {}", wording::pair(header.kappa, header.group, &gamma), header.scheme);
    let mut lines = vec![trust::verdict(&review), ("F_E", wording::vector(&gain)), ("pair", pair)];
    lines.extend(trust::lines(&review, args.report.detail()));
    lines.extend(law::lines(controller.as_ref(), &gain));
    let next = match review.verdict {
        Verdict::Good | Verdict::Safe => "Nothing is left to run: use it as u = Fx + v.",
        Verdict::Unchecked => "It is for u = Fx + v; check its loop before you use it.",
        Verdict::Unsafe => "It is for u = Fx + v, but do NOT use it before you have read the warnings.",
    };
    console::print(format_args!("{}\n\nThe gain is within ε = {tolerance} of F*. {next}", wording::table(lines)))
}
