//! The sweep files and the cases that a shard keeps, so that `merge` can load its records again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cases::{Case, Scan};
use crate::error::{Result, require};
use crate::experiment::Overrides;
use crate::input::SweepFile;
use crate::input::wildcard::seen_from;
use crate::store::{ShardOfScan, Source};
use crate::sweep::Shard;

impl Scan {
    /// Those of one shard, whose manifest goes into this folder.
    pub fn sources(&self, shard: Shard, folder: &Path) -> Vec<Source> {
        let mut sources = BTreeMap::new();
        for number in shard.rows(self.count()) {
            let Case { file, keys } = &self.cases[number];
            let source = sources.entry(file).or_insert_with(|| source(&self.files[*file], folder));
            source.cases.insert(number, keys.clone());
        }
        sources.into_values().collect()
    }

    /// The cases of all the shards of a scan, for their data alone. Each shard comes with the folder that it is in.
    pub fn restored(shards: &[(&Path, &ShardOfScan)]) -> Result<Self> {
        let ShardOfScan { cases, axes, scan_id, settings, .. } = shards[0].1;
        let outline = shards.iter().find_map(|(_, shard)| shard.outline.clone());
        let mut scan = match shards.iter().find(|(_, shard)| shard.outline.is_none()) {
            Some((folder, ShardOfScan { sources, .. })) => {
                let files = sources.iter().map(|source| reopened(source, folder)).collect::<Result<_>>()?;
                let varied: Vec<_> = sources.iter().map(|source| source.varied.clone()).collect();
                Self::combining(files, &varied, Overrides::default())?
            }
            None => Self::of_listed_cases(shards)?,
        };
        require!(scan.count() == *cases, "the shards' manifests are damaged");
        scan.outline.asks_for_shares = settings.share.is_some();
        Ok(Self { axes: axes.clone(), id: scan_id.clone(), outline: outline.unwrap_or(scan.outline), ..scan })
    }

    fn of_listed_cases(shards: &[(&Path, &ShardOfScan)]) -> Result<Self> {
        let mut files = Vec::new();
        let mut cases = BTreeMap::new();
        for (folder, shard) in shards {
            for source in &shard.sources {
                let case = |keys: &Vec<_>| Case { file: files.len(), keys: keys.clone() };
                cases.extend(source.cases.iter().map(|(number, keys)| (number, case(keys))));
                files.push(reopened(source, folder)?);
            }
        }
        Ok(Self { files, cases: cases.into_values().collect(), ..Self::default() })
    }
}

fn source(file: &SweepFile, folder: &Path) -> Source {
    let path = PathBuf::from(&*file.places.path().to_string_lossy());
    let path_from_here = seen_from(folder, &path).into();
    Source { path, path_from_here, text: file.text_of_a_case(), cases: BTreeMap::new(), varied: Vec::new() }
}

/// It is sought where it was, or else from the current folder.
fn reopened(Source { path, path_from_here, text, .. }: &Source, folder: &Path) -> Result<SweepFile> {
    let place = folder.join(path_from_here);
    SweepFile::parse(if place.exists() { &place } else { path }, without_fit(text).unwrap_or(text.clone()))
}

/// A shard of release 0.4 may have the key `data.fit`, which sweep files no longer take.
fn without_fit(text: &str) -> Option<String> {
    let mut keys: toml::Table = text.parse().ok()?;
    keys.get_mut("data")?.as_table_mut()?.remove("fit")?;
    Some(keys.to_string())
}
