//! The cases of a scan: every combination of the varied values, for each sweep file.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::error::{Result, require};
use crate::experiment::{Overrides, Request};
use crate::input::{MAX_CASES, Setting, SweepFile, Varied};

/// What tells cases apart: a varied key, or which sweep file they come from.
#[derive(Clone, PartialEq)]
pub enum Axis {
    File,
    Key(String),
}

impl Axis {
    pub fn name(&self) -> &str {
        match self {
            Self::File => "file",
            Self::Key(key) => key,
        }
    }
}

/// One sweep file's cases.
struct Family {
    file: SweepFile,
    name: Setting,
    varied: Vec<Varied>,
    count: usize,
}

impl Family {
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
    families: Vec<Family>,
    overrides: Overrides,
    pub axes: Vec<Axis>,
}

impl Scan {
    /// Takes at least one file, and the `--vary` flags. No data are read.
    pub fn new(files: Vec<SweepFile>, flags: &[String], overrides: Overrides) -> Result<Self> {
        let mut axes = if files.len() > 1 { vec![Axis::File] } else { Vec::new() };
        let mut families = Vec::new();
        for file in files {
            let varied = file.varied(flags)?;
            for Varied { key, .. } in &varied {
                require!(
                    !overrides.sets(key),
                    "--{} would override every value of {key}; leave it out",
                    key.replace('_', "-")
                );
                if !axes.contains(&Axis::Key(key.clone())) {
                    axes.push(Axis::Key(key.clone()));
                }
            }
            let count = varied.iter().map(|varied| varied.settings.len()).fold(1, usize::saturating_mul);
            let name = Setting::text(file.places.path().display().to_string());
            families.push(Family { file, name, varied, count });
        }
        let scan = Self { families, overrides, axes };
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
        Ok(Request::new(family.file.with_keys(family.settings(case))?, self.overrides))
    }

    /// `None` if this case's file does not vary that key.
    pub fn setting(&self, case: usize, axis: &Axis) -> Option<&Setting> {
        let (family, case) = self.locate(case);
        match axis {
            Axis::File => Some(&family.name),
            Axis::Key(wanted) => family.settings(case).find(|(key, _)| key == wanted).map(|(_, setting)| setting),
        }
    }

    /// Such as `tolerance = 1e-3, circuit = lean`.
    pub fn label(&self, case: usize) -> String {
        let named = |axis: &Axis| Some(format!("{} = {}", axis.name(), self.setting(case, axis)?.label));
        self.axes.iter().filter_map(named).collect::<Vec<_>>().join(", ")
    }

    /// Whether the data vary, and no key of their setting has several values.
    pub(super) fn varies_only_data(&self) -> bool {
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
