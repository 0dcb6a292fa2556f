//! Joining the shards of a scan into the rows that one run would have given.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::merge::{check_all_shards, check_no_differences};
use super::{ScanManifest, ScanTable, ShardOfScan};
use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, read_bytes};

struct Part<'a> {
    path: &'a Path,
    manifest: ScanManifest,
    shard: ShardOfScan,
}

/// The manifest of the whole scan, still to be completed, what its first shard says of it, and all the rows.
pub fn merge_scan(paths: &[PathBuf]) -> Result<(ScanManifest, ShardOfScan, ScanTable)> {
    let mut parts = paths.iter().map(|path| Part::read(path)).collect::<Result<Vec<_>>>()?;
    let first = parts.first().ok_or_else(|| input!("name the shards' CSV files"))?;
    for other in &parts[1..] {
        check_no_differences([first.path, other.path], "scan", first.differences(other))?;
    }
    check_all_shards(first.shard.shard, parts.iter().map(|part| part.shard.shard))?;

    // A shard given twice counts once.
    let rows: BTreeMap<_, _> =
        parts.iter().flat_map(|part| &part.shard.rows).map(|row| (row.case, row.clone())).collect();
    let table = ScanTable { axes: first.shard.axes.clone(), rows: rows.into_values().collect() };
    let Part { manifest, shard, .. } = parts.swap_remove(0);
    Ok((ScanManifest::new(manifest.command, manifest.engine, manifest.figures), shard, table))
}

impl<'a> Part<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let name = path.display();
        let csv = read_bytes(path, MAX_RESULT_BYTES).map_err(|error| error.at(&name))?;
        let mut manifest = ScanManifest::read(&path.with_extension("json"))?;
        let shard = manifest.shard.take().ok_or_else(|| input!("{name} is a whole scan, and no shard of one"))?;
        let table = ScanTable { axes: shard.axes.clone(), rows: shard.rows.clone() };
        let has_its_cases = shard.rows.iter().map(|row| row.case).eq(shard.shard.rows(shard.cases))
            && shard.rows.iter().all(|row| row.labels.len() == shard.axes.len());
        let style = shard.settings.csv_style;
        let expected =
            if manifest.is_of_shard_with_verdicts() { table.csv(style) } else { table.csv_without_verdicts(style) };
        // Its line ends may have changed on the way, but no value.
        let found = String::from_utf8_lossy(&csv).replace("\r\n", "\n");
        require!(
            has_its_cases
                && digest(&found) == manifest.csv_sha256
                && found.replace('\'', "") == expected.replace('\'', ""),
            "{name} is in conflict with its manifest: a value has changed since it was written; run shard {} again",
            shard.shard
        );
        Ok(Self { path, manifest, shard })
    }

    fn differences(&self, other: &Self) -> Vec<&'static str> {
        let identity = |ShardOfScan { scan_id, cases, axes, shard, settings, .. }: &ShardOfScan| {
            [
                ("sweep files, varied values or settings", json!([scan_id, cases, axes])),
                ("number of shards", json!(shard.count)),
                ("grid", json!(settings.grid)),
                ("share", json!(settings.share)),
            ]
        };
        let both = identity(&self.shard).into_iter().zip(identity(&other.shard));
        both.filter(|(own, other)| own != other).map(|((name, _), _)| name).collect()
    }
}
