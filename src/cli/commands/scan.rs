//! `cfrit-sweep scan [SWEEP.toml]... --vary KEY=VALUES`: a row for each case.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;

use super::running::{tell_of_journal, with_resume_hint};
use super::scan_publish::{self, Publication};
use crate::cli::flags::GridArgs;
use crate::cli::flags::arguments;
use crate::cli::flags::{AxisArgs, OutputArgs, ResultArgs, RunArgs, SettingArgs, one_of};
use crate::cli::flags::{Destination, Invocation, foreign_setting};
use crate::cli::report::scan_report;
use crate::cli::terminal::bar::Bar;
use crate::cli::terminal::{console, interrupt, shell, waiting};
use crate::crypto::{Progress, StandardGroup};
use crate::digest::digest;
use crate::error::{Result, input};
use crate::experiment::{Overrides, Purpose};
use crate::input::{SweepFile, comma_warning};
use crate::scan::{Remark, Scan};
use crate::store::{Journal, Needs, ScanManifest, ScanOutput, ScanRow, ScanSettings, ScanTable, ShardOfScan};
use crate::sweep::Shard;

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
    let RunArgs { engine, backend, shard, .. } = args.run;
    let flags = Overrides {
        engine,
        backend,
        group: args.group,
        no_plots: args.results.no_plots,
        grid: args.grid.keys(),
        ..args.settings.overrides(Purpose::Scan)
    };
    let first = Invocation::open(paths.first().map(PathBuf::as_path), &flags)?;
    let engine = first.request.settings().engine;
    let flags = flags.running_as(first.file());
    let files = match &paths[..] {
        [] => vec![SweepFile::open(None)?],
        paths => paths.iter().map(|path| SweepFile::open(Some(path))).collect::<Result<_>>()?,
    };
    let scan = Scan::new(files, &args.vary, flags)?;

    let mut destination = first.destination(&args.output)?;
    args.axis.apply(&mut destination.figures);
    let settings = ScanSettings {
        name: destination.name.clone(),
        csv_style: first.csv_style(args.results.csv_style),
        no_plots: first.request.settings().no_plots,
        grid: first.request.settings().grid.clone(),
        share: args.share,
    };
    args.grid.warn_of(&settings.grid);
    args.check_values(&scan)?;
    let remarks = args.remarks(&scan);
    remarks.iter().for_each(|remark| console::warn(&remark.text));

    let output = args.output_of(&destination, shard);
    let is_drawn = !settings.no_plots && shard.is_none();
    output.check_no_sweeps(scan.varies_only_data())?;
    let cases: Vec<_> = shard.unwrap_or(Shard::WHOLE).rows(scan.count()).collect();
    if args.run.dry_run {
        output.rows.check_writable(Needs { results: true, figures: is_drawn })?;
        let seconds = waiting::stage("Estimating the time", 0, |_| scan.estimate_seconds(&cases));
        let finished = args.finished_shards(&scan, &destination);
        return console::print(scan_report::of_plan(
            &scan,
            engine,
            seconds,
            &finished,
            &output,
            &remarks,
            args.results.json,
        ));
    }

    let _lock = scan_publish::claim(&output, is_drawn)?;
    let run_id = digest(format!("{} {}", scan.id(), shard.unwrap_or(Shard::WHOLE)));
    let (journal, mut recovered) = Journal::of_scan(&output.rows, run_id, args.run.fresh)?;
    recovered.done.retain(|_, row| scan.is_done_in(row));
    tell_of_journal(&journal, &recovered, cases.len(), "cases");
    interrupt::set_resumable(true);
    let table = compute(&scan, &cases, recovered.done, &journal, args.run.progress).map_err(with_resume_hint)?;

    let mut manifest = ScanManifest::new(arguments::to_repeat(), engine, destination.figures.keys());
    manifest.shard = shard.map(|shard| ShardOfScan {
        shard,
        scan_id: scan.id(),
        cases: scan.count(),
        settings: settings.clone(),
        sources: scan.sources(),
        axes: table.axes.clone(),
        rows: table.rows.clone(),
    });
    let publication = Publication { scan: Ok(&scan), output: &output, settings: &settings, remarks };
    let finished = publication.publish(manifest, table).map_err(with_resume_hint)?;
    interrupt::set_resumable(false);
    journal.remove()?;
    finished.report(&output, args.results.json, args.settings.report.detail())
}

