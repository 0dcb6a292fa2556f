//! `cfrit-sweep scan [SWEEP.toml]... --vary KEY=VALUES`: a row for each case.

use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use super::driving;
use crate::cli::flags::{
    AxisArgs, GridArgs, Invocation, OutputArgs, ResultArgs, RunArgs, SettingArgs, arguments, comma_warning,
    foreign_setting, one_of,
};
use crate::cli::report::{files, scan_report};
use crate::cli::terminal::{console, shell};
use crate::crypto::StandardGroup;
use crate::error::{Result, input};
use crate::experiment::{Overrides, Purpose};
use crate::input::{GridKeys, SweepFile};
use crate::run::{ScanWork, Work, finished_shards};
use crate::scan::Scan;
use crate::store::{Remark, ResultKind, ScanManifest, ScanSettings, ScanTable};

#[derive(Args)]
#[command(mut_arg("view", |view| view.hide(true)))]
pub struct ScanArgs {
    /// Sweep files, of which each is a case; the first names the results [default: the paper's example]
    #[arg(value_name = "SWEEP.toml")]
    files: Vec<PathBuf>,
    /// A dotted key, and a list, a range such as 1..200 or a wildcard; several give every combination
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// For many records: also give the least pair of the grid that is usable on this share of them, such as 0.95
    #[arg(long, value_parser = parse_share, allow_negative_numbers = true)]
    share: Option<f64>,
    /// Encrypt each case in this RFC 7919 group, in place of its certified κ
    #[arg(long, value_parser = one_of(StandardGroup::ALL, StandardGroup::word))]
    group: Option<StandardGroup>,
    #[command(flatten)]
    settings: SettingArgs,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    axis: AxisArgs,
    #[command(flatten)]
    results: ResultArgs,
}

fn parse_share(text: &str) -> Result<f64> {
    let share = text.trim().parse().ok().filter(|&share| 0.0 < share && share <= 1.0);
    share.ok_or_else(|| input!("a share is a number above 0 and up to 1, such as 0.95; not {text:?}"))
}

pub fn run(args: ScanArgs) -> Result<()> {
    // The first file says how to run and where to write. Each file's own keys make its cases.
    let paths = shell::expand_wildcards(&args.files)?;
    let RunArgs { engine, machine, shard, dry_run, .. } = args.run;
    let ResultArgs { no_plots, json, .. } = args.results;
    let of_problem = args.settings.overrides(Purpose::Scan);
    let flags = Overrides {
        engine,
        backend: machine.backend,
        no_plots,
        group: args.group,
        grid: args.grid.keys(),
        ..of_problem
    };
    let first = Invocation::open(paths.first().map(PathBuf::as_path), &flags)?;
    let of_first = first.request.settings();
    let files = match &paths[..] {
        [] => vec![SweepFile::open(None)?],
        paths => paths.iter().map(|path| SweepFile::open(Some(path))).collect::<Result<_>>()?,
    };
    let mut scan = Scan::new(files, &args.vary, flags.running_as(first.file()))?;
    scan.outline.asks_for_shares |= args.share.is_some();
    scan.outline.remarks.splice(..0, args.remarks_on_typing(&of_first.grid));
    let unused = check_values(&scan, dry_run)?;
    scan.outline.remarks.extend(unused);

    let mut destination = first.destination(&args.output)?;
    args.axis.apply(&mut destination.figures);
    for column in [&destination.figures.x, &destination.figures.y].into_iter().flatten() {
        ScanTable::check_column(&scan.axes, column)?;
    }
    let manifest = ScanManifest::new(arguments::to_repeat(), of_first.engine, destination.figures.keys());
    let settings = ScanSettings {
        name: destination.name.clone(),
        csv_style: first.csv_style(args.results.csv_style),
        no_plots: of_first.no_plots,
        grid: of_first.grid.clone(),
        share: args.share,
    };
    let mut work = ScanWork { scan, manifest, settings, keeps_timings: args.run.keep_timings };
    let remarks = work.remarks();
    scan_report::warn_of(&remarks);

    // Find out before any long work whether the tables can be made and written. Only the merge makes a shard's share table.
    let whole = destination.output(ResultKind::Scan.facts().files);
    let output = shard.map_or(whole.clone(), |shard| whole.of_shard(shard));
    let memory = driving::estimating(|| work.scan.memory_for_shares(&work.settings.grid))?;
    files::beyond_excel(memory.points).iter().for_each(console::warn);
    whole.check_free_for(ResultKind::Scan, work.needs())?;
    match shard {
        Some(shard) => work.restrict_to(shard),
        None => driving::check_memory(memory)?,
    }
    let _lock = driving::claim(&output, ResultKind::Scan, work.needs(), dry_run)?;

    if dry_run {
        let seconds = driving::estimating(|| work.scan.estimate_seconds(&work.numbers()));
        if json {
            return console::print_json(scan_report::plan_as_json(&work, seconds, &output));
        }
        let files = files::planned(&output, &finished_shards(&work, &whole));
        return console::print(scan_report::of_plan(&work, seconds, files));
    }
    let finished = driving::finish(driving::resume(work, &output, args.run.fresh)?, machine.progress)?;
    scan_report::warn_of(&finished.remarks[remarks.len()..]);
    finished.report(&output, json, args.settings.report.detail())
}

impl ScanArgs {
    fn remarks_on_typing(&self, grid: &GridKeys) -> Vec<Remark> {
        let mut warnings = self.grid.warnings(grid);
        for (key, values) in self.vary.iter().filter_map(|flag| flag.split_once('=')) {
            // Lengths and seeds are often lists such as 100,200,500.
            let may_be_decimal = values.contains(['e', 'E']) || values.starts_with("0,");
            if let Some(warning) = comma_warning(values).filter(|_| may_be_decimal) {
                warnings.push(format!("--vary {key}: {warning}"));
            }
        }
        warnings.into_iter().map(|text| Remark { kind: None, text }).collect()
    }
}

/// A dry run refuses any value that is wrong. A real one gives such a case a row, unless all are such.
///
/// It returns a remark for each setting that no case has a use for.
fn check_values(scan: &Scan, is_dry: bool) -> Result<Vec<Remark>> {
    let unused_in = |case| {
        let request = scan.checked(case)?;
        let settings = request.settings();
        Ok(settings.foreign.iter().map(|name| foreign_setting(name, settings.scheme)).collect::<Vec<_>>())
    };
    let mut checked: Vec<Result<_>> = (0..scan.count()).into_par_iter().map(unused_in).collect();
    if !is_dry && checked.iter().any(Result::is_ok) {
        checked.retain(Result::is_ok);
    }
    let unused = checked.into_iter().collect::<Result<Vec<_>>>()?;
    let in_all = unused[0].iter().filter(|warning| unused.iter().all(|of_case| of_case.contains(warning)));
    Ok(in_all.cloned().map(Remark::idle).collect())
}
