//! Where a run's files go, and what becomes of those already there.

mod atomic;
mod private;
mod scan;

use std::fs;
use std::path::{Path, PathBuf};

pub(super) use atomic::{Staged, between_writes, check_not_in_use, sync};
pub use atomic::{abandon_writes, create_new};
use atomic::{remove_leftovers_of, try_writing};
pub use scan::ScanOutput;

use super::SweepManifest;
use crate::digest::digest;
use crate::error::{Error, Result, input};
use crate::input::Name;
use crate::sweep::Shard;

const SWEEP_FIGURES: [&str; 3] = ["2d", "3d", "error"];
const EXTENSIONS: [&str; 3] = ["svg", "png", "pdf"];

/// A drawn figure in one format.
pub struct Figure {
    /// What follows the name: `2d`, `3d`, `error`, `response`, `scan` or `share`.
    pub kind: &'static str,
    pub extension: &'static str,
    pub content: Vec<u8>,
}

impl Figure {
    /// The kind of the page with all of a sweep's figures, which has the bare name.
    pub const PAGE: &str = "";
}

/// `DIR/results/NAME.*` and `DIR/plots/NAME-*`.
pub struct Output {
    folder: PathBuf,
    name: Name,
    /// Whether a manifest stays if the new one would differ only in how the run went.
    pub keep_timings: bool,
}

/// Which kinds of file a command is going to write.
#[derive(Clone, Copy)]
pub struct Needs {
    pub results: bool,
    pub figures: bool,
}

/// The paths that were written, and those that earlier files were moved to.
pub struct Written {
    pub new: Vec<PathBuf>,
    pub kept: Vec<PathBuf>,
}

impl Written {
    /// A path that is written twice is listed once.
    pub fn add(&mut self, later: Self) {
        self.kept.extend(later.kept);
        let further: Vec<_> = later.new.into_iter().filter(|path| !self.new.contains(path)).collect();
        self.new.extend(further);
    }
}

impl Output {
    /// With no folder, the current one.
    pub fn new(folder: Option<&Path>, name: Name) -> Self {
        Self { folder: folder.unwrap_or(Path::new("")).to_owned(), name, keep_timings: false }
    }

    /// Where one shard of this sweep goes.
    pub fn of_shard(&self, shard: Shard) -> Self {
        self.renamed(format_args!(".shard-{}-of-{}", shard.index, shard.count))
    }

    fn renamed(&self, suffix: std::fmt::Arguments) -> Self {
        Self::new(Some(&self.folder), self.name.followed_by(suffix))
    }

    pub fn result(&self, extension: &str) -> PathBuf {
        self.folder.join("results").join(format!("{}.{extension}", self.name))
    }

    fn figure(&self, kind: &str, extension: &str) -> PathBuf {
        let dash = if kind == Figure::PAGE { "" } else { "-" };
        self.folder.join("plots").join(format!("{}{dash}{kind}.{extension}", self.name))
    }

    /// Finds out before any long work whether the files can be written. It leaves nothing behind.
    pub fn check_writable(&self, needs: Needs) -> Result<()> {
        let _writing = between_writes();
        let mut paths = Vec::new();
        if needs.results {
            paths.extend([self.result("csv"), self.result("json")]);
        }
        if needs.figures {
            paths.push(self.figure("2d", "svg"));
        }
        paths
            .iter()
            .try_for_each(|path| try_writing(path))
            .map_err(|error| input!("{error}; choose another folder with --out"))
    }

    /// Deletes the hidden files that a killed run left half written. Only the holder of the lock may call this.
    pub fn remove_leftovers(&self) {
        remove_leftovers_of(&self.sweep_paths());
    }

    /// Whether the results of this very sweep are there, whole and as they were written.
    pub fn holds(&self, manifest: &SweepManifest) -> bool {
        SweepManifest::read(&self.result("json")).is_ok_and(|earlier| {
            earlier.run_id() == manifest.run_id()
                && fs::read(self.result("csv")).is_ok_and(|rows| digest(rows) == earlier.csv_sha256)
        })
    }

