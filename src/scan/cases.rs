//! The cases of a scan: every combination of the varied values, for each sweep file.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use serde_json::json;

use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::experiment::{Overrides, Request};
use crate::input::{FILE_AXIS, MAX_CASES, Setting, SweepFile, Varied};
use crate::store::{CaseKeys, Label, Outline};

use super::remarks::of_keys;

/// Every release since this one gives the same rows for the same cases, so each may finish another's work.
const SAME_ROWS_SINCE: &str = "0.4.0";

/// A sweep file with some keys replaced.
pub(super) struct Case {
    /// Its place among the scan's files.
    pub file: usize,
    pub keys: CaseKeys,
}

/// Cases are numbered from 0.
#[derive(Default)]
pub struct Scan {
    pub(super) files: Vec<SweepFile>,
    pub(super) cases: Vec<Case>,
    pub(super) flags: Overrides,
    /// `file` if there are several, and the varied keys.
    pub axes: Vec<String>,
    /// The same for two runs exactly when their cases are, wherever they run. Each row has its own digest of its data.
    pub id: String,
    pub outline: Outline,
}

impl Scan {
    /// Takes at least one file, and the `--vary` flags. No data are read.
    pub fn new(files: Vec<SweepFile>, vary: &[String], flags: Overrides) -> Result<Self> {
        let varied = files.iter().map(|file| file.varied(vary)).collect::<Result<Vec<_>>>()?;
        let is_overridden = |varied: &&Varied| varied.key.parse().is_ok_and(|key| flags.sets(key));
        if let Some(Varied { key, .. }) = varied.iter().flatten().find(is_overridden) {
            return Err(input!("--{} would override every value of {key}; leave it out", key.replace('_', "-")));
        }
        Self::combining(files, &varied, flags)
    }

    /// `varied` has the keys of each file.
    pub(super) fn combining(files: Vec<SweepFile>, varied: &[Vec<Varied>], flags: Overrides) -> Result<Self> {
        let mut axes = if files.len() > 1 { vec![FILE_AXIS.to_owned()] } else { Vec::new() };
        for Varied { key, .. } in varied.iter().flatten() {
            if !axes.contains(key) {
                axes.push(key.clone());
            }
        }
        require!(
            !axes.is_empty(),
            "there is nothing to vary; give --vary KEY=VALUES, a [scan] table, or several sweep files"
        );
        let count = varied.iter().map(|keys| combinations(keys)).fold(0, usize::saturating_add);
        require!(count <= MAX_CASES, "{count} cases are over the limit of 10,000; vary fewer values");

        let mut cases = Vec::new();
        for (file, keys) in varied.iter().enumerate() {
            cases.extend((0..combinations(keys)).map(|number| Case { file, keys: combination(keys, number) }));
        }
        let mut keys = varied.iter().flatten();
        let varies_only_data = (files.len() > 1 || keys.clone().any(Varied::is_of_data))
            && keys.all(|key| key.is_of_data() || key.settings.len() == 1);
        let outline = Outline { varies_only_data, asks_for_shares: !flags.grid.is_empty(), remarks: of_keys(varied) };
        Ok(Self { id: id(&files, varied, &flags), files, cases, flags, axes, outline })
    }

    pub fn count(&self) -> usize {
        self.cases.len()
    }

    pub fn request(&self, case: usize) -> Result<Request> {
        let Case { file, keys } = &self.cases[case];
        Request::new(self.files[*file].with_keys(keys.iter().map(|(key, setting)| (&**key, setting)))?, &self.flags)
    }

    /// A case's value on each axis. It has none for a key that its file does not vary.
    pub fn labels(&self, case: usize) -> Vec<Option<Label>> {
        let Case { file, keys } = &self.cases[case];
        let of_file = Setting::text(name_of(self.files[*file].places.path()));
        let label = |axis: &String| {
            let setting = if axis == FILE_AXIS { &of_file } else { &keys.iter().find(|(key, _)| key == axis)?.1 };
            Some(Label { text: setting.label.clone(), value: setting.as_json() })
        };
        self.axes.iter().map(label).collect()
    }

    /// Such as `tolerance = 1e-3, circuit = lean`.
    pub fn label(&self, case: usize) -> String {
        Label::listed(&self.axes, &self.labels(case))
    }
}

fn name_of(path: &Path) -> String {
    path.display().to_string()
}

fn combinations(keys: &[Varied]) -> usize {
    keys.iter().map(|key| key.settings.len()).fold(1, usize::saturating_mul)
}

/// The last key varies fastest.
fn combination(keys: &[Varied], number: usize) -> CaseKeys {
    let mut period = combinations(keys);
    let mut chosen = Vec::new();
    for Varied { key, settings } in keys {
        period /= settings.len();
        chosen.push((key.clone(), settings[number / period % settings.len()].clone()));
    }
    chosen
}

fn id(files: &[SweepFile], varied: &[Vec<Varied>], flags: &Overrides) -> String {
    let labels =
        |Varied { key, settings }: &Varied| json!([key, Vec::from_iter(settings.iter().map(|one| &one.label))]);
    let of_file = |(file, keys): (&SweepFile, &Vec<Varied>)| {
        let name = (files.len() > 1).then(|| name_of(file.places.path()));
        json!([name, file.text(), Vec::from_iter(keys.iter().map(labels))])
    };
    let of_files: Vec<_> = files.iter().zip(varied).map(of_file).collect();
    digest(json!([of_files, flags.that_change_rows(), SAME_ROWS_SINCE]).to_string())
}

/// Does the work for each item, and returns the results in order. A thread takes one item at a time, so that no more
/// records are in memory than there are threads.
pub(super) fn for_each<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> Result<U> + Sync) -> Result<Vec<U>> {
    let numbered = items.iter().enumerate().par_bridge().map(|(number, item)| Ok((number, work(item)?)));
    Ok(numbered.collect::<Result<BTreeMap<_, _>>>()?.into_values().collect())
}