impl ScanArgs {
    fn output_of(&self, destination: &Destination, shard: Option<Shard>) -> ScanOutput {
        let mut whole = destination.output(None);
        whole.keep_timings = self.run.keep_timings;
        ScanOutput::new(whole, shard)
    }

    /// A dry run refuses any value that is wrong. A real one gives such a case a row, unless all are such.
    fn check_values(&self, scan: &Scan) -> Result<()> {
        for (key, values) in self.vary.iter().filter_map(|flag| flag.split_once('=')) {
            // Lengths and seeds are often lists such as 100,200,500.
            let may_be_decimal = values.contains(['e', 'E']) || values.starts_with("0,");
            if let Some(warning) = comma_warning(values).filter(|_| may_be_decimal) {
                console::warn(format_args!("--vary {key}: {warning}"));
            }
        }
        let cases = (0..scan.count()).into_par_iter();
        if self.run.dry_run {
            return cases.find_map_first(|case| scan.check(case).err()).map_or(Ok(()), Err);
        }
        if cases.any(|case| scan.check(case).is_ok()) { Ok(()) } else { scan.check(0) }
    }

    /// What the keys and the flags show.
    fn remarks(&self, scan: &Scan) -> Vec<Remark> {
        let mut remarks = scan.remarks();
        let mut requests = (0..scan.count()).filter_map(|case| scan.request(case).ok());
        if let Some(first) = requests.next() {
            let mut foreign = first.settings().foreign.clone();
            while !foreign.is_empty()
                && let Some(request) = requests.next()
            {
                foreign.retain(|name| request.settings().foreign.contains(name));
            }
            remarks
                .extend(foreign.into_iter().map(|name| Remark::idle(foreign_setting(name, first.settings().scheme))));
        }
        if !scan.varies_only_data() && (self.share.is_some() || !self.grid.keys().is_empty()) {
            remarks.push(scan_publish::no_use_for_a_grid());
        }
        remarks
    }

    /// If this run is a shard: the numbers of all those whose results are there already.
    fn finished_shards(&self, scan: &Scan, destination: &Destination) -> Vec<String> {
        let Some(Shard { count, .. }) = self.run.shard else { return Vec::new() };
        let id = scan.id();
        let is_finished = |&index: &usize| {
            let stored =
                self.output_of(destination, Some(Shard { index, count })).stored().and_then(|stored| stored.shard);
            stored.is_some_and(|shard| shard.scan_id == id && shard.rows.iter().all(|row| scan.is_done_in(row)))
        };
        (1..=count).filter(is_finished).map(|index| index.to_string()).collect()
    }
}

/// Runs the cases that are not done, and returns them all in order.
fn compute(
    scan: &Scan,
    cases: &[usize],
    mut done: BTreeMap<usize, ScanRow>,
    journal: &Journal,
    has_progress_lines: bool,
) -> Result<ScanTable> {
    let missing: Vec<_> = cases.iter().copied().filter(|case| !done.contains_key(case)).collect();
    let bar = Bar::of_cases(missing.len()).with_lines(has_progress_lines, "cases");
    let rows = scan.run_cases(&missing, |row| {
        bar.advanced(1);
        bar.point_done(0);
        journal.append_case(row)
    })?;
    done.extend(rows.into_iter().map(|row| (row.case, row)));
    Ok(ScanTable { axes: scan.axes.clone(), rows: done.into_values().collect() })
}