    /// Writes a sweep's files. Results of other settings, or edited ones, are kept with their figures.
    pub fn write_sweep(&self, manifest: &SweepManifest, csv: &str, figures: &[Figure]) -> Result<Written> {
        let has_same_rows = fs::read(self.result("csv")).is_ok_and(|earlier| earlier == csv.as_bytes());
        let earlier = SweepManifest::read(&self.result("json")).ok().filter(|_| has_same_rows);
        let is_same_sweep = earlier.as_ref().is_some_and(|earlier| earlier.differences(manifest).is_empty());
        let has_results = self.result("csv").exists() || self.result("json").exists();
        let keep: Option<Paths> = if has_results && !is_same_sweep { Some(Self::sweep_paths) } else { None };

        let repeated = earlier.filter(|earlier| self.keep_timings && manifest.repeats(earlier));
        let json = repeated.as_ref().unwrap_or(manifest).to_json();
        self.replace(&[(self.result("csv"), csv), (self.result("json"), &json)], figures, keep)
    }

    /// Writes figures that can be drawn again from a results file, over any earlier ones.
    pub fn write_redrawn(&self, figures: &[Figure]) -> Result<Written> {
        self.replace(&[], figures, None)
    }

    /// Writes the response figure. No results file stands behind it, so a different earlier one is kept.
    pub fn write_response(&self, figures: &[Figure]) -> Result<Written> {
        let differs = |figure: &Figure| {
            fs::read(self.figure(figure.kind, figure.extension)).is_ok_and(|earlier| earlier != figure.content)
        };
        let keep: Option<Paths> = if figures.iter().any(differs) { Some(Self::response_paths) } else { None };
        self.replace(&[], figures, keep)
    }

    fn sweep_paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.result("csv"), self.result("json"), self.figure(Figure::PAGE, "html")];
        paths.extend(self.figures(&SWEEP_FIGURES));
        paths
    }

    fn response_paths(&self) -> Vec<PathBuf> {
        self.figures(&["response"])
    }

    fn figures(&self, kinds: &[&str]) -> Vec<PathBuf> {
        kinds.iter().flat_map(|kind| EXTENSIONS.map(|extension| self.figure(kind, extension))).collect()
    }

    /// Nothing is moved until every new file is complete on the disk, and no earlier one is in use.
    fn replace(&self, results: &[(PathBuf, &str)], figures: &[Figure], keep: Option<Paths>) -> Result<Written> {
        let _writing = between_writes();
        let results = results.iter().map(|(path, text)| Staged::new(path.clone(), text.as_bytes()));
        let figures =
            figures.iter().map(|figure| Staged::new(self.figure(figure.kind, figure.extension), &figure.content));
        let staged = results.chain(figures).collect::<Result<Vec<_>>>()?;
        let moved = keep.map(|paths| paths(self)).unwrap_or_default();
        moved.iter().chain(staged.iter().map(Staged::destination)).try_for_each(|path| check_not_in_use(path))?;
        let kept = keep.map_or(Ok(Vec::new()), |paths| self.set_aside(paths))?;
        Ok(Written { new: staged.into_iter().map(Staged::put_in_place).collect::<Result<_>>()?, kept })
    }

    /// Moves the files to the first `NAME.kept-K` that is free.
    fn set_aside(&self, paths: Paths) -> Result<Vec<PathBuf>> {
        let mut candidates = (1..).map(|number| paths(&self.renamed(format_args!(".kept-{number}"))));
        let targets = candidates.find(|targets| targets.iter().all(|path| !path.exists())).unwrap_or_default();
        let mut kept = Vec::new();
        for (earlier, target) in paths(self).into_iter().zip(targets) {
            if earlier.exists() {
                fs::rename(earlier, &target).map_err(Error::writing(&target))?;
                kept.push(target);
            }
        }
        Ok(kept)
    }
}

/// The files that belong together, under any name.
type Paths = fn(&Output) -> Vec<PathBuf>;
