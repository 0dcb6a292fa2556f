//! The cases of a scan: every combination of the varied values, for each sweep file.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde_json::json;

use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::experiment::{Overrides, Request};
use crate::input::{FILE_AXIS, MAX_CASES, Setting, SweepFile, Varied};
use crate::store::{Label, Source};

/// Every release since this one gives the same rows for the same cases, so each may finish another's work.
const SAME_ROWS_SINCE: &str = "0.4.0";

/// One sweep file's cases.
pub(super) struct Family {
    file: SweepFile,
    name: Setting,
    pub varied: Vec<Varied>,
    count: usize,
}

impl Family {
    fn new(file: SweepFile, name: &Path, varied: Vec<Varied>) -> Self {
        let count = varied.iter().map(|varied| varied.settings.len()).fold(1, usize::saturating_mul);
        Self { file, name: Setting::text(name.display().to_string()), varied, count }
    }

    /// The last key varies fastest.
    fn settings(&self, case: usize) -> impl Iterator<Item = (&str, &Setting)> {
        self.varied.iter().scan(self.count, move |period, Varied { key, settings }| {
            *period /= settings.len();
            Some((key.as_str(), &settings[case / *period % settings.len()]))
        })
    }
}

/// Cases are numbered from 0, and are made when they are asked for.
pub struct Scan {
    pub(super) families: Vec<Family>,
    flags: Overrides,
    /// `file` if there are several, and the varied keys.
    pub axes: Vec<String>,
}

impl Scan {
    /// Takes at least one file, and the `--vary` flags. No data are read.
    pub fn new(files: Vec<SweepFile>, vary: &[String], flags: Overrides) -> Result<Self> {
        let mut families = Vec::new();
        for file in files {
            let varied = file.varied(vary)?;
            if let Some(Varied { key, .. }) =
                varied.iter().find(|varied| varied.key.parse().is_ok_and(|key| flags.sets(key)))
            {
                return Err(input!("--{} would override every value of {key}; leave it out", key.replace('_', "-")));
            }
            let path = file.places.path().to_owned();
            families.push(Family::new(file, &path, varied));
        }
        Self::of_families(families, flags)
    }

    /// The cases of stored shards, for their data alone. They are sought where they were, or else from the current folder.
    pub fn restored(sources: &[Source], cases: usize) -> Result<Self> {
        let family = |Source { path, absolute_path, text, varied }: &Source| {
            let place = if absolute_path.exists() { absolute_path } else { path };
            Ok(Family::new(SweepFile::parse(place, text.clone())?, path, varied.clone()))
        };
        let scan = Self::of_families(sources.iter().map(family).collect::<Result<_>>()?, Overrides::default())?;
        require!(scan.count() == cases, "the shards' manifests are damaged");
        Ok(scan)
    }

    fn of_families(families: Vec<Family>, flags: Overrides) -> Result<Self> {
        let mut axes = if families.len() > 1 { vec![FILE_AXIS.to_owned()] } else { Vec::new() };
        for Varied { key, .. } in families.iter().flat_map(|family| &family.varied) {
            if !axes.contains(key) {
                axes.push(key.clone());
            }
        }
        let scan = Self { families, flags, axes };
        require!(
            !scan.axes.is_empty(),
            "there is nothing to vary; give --vary KEY=VALUES, a [scan] table, or several sweep files"
        );
        require!(scan.count() <= MAX_CASES, "{} cases are over the limit of 10,000; vary fewer values", scan.count());
        Ok(scan)
    }

    pub fn count(&self) -> usize {
        self.families.iter().map(|family| family.count).fold(0, usize::saturating_add)
    }

    /// A case's file, and its number among that file's cases.
    fn locate(&self, mut case: usize) -> (&Family, usize) {
        let mut family = 0;
        while case >= self.families[family].count {
            case -= self.families[family].count;
            family += 1;
        }
        (&self.families[family], case)
    }

    pub fn request(&self, case: usize) -> Result<Request> {
        let (family, case) = self.locate(case);
        Request::new(family.file.with_keys(family.settings(case))?, &self.flags)
    }

    /// A case's value on each axis. It has none for a key that its file does not vary.
    pub fn labels(&self, case: usize) -> Vec<Option<Label>> {
        let (family, case) = self.locate(case);
        let label = |axis: &String| {
            let of_key = family.settings(case).find(|(key, _)| key == axis).map(|(_, setting)| setting);
            let setting = if axis == FILE_AXIS { &family.name } else { of_key? };
            Some(Label { text: setting.label.clone(), value: setting.as_json() })
        };
        self.axes.iter().map(label).collect()
    }

    /// Such as `tolerance = 1e-3, circuit = lean`.
    pub fn label(&self, case: usize) -> String {
        Label::listed(&self.axes, &self.labels(case))
    }

    /// What a shard keeps, so that `merge` can load the records again.
    pub fn sources(&self) -> Vec<Source> {
        let source = |Family { file, varied, .. }: &Family| {
            let path = PathBuf::from(file.places.path().to_string_lossy().into_owned());
            let absolute = std::path::absolute(&path).unwrap_or(path.clone());
            let absolute_path = absolute.to_string_lossy().into_owned().into();
            Source { path, absolute_path, text: file.text().into(), varied: varied.clone() }
        };
        self.families.iter().map(source).collect()
    }

    /// The same for two runs exactly when their cases are, wherever they run. Each row has its own digest of its data.
    pub fn id(&self) -> String {
        let of_family = |Family { file, name, varied, .. }: &Family| {
            let labels =
                |varied: &Varied| json!([varied.key, varied.settings.iter().map(|one| &one.label).collect::<Vec<_>>()]);
            json!([
                (self.families.len() > 1).then_some(&name.label),
                file.text(),
                varied.iter().map(labels).collect::<Vec<_>>()
            ])
        };
        let families: Vec<_> = self.families.iter().map(of_family).collect();
        digest(json!([families, self.flags.that_change_rows(), SAME_ROWS_SINCE]).to_string())
    }

    /// Whether the data vary, and no key of their setting has several values.
    pub fn varies_only_data(&self) -> bool {
        let varied = || self.families.iter().flat_map(|family| &family.varied);
        (self.families.len() > 1 || varied().any(Varied::is_of_data))
            && varied().all(|varied| varied.is_of_data() || varied.settings.len() == 1)
    }
}

/// Does the work for each item, and returns the results in order. A thread takes one item at a time, so that no more
/// records are in memory than there are threads.
pub(super) fn for_each<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> Result<U> + Sync) -> Result<Vec<U>> {
    let results: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
    items.iter().zip(&results).par_bridge().try_for_each(|(item, slot)| {
        let result = work(item)?;
        *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        Ok(())
    })?;
    Ok(results.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner)).collect())
}
