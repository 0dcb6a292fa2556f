//! `cfrit-sweep plot RESULTS.csv...`: draw the figures again, or compare sweeps.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::flags::{AxisArgs, OutputArgs, invocation, warn_of_glyphs};
use crate::cli::report::{comparison, files, summary};
use crate::cli::terminal::{console, shell};
use crate::error::{Result, input, require};
use crate::input::{FigureKeys, Name};
use crate::plot::{
    Compared, FigureOptions, MAX_COMPARED, boundary_figures, comparison_figures, scan_figures, sweep_figures,
};
use crate::store::{
    BoundaryManifest, Figure, FileSet, Manifest, Needs, Output, PlottedBin, PlottedPoint, ResultKind, SavedScan,
    ScanManifest, ShareTable, SweepManifest, read_points,
};

#[derive(Args)]
pub struct PlotArgs {
    /// The table of a sweep, a scan or a boundary, which a spreadsheet may have saved again; or up to six sweeps to compare
    #[arg(value_name = "RESULTS.csv", required = true)]
    results: Vec<PathBuf>,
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
    let tables = shell::expand_wildcards(&args.results)?;
    let [table] = &tables[..] else { return compare(&tables, &args) };
    let path = args.manifest_of(table)?;
    match ResultKind::of_manifest(&path) {
        Some(ResultKind::Scan) => of_scan(table, &path, &args),
        Some(ResultKind::Boundary) => of_boundary(table, &path, &args),
        _ => of_sweep(table, &path, &args),
    }
}

fn of_scan(table: &Path, path: &Path, args: &PlotArgs) -> Result<()> {
    let mut manifest = ScanManifest::read(path)?;
    manifest.figures = args.output.over_stored(&manifest.figures, &args.axis, ResultKind::Scan)?;
    let rows = SavedScan::read(table, &manifest, args.sheet.clone())?;
    let mut shares = None;
    if manifest.has_shares() {
        match ShareTable::read(&ResultKind::Scan.table_beside(path, 1)) {
            Ok(table) => shares = Some(table),
            Err(error) => console::warn(format_args!("the map of the records is not drawn: {error}")),
        }
    }
    note_if_partial(table, ResultKind::Scan, rows.cases.len(), manifest.cases);
    args.draw(table, &manifest, || {
        scan_figures(&manifest, &rows, shares.as_ref()).map_err(|error| error.at(table.display()))
    })
}

fn of_sweep(table: &Path, path: &Path, args: &PlotArgs) -> Result<()> {
    let (mut manifest, points) = args.read_sweep(table, path)?;
    manifest.settings.figures = args.output.over_stored(&manifest.settings.figures, &args.axis, ResultKind::Sweep)?;
    args.draw(table, &manifest, || sweep_figures(&manifest, &points, &summary::for_page(&manifest, &points)))
}

fn of_boundary(table: &Path, path: &Path, args: &PlotArgs) -> Result<()> {
    let mut manifest = BoundaryManifest::read(path)?;
    manifest.figures = args.output.over_stored(&manifest.figures, &args.axis, ResultKind::Boundary)?;
    let bins = PlottedBin::read(table, args.sheet.clone())?;
    note_if_partial(table, ResultKind::Boundary, bins.len(), manifest.bins);
    args.draw(table, &manifest, || boundary_figures(&manifest, &bins))
}

/// The first sweep names the figure, and gives its format and size. Its title is its own, and is not taken.
fn compare(tables: &[PathBuf], args: &PlotArgs) -> Result<()> {
    require!(
        tables.len() <= MAX_COMPARED,
        "up to {MAX_COMPARED} sweeps can be compared, and these are {}",
        tables.len()
    );
    require!(
        args.manifest.is_none(),
        "--manifest is for one table; to compare several, put each one's manifest beside it"
    );
    let mut compared = Vec::new();
    for (table, name) in tables.iter().zip(names_of(tables)) {
        warn_of_glyphs(Some(&name), "name");
        let (manifest, points) = args.read_sweep(table, &args.manifest_of(table)?)?;
        compared.push(Compared { name, manifest, points });
    }
    let stored = FigureKeys { title: None, ..compared[0].manifest.settings.figures.clone() };
    let options = FigureOptions::stored(&args.output.over_stored(&stored, &args.axis, ResultKind::Sweep)?)?;
    let output = args.output(&tables[0], ResultKind::Sweep, FileSet::COMPARISON)?;
    let results_id: String = compared.iter().map(|one| one.manifest.results_id()).collect();
    let written = output.write_figures(&comparison_figures(&compared, &options)?, Some(&results_id))?;
    console::print(format_args!("{}\n\n{}", comparison::of_sweeps(&compared), files::listing(&written)))
}

/// Their stems or, if two of those are alike, their paths.
fn names_of(tables: &[PathBuf]) -> Vec<String> {
    let stems: BTreeSet<_> = tables.iter().map(|table| table.file_stem()).collect();
    let name = |table: &PathBuf| {
        let name = table.file_stem().filter(|_| stems.len() == tables.len()).unwrap_or(table.as_os_str());
        name.to_string_lossy().replace(char::is_control, " ")
    };
    tables.iter().map(name).collect()
}

fn note_if_partial(table: &Path, kind: ResultKind, held: usize, in_all: usize) {
    let facts = kind.facts();
    if held < in_all {
        console::note(format_args!(
            "{} holds {held} of the {}'s {in_all} {}.",
            table.display(),
            facts.name,
            facts.rows
        ));
    }
}

impl PlotArgs {
    fn manifest_of(&self, table: &Path) -> Result<PathBuf> {
        std::fs::metadata(table).map_err(|error| input!("{}: cannot read it: {error}", table.display()))?;
        let path = self.manifest.clone().unwrap_or_else(|| table.with_extension("json"));
        let cure = match self.results.len() {
            1 => "name the one that the sweep wrote with --manifest",
            _ => "copy the one that the sweep wrote to that name",
        };
        require!(path.exists(), "there is no manifest {}; {cure}", path.display());
        Ok(path)
    }

    fn read_sweep(&self, table: &Path, path: &Path) -> Result<(SweepManifest, Vec<PlottedPoint>)> {
        let manifest = SweepManifest::read(path)?;
        let points = read_points(table, &manifest, self.sheet.clone())?;
        note_if_partial(table, ResultKind::Sweep, points.len(), manifest.settings.grid.size());
        Ok((manifest, points))
    }

    fn output(&self, table: &Path, kind: ResultKind, files: FileSet) -> Result<Output> {
        let name = match &self.output.name {
            Some(name) => name.clone(),
            None => kind.name_in(&Name::of_file(table)?.to_string()).parse()?,
        };
        let output = Output::new(self.output.out.as_deref(), name, files);
        output.check_writable(Needs { tables: 0, figures: true }).map(|()| output)
    }

    fn draw<M: Manifest>(
        &self,
        table: &Path,
        manifest: &M,
        figures: impl FnOnce() -> Result<Vec<Figure>>,
    ) -> Result<()> {
        let output = self.output(table, M::KIND, M::KIND.facts().files)?;
        let figures = figures()?;
        require!(!figures.is_empty(), "{}: every case failed, so there is nothing to draw", table.display());
        console::print(files::listing(&output.write_figures(&figures, Some(&manifest.results_id()))?))
    }
}
