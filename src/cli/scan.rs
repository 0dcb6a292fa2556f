//! `cfrit-sweep scan [SWEEP.toml]... --vary KEY=VALUES`: a row for each case.

use std::path::PathBuf;

use clap::Args;

use super::bar::Bar;
use super::flags::{OutputArgs, ResultArgs, SettingArgs, one_of};
use super::grid_flags::GridArgs;
use super::invocation::{BUILT_IN, Invocation};
use super::scan_report::{self, Finished};
use super::{arguments, console, publish, shell, waiting};
use crate::crypto::Progress;
use crate::error::{Error, Result};
use crate::experiment::Overrides;
use crate::input::{GridKeys, SweepFile, comma_warning};
use crate::modular::Backend;
use crate::plot::{FigureOptions, scan_figures, share_figures};
use crate::scan::{Columns, Records, Scan, shares_csv};
use crate::store::{CsvStyle, Figure, Needs, ScanFiles};
use crate::sweep::Engine;

#[derive(Args)]
#[command(mut_arg("view", |view| view.hide(true)))]
pub struct ScanArgs {
    /// Sweep files, of which each is a case; the first names the results [default: the paper's example]
    #[arg(value_name = "SWEEP.toml")]
    files: Vec<PathBuf>,
    /// A dotted key, and a list, a range such as 1..200 or a wildcard; several give every combination
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    #[command(flatten)]
    settings: SettingArgs,
    #[command(flatten)]
    grid: GridArgs,

    /// Encrypt each case, or predict the same rows [default: encrypted]
    #[arg(long, value_parser = one_of(Engine::ALL, Engine::word), help_heading = "Run")]
    engine: Option<Engine>,
    /// ElGamal's modular arithmetic [default: auto]
    #[arg(long, value_parser = one_of(Backend::ALL, Backend::word), help_heading = "Run")]
    backend: Option<Backend>,
    /// Count the cases and estimate the time, but run and write nothing
    #[arg(long, help_heading = "Run")]
    dry_run: bool,
    /// If the run repeats the earlier results, keep their seconds, so that no file changes
    #[arg(long, help_heading = "Run")]
    keep_timings: bool,
    /// Report progress on stderr as a line a second, for a log or another program
    #[arg(long, help_heading = "Run")]
    progress: bool,

    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    results: ResultArgs,
}

pub fn run(args: ScanArgs) -> Result<()> {
    // The first file says how to run and where to write. Each file's own keys make its cases.
    let paths = shell::expand_wildcards(&args.files)?;
    if paths.is_empty() {
        console::note(BUILT_IN);
    }
    let open_first = || SweepFile::open(paths.first().map(PathBuf::as_path));
    let overrides = Overrides { backend: args.backend, engine: args.engine, ..args.settings.overrides() };
    let mut first = Invocation::of_file(open_first()?, overrides, args.settings.threads)?.resolving_backend()?;
    let grid_keys = args.grid.keys(&mut first.request.file)?;
    let engine = first.request.setup.engine;
    let others = paths.iter().skip(1).map(|path| SweepFile::open(Some(path)));
    let files = std::iter::once(open_first()).chain(others).collect::<Result<_>>()?;
    let overrides = Overrides { engine: Some(engine), backend: Some(first.request.setup.backend), ..overrides };
    let scan = Scan::new(files, &args.vary, overrides)?;
    for (key, values) in args.vary.iter().filter_map(|flag| flag.split_once('=')) {
        // Lengths and seeds are often lists such as 100,200,500.
        if let Some(warning) = comma_warning(values).filter(|_| values.contains(['e', 'E']) || values.starts_with("0,"))
        {
            console::warn(format_args!("--vary {key}: {warning}"));
        }
    }

    let destination = first.destination(&args.output)?;
    let mut output = destination.output(None);
    output.keep_timings = args.keep_timings;
    let is_drawn = !args.results.no_plots && !first.file().keys.no_plots;
    if args.dry_run {
        output.of_scan().check_writable(Needs { results: true, figures: is_drawn })?;
        let seconds = waiting::stage("Estimating the time", 0, |_| scan.estimate_seconds());
        return console::print(scan_report::of_plan(&scan, engine, seconds, &output, args.results.json));
    }
    let _lock = publish::claim(&output.of_scan(), is_drawn)?;

    let finished = compute(&scan, &grid_keys, args.progress)?;
    let review = finished.review();
    console::show_doubts(&review, false)?;
    let figures = if is_drawn { figures(&finished, &destination.figures)? } else { Vec::new() };
    let written = output.write_scan(files_of(&finished, engine, first.csv_style(args.results.csv_style))?, &figures)?;
    let listing = publish::listing(&written);
    if args.results.json {
        console::print_json(console::reviewed(finished.as_json(engine, &output, &written), &review))?;
    } else {
        console::print(format_args!("{}\n\n{listing}", finished.as_text(args.settings.report.detail())))?;
    }
    finished.failure().map_or(Ok(()), |text| Err(Error::Failed(text)))
}

fn compute<'a>(scan: &'a Scan, grid_keys: &GridKeys, has_progress_lines: bool) -> Result<Finished<'a>> {
    let bar = Bar::of_cases(scan.count()).with_lines(has_progress_lines, "cases");
    let rows = scan.rows(|| {
        bar.advanced(1);
        bar.point_done(0);
    })?;
    drop(bar);
    let compare = |records: Records| {
        let common = records.common()?;
        records.shares(&common, grid_keys).map(|shares| (common, shares))
    };
    let shared = waiting::stage("Mapping the records", 0, |_| Records::of(scan, &rows).map(compare).transpose())?;
    Ok(Finished { scan, rows, shared })
}

fn figures(Finished { scan, rows, shared }: &Finished, options: &FigureOptions) -> Result<Vec<Figure>> {
    let mut figures = scan_figures(scan, rows, options)?;
    if let Some((common, shares)) = shared {
        figures.extend(share_figures(shares, common, options)?);
    }
    Ok(figures)
}

fn files_of(Finished { scan, rows, shared }: &Finished, engine: Engine, style: CsvStyle) -> Result<ScanFiles> {
    let columns = Columns::new(scan, rows);
    let untimed = columns.csv(style, Some("seconds"))?;
    let shares = shared.as_ref().map(|(_, shares)| shares_csv(shares, style)).transpose()?;
    Ok(ScanFiles::new(arguments::to_repeat(), engine, columns.csv(style, None)?, &untimed, shares))
}
