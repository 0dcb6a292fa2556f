//! Joining shards into the sweep that one run would have given.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::Manifest;
use super::results::{header, parse_row};
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, read_bytes};
use crate::sweep::{Grid, Point, Shard};

/// A message lists at most so many shards or points.
const LISTED: usize = 10;

struct Part<'a> {
    path: &'a Path,
    manifest: Manifest,
    shard: Shard,
    /// Each with its line.
    rows: Vec<(usize, Point)>,
}

/// The manifest of the whole sweep, still to be completed, and its points in order.
pub fn merge(paths: &[PathBuf]) -> Result<(Manifest, Vec<Point>)> {
    let parts = paths.iter().map(|path| Part::read(path)).collect::<Result<Vec<_>>>()?;
    let first = parts.first().ok_or_else(|| input!("name the shards' CSV files"))?;
    for part in &parts[1..] {
        let mut differences = first.manifest.differences(&part.manifest);
        differences.extend((first.shard.count != part.shard.count).then_some("number of shards"));
        let (one, other) = (first.path.display(), part.path.display());
        require!(
            differences.is_empty(),
            "{one} and {other} are not shards of one sweep: they differ in {}",
            differences.join(", ")
        );
    }
    // A shard given twice counts once.
    let distinct: BTreeMap<_, _> = parts.iter().map(|part| (part.shard.index, part)).collect();
    let absent = (1..=first.shard.count).filter(|index| !distinct.contains_key(index));
    if let Some(absent) = listing(absent, |index| Shard { index, ..first.shard }.to_string()) {
        return Err(input!("missing shards: {absent}; run each with --shard, and merge again"));
    }

    let points = gather(&parts, &first.manifest.settings.grid, first.shard)?;
    for part in &parts {
        part.check_unchanged()?;
    }
    let mut manifest = first.manifest.clone();
    (manifest.settings.shard, manifest.timings) = (None, Default::default());
    let backends: BTreeSet<_> = parts.iter().map(|part| part.manifest.backend.as_str()).collect();
    manifest.backend = Vec::from_iter(backends).join("+");
    for timings in distinct.values().map(|part| &part.manifest.timings) {
        manifest.timings.wall_seconds += timings.wall_seconds;
        manifest.timings.resumed_points = manifest.timings.resumed_points.saturating_add(timings.resumed_points);
        for (phase, seconds) in &timings.phase_seconds {
            *manifest.timings.phase_seconds.entry(phase.clone()).or_default() += seconds;
        }
    }
    Ok((manifest, points))
}

/// Every point of the grid, once.
fn gather(parts: &[Part], grid: &Grid, shard: Shard) -> Result<Vec<Point>> {
    let mut found = BTreeMap::new();
    for (path, (line, point)) in parts.iter().flat_map(|part| part.rows.iter().map(|row| (part.path.display(), row))) {
        let Point { kappa, gamma, .. } = point;
        let index = grid
            .index(*kappa, gamma)
            .ok_or_else(|| input!("{path}: line {line}: κ = {kappa}, γ = {gamma} is not in the grid"))?;
        match found.entry(index) {
            Entry::Vacant(entry) => drop(entry.insert((point, path, line))),
            Entry::Occupied(entry) => {
                let (earlier, other, other_line) = entry.get();
                require!(
                    *earlier == point,
                    "κ = {kappa}, γ = {gamma} is in conflict: {other} line {other_line} and {path} line {line} differ"
                );
            }
        }
    }
    let describe = |index: usize| {
        format!("κ = {}, γ = {} (shard {})", grid.kappa_of(index), grid.gamma_of(index), shard.owner_of(index))
    };
    if let Some(absent) = listing((0..grid.size()).filter(|index| !found.contains_key(index)), describe) {
        return Err(input!("missing points: {absent}; run their shards again"));
    }
    Ok(found.into_values().map(|(point, ..)| point.clone()).collect())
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
        let manifest = Manifest::read(&path.with_extension("json"))?;
        let wrong =
            |line| input!("{}: line {line}: this is not as the shard was written; run the shard again", path.display());
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        lines.next().filter(|(line, _)| line.replace(';', ",") == header(manifest.order)).ok_or_else(|| wrong(1))?;
        let rows = lines.map(|(row, line)| Ok((line, parse_row(row, manifest.order).ok_or_else(|| wrong(line))?)));
        Ok(Self {
            path,
            rows: rows.collect::<Result<_>>()?,
            shard: manifest.settings.shard.unwrap_or(Shard::WHOLE),
            manifest,
        })
    }

    /// The order of the rows and the line ends may have changed, but no value.
    fn check_unchanged(&self) -> Result<()> {
        let mut points: Vec<_> = self.rows.iter().map(|(_, point)| point.clone()).collect();
        points.sort_by(|a, b| (a.kappa, &a.gamma).cmp(&(b.kappa, &b.gamma)));
        points.dedup();
        let csv = self.manifest.settings.csv_style.table(self.manifest.order, &points);
        require!(
            crate::digest::digest(csv) == self.manifest.csv_sha256,
            "{} is in conflict with its manifest: a value has changed since it was written; run shard {} again",
            self.path.display(),
            self.shard
        );
        Ok(())
    }
}
