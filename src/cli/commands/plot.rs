//! `cfrit-sweep plot RESULTS.csv`: draw the figures again.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::flags::{AxisArgs, OutputArgs, invocation};
use crate::cli::report::{files, summary};
use crate::cli::terminal::console;
use crate::error::{Result, input, require};
use crate::input::Name;
use crate::plot::{boundary_figures, scan_figures, sweep_figures};
use crate::store::{
    BoundaryManifest, Figure, Manifest, Needs, Output, PlottedBin, ResultKind, SavedScan, ScanManifest, ShareTable,
    SweepManifest, read_points,
};

#[derive(Args)]
pub struct PlotArgs {
    /// The table of a sweep, a scan or a boundary, which a spreadsheet may have saved again
    #[arg(value_name = "RESULTS.csv")]
    results: PathBuf,
    /// Their manifest [default: the .json file of the same name]
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// The sheet to read, if the results are in a workbook that has several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    axis: AxisArgs,
}

pub fn run(args: PlotArgs) -> Result<()> {
    invocation::start_threads(None)?;
    std::fs::metadata(&args.results).map_err(|error| input!("{}: cannot read it: {error}", args.results.display()))?;
    let path = args.manifest.clone().unwrap_or_else(|| args.results.with_extension("json"));
    require!(
        path.exists(),
        "there is no manifest {}; name the one that the sweep wrote with --manifest",
        path.display()
    );
    match ResultKind::of_manifest(&path) {
        Some(ResultKind::Scan) => of_scan(&path, &args),
        Some(ResultKind::Boundary) => of_boundary(&path, &args),
        _ => of_sweep(&path, &args),
    }
}

fn of_scan(path: &Path, args: &PlotArgs) -> Result<()> {
    let mut manifest = ScanManifest::read(path)?;
    manifest.figures = args.output.over_stored(&manifest.figures, &args.axis, ResultKind::Scan)?;
    let rows = SavedScan::read(&args.results, &manifest, args.sheet.clone())?;
    let mut shares = None;
    if manifest.has_shares() {
        match ShareTable::read(&ResultKind::Scan.table_beside(path, 1)) {
            Ok(table) => shares = Some(table),
            Err(error) => console::warn(format_args!("the map of the records is not drawn: {error}")),
        }
    }
    args.draw(&manifest, rows.cases.len(), manifest.cases, || scan_figures(&manifest, &rows, shares.as_ref()))
}

fn of_sweep(path: &Path, args: &PlotArgs) -> Result<()> {
    let mut manifest = SweepManifest::read(path)?;
    manifest.settings.figures = args.output.over_stored(&manifest.settings.figures, &args.axis, ResultKind::Sweep)?;
    let points = read_points(&args.results, &manifest, args.sheet.clone())?;
    let figures = || sweep_figures(&manifest, &points, &summary::for_page(&manifest, &points));
    args.draw(&manifest, points.len(), manifest.settings.grid.size(), figures)
}

fn of_boundary(path: &Path, args: &PlotArgs) -> Result<()> {
    let mut manifest = BoundaryManifest::read(path)?;
    manifest.figures = args.output.over_stored(&manifest.figures, &args.axis, ResultKind::Boundary)?;
    let bins = PlottedBin::read(&args.results, args.sheet.clone())?;
    args.draw(&manifest, bins.len(), manifest.bins, || boundary_figures(&manifest, &bins))
}

impl PlotArgs {
    /// The table holds so many of the rows that there are in all.
    fn draw<M: Manifest>(
        &self,
        manifest: &M,
        held: usize,
        in_all: usize,
        figures: impl FnOnce() -> Result<Vec<Figure>>,
    ) -> Result<()> {
        let facts = M::KIND.facts();
        let table = self.results.display();
        if held < in_all {
            console::note(format_args!("{table} holds {held} of the {}'s {in_all} {}.", facts.name, facts.rows));
        }
        let name = match &self.output.name {
            Some(name) => name.clone(),
            None => M::KIND.name_in(&Name::of_file(&self.results)?.to_string()).parse()?,
        };
        let output = Output::new(self.output.out.as_deref(), name, facts.files);
        output.check_writable(Needs { tables: 0, figures: true })?;
        let figures = figures()?;
        require!(!figures.is_empty(), "{table}: every case failed, so there is nothing to draw");
        console::print(files::listing(&output.write_figures(&figures, Some(&manifest.results_id()))?))
    }
}
