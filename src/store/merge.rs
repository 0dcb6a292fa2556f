//! Joining shards into the rows that one run would have given.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::manifest::{PlacedRow, RowByRow};
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, read_bytes};
use crate::sweep::Shard;

/// A message lists at most so many shards or rows.
const LISTED: usize = 10;

pub struct Merged<M: RowByRow> {
    /// The manifest of each shard in turn, with the path of its table. There is at least one.
    pub shards: Vec<(PathBuf, M)>,
    /// Every row of the whole, in order.
    pub rows: Vec<M::Row>,
}

/// One of the files that were given. Two of them may be the same shard.
struct ShardFile<'a, M: RowByRow> {
    path: &'a Path,
    manifest: M,
    shard: Shard,
    /// How many rows all the shards have.
    in_all: usize,
    rows: Vec<PlacedRow<M::Row>>,
    is_as_written: bool,
}

pub fn merge<M: RowByRow>(paths: &[PathBuf]) -> Result<Merged<M>> {
    let files = paths.iter().map(|path| ShardFile::<M>::read(path)).collect::<Result<Vec<_>>>()?;
    let (first, others) = files.split_first().ok_or_else(|| input!("name the shards' CSV files"))?;
    for other in others {
        first.check_same_run(other)?;
    }
    let distinct: BTreeMap<_, _> = files.iter().map(|file| (file.shard.index, file)).collect();
    let absent = (1..=first.shard.count).filter(|index| !distinct.contains_key(index));
    if let Some(absent) = listing(absent, |index| Shard { index, ..first.shard }.to_string()) {
        return Err(input!("missing shards: {absent}; run each with --shard, and merge again"));
    }

    let rows = gather(&files)?;
    if let Some(ShardFile { path, shard, .. }) = files.iter().find(|file| !file.is_as_written) {
        return Err(input!(
            "{} is in conflict with its manifest: a value has changed since it was written; run shard {shard} again",
            path.display()
        ));
    }
    let shards = distinct.into_values().map(|file| (file.path.to_owned(), file.manifest.clone())).collect();
    Ok(Merged { shards, rows })
}

/// Every row, once.
fn gather<M: RowByRow>(files: &[ShardFile<M>]) -> Result<Vec<M::Row>> {
    let mut found = BTreeMap::new();
    for file in files {
        for placed in &file.rows {
            let Some((earlier_path, earlier)) = found.insert(placed.number, (file.path, placed)) else { continue };
            require!(
                M::agree(&earlier.row, &placed.row),
                "{} is in conflict: {} line {} and {} line {} differ",
                file.manifest.describe(placed.number),
                earlier_path.display(),
                earlier.line,
                file.path.display(),
                placed.line
            );
        }
    }
    let ShardFile { manifest, shard, in_all, .. } = &files[0];
    let describe = |number| format!("{} (shard {})", manifest.describe(number), shard.owner_of(number));
    if let Some(absent) = listing((0..*in_all).filter(|number| !found.contains_key(number)), describe) {
        return Err(input!("missing {}: {absent}; run their shards again", M::KIND.facts().rows));
    }
    Ok(found.into_values().map(|(_, placed)| placed.row.clone()).collect())
}

fn listing(mut items: impl Iterator<Item = usize>, describe: impl Fn(usize) -> String) -> Option<String> {
    let listed = items.by_ref().take(LISTED).map(describe).reduce(|list, item| format!("{list}; {item}"))?;
    Some(match items.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    })
}

impl<'a, M: RowByRow> ShardFile<'a, M> {
    fn read(path: &'a Path) -> Result<Self> {
        let in_file = |error: crate::Error| error.at(path.display());
        let csv = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| decode(&bytes)).map_err(in_file)?;
        let manifest = M::read(&path.with_extension("json"))?;
        let rows = manifest.rows_of_shard(&csv).map_err(in_file)?;
        let (shard, in_all) = manifest.shard().unwrap_or((Shard::WHOLE, rows.len()));
        Ok(Self { path, shard, in_all, is_as_written: manifest.vouches_for(&csv, &rows), rows, manifest })
    }

    fn check_same_run(&self, other: &Self) -> Result<()> {
        let mut differences = self.manifest.differences(&other.manifest);
        if self.shard.count != other.shard.count {
            differences.push("number of shards");
        }
        require!(
            differences.is_empty(),
            "{} and {} are not shards of one {}: they differ in {}",
            self.path.display(),
            other.path.display(),
            M::KIND.facts().name,
            differences.join(", ")
        );
        Ok(())
    }
}
