//! Joining shards into the sweep that one run would have given.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::sweep::rows::{names, parse_row, table};
use super::{SweepManifest, Timings};
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, read_bytes};
use crate::sweep::{Grid, Point, Shard};

/// A message lists at most so many shards or points.
const LISTED: usize = 10;

struct Part<'a> {
    path: &'a Path,
    manifest: SweepManifest,
    shard: Shard,
    rows: Vec<PlacedPoint<'a>>,
}

/// A point, and where it stands.
struct PlacedPoint<'a> {
    point: Point,
    path: &'a Path,
    line: usize,
}

/// The manifest of the whole sweep, still to be completed, and its points in order.
pub fn merge(paths: &[PathBuf]) -> Result<(SweepManifest, Vec<Point>)> {
    let parts = paths.iter().map(|path| Part::read(path)).collect::<Result<Vec<_>>>()?;
    let (first, others) = parts.split_first().ok_or_else(|| input!("name the shards' CSV files"))?;
    for other in others {
        first.check_same_sweep(other)?;
    }
    // A shard given twice counts once.
    let distinct: BTreeMap<_, _> = parts.iter().map(|part| (part.shard.index, part)).collect();
    check_all_shards(first.shard, parts.iter().map(|part| part.shard))?;

    let points = gather(&parts, &first.manifest.settings.grid, first.shard)?;
    for part in &parts {
        part.check_unchanged()?;
    }
    let backends: BTreeSet<_> = parts.iter().map(|part| part.manifest.backend.as_str()).collect();
    let mut manifest = first.manifest.clone();
    manifest.settings.shard = None;
    manifest.backend = Vec::from_iter(backends).join("+");
    manifest.timings = total_time(distinct.values().map(|part| &part.manifest.timings));
    Ok((manifest, points))
}

/// `any` says how many there must be.
pub(super) fn check_all_shards(any: Shard, given: impl Iterator<Item = Shard>) -> Result<()> {
    let given: BTreeSet<_> = given.map(|shard| shard.index).collect();
    let absent = (1..=any.count).filter(|index| !given.contains(index));
    match listing(absent, |index| Shard { index, ..any }.to_string()) {
        Some(absent) => Err(input!("missing shards: {absent}; run each with --shard, and merge again")),
        None => Ok(()),
    }
}

pub(super) fn check_no_differences([first, second]: [&Path; 2], whole: &str, differences: Vec<&str>) -> Result<()> {
    require!(
        differences.is_empty(),
        "{} and {} are not shards of one {whole}: they differ in {}",
        first.display(),
        second.display(),
        differences.join(", ")
    );
    Ok(())
}

fn total_time<'a>(shards: impl Iterator<Item = &'a Timings>) -> Timings {
    let mut total = Timings::default();
    for timings in shards {
        total.wall_seconds += timings.wall_seconds;
        total.resumed_points = total.resumed_points.saturating_add(timings.resumed_points);
        for (phase, seconds) in &timings.phase_seconds {
            *total.phase_seconds.entry(phase.clone()).or_default() += seconds;
        }
    }
    total
}

/// Every point of the grid, once.
fn gather(parts: &[Part], grid: &Grid, shard: Shard) -> Result<Vec<Point>> {
    let mut found = BTreeMap::new();
    for row in parts.iter().flat_map(|part| &part.rows) {
        let Point { kappa, gamma, .. } = &row.point;
        let path = row.path.display();
        let line = row.line;
        let outside = || input!("{path}: line {line}: κ = {kappa}, γ = {gamma} is not in the grid");
        let earlier = *found.entry(grid.index(*kappa, gamma).ok_or_else(outside)?).or_insert(row);
        require!(
            std::ptr::eq(earlier, row) || earlier.point == row.point,
            "κ = {kappa}, γ = {gamma} is in conflict: {} line {} and {path} line {line} differ",
            earlier.path.display(),
            earlier.line
        );
    }
    let describe = |index: usize| {
        format!("κ = {}, γ = {} (shard {})", grid.kappa_of(index), grid.gamma_of(index), shard.owner_of(index))
    };
    if let Some(absent) = listing((0..grid.size()).filter(|index| !found.contains_key(index)), describe) {
        return Err(input!("missing points: {absent}; run their shards again"));
    }
    Ok(found.into_values().map(|row| row.point.clone()).collect())
}

fn listing(mut items: impl Iterator<Item = usize>, describe: impl Fn(usize) -> String) -> Option<String> {
    let listed = items.by_ref().take(LISTED).map(describe).reduce(|list, item| format!("{list}; {item}"))?;
    Some(match items.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    })
}

impl<'a> Part<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let text = read_bytes(path, MAX_RESULT_BYTES)
            .and_then(|bytes| decode(&bytes))
            .map_err(|error| error.at(path.display()))?;
        let manifest = SweepManifest::read(&path.with_extension("json"))?;
        let wrong =
            |line| input!("{}: line {line}: this is not as the shard was written; run the shard again", path.display());
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        lines
            .next()
            .filter(|(line, _)| line.replace(';', ",") == names(manifest.order).join(","))
            .ok_or_else(|| wrong(1))?;
        let mut rows = Vec::new();
        for (text, line) in lines {
            let point = parse_row(text, manifest.order).ok_or_else(|| wrong(line))?;
            rows.push(PlacedPoint { point, path, line });
        }
        Ok(Self { path, rows, shard: manifest.settings.shard.unwrap_or(Shard::WHOLE), manifest })
    }

    fn check_same_sweep(&self, other: &Self) -> Result<()> {
        let mut differences = self.manifest.differences(&other.manifest);
        if self.shard.count != other.shard.count {
            differences.push("number of shards");
        }
        check_no_differences([self.path, other.path], "sweep", differences)
    }

    /// The order of the rows and the line ends may have changed, but no value.
    fn check_unchanged(&self) -> Result<()> {
        let mut points: Vec<_> = self.rows.iter().map(|row| row.point.clone()).collect();
        points.sort_by(|a, b| (a.kappa, &a.gamma).cmp(&(b.kappa, &b.gamma)));
        points.dedup();
        let csv = table(self.manifest.settings.csv_style, self.manifest.order, &points);
        require!(
            crate::digest::digest(csv) == self.manifest.csv_sha256,
            "{} is in conflict with its manifest: a value has changed since it was written; run shard {} again",
            self.path.display(),
            self.shard
        );
        Ok(())
    }
}
