//! Where a run's files go, and what becomes of those already there.
//!
//! There is one rule. A file is replaced only if this program wrote it, as it is, for these very results. Any other is
//! moved to `NAME.kept-K`, and a table takes its manifest and its figures along.

mod atomic;
mod figure;
mod private;

use std::fs;
use std::path::{Path, PathBuf};

pub(super) use atomic::{Staged, between_writes, check_not_in_use, sync};
pub use atomic::{abandon_writes, create_new};
use atomic::{remove_leftovers_of, try_writing};
pub use figure::Figure;

use super::{FileSet, Manifest, ResultKind};
use crate::digest::digest;
use crate::error::{Error, Result, input};
use crate::input::Name;
use crate::sweep::Shard;

/// `DIR/results/NAME*` and `DIR/plots/NAME*`.
#[derive(Clone)]
pub struct Output {
    folder: PathBuf,
    name: Name,
    files: FileSet,
}

/// Which kinds of file a command is going to write.
#[derive(Clone, Copy)]
pub struct Needs {
    /// So many of the tables of its set.
    pub tables: usize,
    pub figures: bool,
}

/// The paths that were written, and those that earlier files were moved to.
#[derive(Default)]
pub struct Written {
    pub new: Vec<PathBuf>,
    pub kept: Vec<PathBuf>,
}

impl Output {
    /// With no folder, the current one.
    pub fn new(folder: Option<&Path>, name: Name, files: FileSet) -> Self {
        Self { folder: folder.unwrap_or(Path::new("")).to_owned(), name, files }
    }

    /// Where one shard of these results goes.
    pub fn of_shard(&self, Shard { index, count }: Shard) -> Self {
        let name = self.name.followed_by(format_args!("{}.shard-{index}-of-{count}", self.files.tables[0]));
        Self::new(Some(&self.folder), name, FileSet::SHARD)
    }

    /// The table of the rows, or a file beside it.
    pub fn result(&self, extension: &str) -> PathBuf {
        self.table(0).with_extension(extension)
    }

    pub fn table(&self, number: usize) -> PathBuf {
        self.folder.join("results").join(format!("{}{}.csv", self.name, self.files.tables[number]))
    }

    fn figure(&self, kind: &str, extension: &str) -> PathBuf {
        let dash = if kind == Figure::PAGE { "" } else { "-" };
        self.folder.join("plots").join(format!("{}{dash}{kind}.{extension}", self.name))
    }

    /// Every file that the set may have.
    fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = (0..self.files.tables.len()).map(|number| self.table(number)).collect();
        if !paths.is_empty() {
            paths.insert(1, self.result("json"));
        }
        for &kind in self.files.figures {
            let extensions: &[&str] = if kind == Figure::PAGE { &["html"] } else { &["svg", "png", "pdf"] };
            paths.extend(extensions.iter().map(|extension| self.figure(kind, extension)));
        }
        paths
    }

    /// Finds out before any long work whether the files can be written. It leaves nothing behind.
    pub fn check_writable(&self, needs: Needs) -> Result<()> {
        let _writing = between_writes();
        let mut paths = Vec::new();
        if needs.tables > 0 {
            paths.extend([self.result("csv"), self.result("json")]);
        }
        if needs.figures {
            paths.extend(self.files.figures.last().map(|kind| self.figure(kind, "svg")));
        }
        let tried = paths.iter().try_for_each(|path| try_writing(path));
        tried.map_err(|error| input!("{error}; choose another folder with --out"))
    }

    /// Refuses a name that results of another kind have, as the scan `a` and the sweep `a-share` would.
    pub fn check_free_for(&self, kind: ResultKind, needs: Needs) -> Result<()> {
        for table in (0..needs.tables).map(|number| self.table(number)) {
            if let Some(owner) = owner_of(&table).filter(|&owner| owner != kind) {
                return Err(input!(
                    "{} belongs to a {}, and is left as it is; choose another --name or --out",
                    table.display(),
                    owner.facts().name
                ));
            }
        }
        Ok(())
    }

    /// Deletes the hidden files that a killed run left half written. Only the holder of the lock may call this.
    pub fn remove_leftovers(&self) {
        remove_leftovers_of(&self.paths());
    }

    /// The manifest that is there, if its tables are as they were written.
    pub fn stored<M: Manifest>(&self) -> Option<M> {
        let manifest = M::read(&self.result("json")).ok()?;
        let digests = manifest.digests();
        let is_as_written = |number: usize| {
            let table = self.table(number);
            (number > 0 && !self.owns(&table))
                || fs::read(table).is_ok_and(|bytes| digests.get(number) == Some(&&*digest(bytes)))
        };
        (0..self.files.tables.len()).all(is_as_written).then_some(manifest)
    }

    /// Whether a file of the set is there. A further table with a manifest of its own is another result's.
    fn owns(&self, path: &Path) -> bool {
        let manifest = path.with_extension("json");
        let is_table = path.extension().is_some_and(|extension| extension == "csv");
        path.is_file() && !(is_table && manifest != self.result("json") && ResultKind::of_manifest(&manifest).is_some())
    }

    /// Writes the tables, of which there is at least one, with their manifest and their figures.
    pub fn write<M: Manifest>(&self, manifest: &M, tables: &[&str], figures: &[Figure]) -> Result<Written> {
        let earlier: Vec<_> = self.paths().into_iter().filter(|path| self.owns(path)).collect();
        let has_results = earlier.iter().any(|path| path.parent() == self.table(0).parent());
        let is_other = has_results && !self.stored().is_some_and(|stored| manifest.supersedes(&stored));

        let json = manifest.to_json();
        let mut files: Vec<_> = tables.iter().enumerate().map(|(number, csv)| (self.table(number), *csv)).collect();
        files.insert(1, (self.result("json"), &json));
        self.replace(&files, figures, Some(&manifest.results_id()), if is_other { earlier } else { Vec::new() })
    }

    /// Writes figures alone. `results_id` is that of the results which they show, if any stand behind them.
    pub fn write_figures(&self, figures: &[Figure], results_id: Option<&str>) -> Result<Written> {
        self.replace(&[], figures, results_id, Vec::new())
    }

    /// Nothing is moved until every new file is complete on the disk, and no earlier one is in use.
    fn replace(
        &self,
        texts: &[(PathBuf, &str)],
        figures: &[Figure],
        results_id: Option<&str>,
        mut to_keep: Vec<PathBuf>,
    ) -> Result<Written> {
        let _writing = between_writes();
        let mut staged = Vec::new();
        for (path, text) in texts {
            staged.push(Staged::new(path.clone(), text.as_bytes())?);
        }
        for figure in figures {
            let path = self.figure(figure.kind, figure.extension);
            if path.exists() && !fs::read(&path).is_ok_and(|earlier| figure.may_replace(&earlier, results_id)) {
                to_keep.push(path.clone());
            }
            staged.push(Staged::new(path, &figure.stamped(results_id))?);
        }
        to_keep.iter().chain(staged.iter().map(Staged::destination)).try_for_each(|path| check_not_in_use(path))?;
        let kept = self.set_aside(&to_keep)?;
        Ok(Written { new: staged.into_iter().map(Staged::put_in_place).collect::<Result<_>>()?, kept })
    }

    /// Moves these files of the set to the first `NAME.kept-K` that has none.
    fn set_aside(&self, earlier: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let numbered =
            |number| Self::new(Some(&self.folder), self.name.followed_by(format_args!(".kept-{number}")), self.files);
        let mut candidates = (1..).map(|number: u64| numbered(number).paths());
        let targets = candidates.find(|targets| targets.iter().all(|path| !path.exists())).unwrap_or_default();
        let mut kept = Vec::new();
        for (path, target) in self.paths().into_iter().zip(targets).filter(|(path, _)| earlier.contains(path)) {
            fs::rename(path, &target).map_err(Error::writing(&target))?;
            kept.push(target);
        }
        Ok(kept)
    }
}

/// The kind of result that a table's name is taken by. A further table goes by the manifest of its set.
fn owner_of(table: &Path) -> Option<ResultKind> {
    let stem = table.file_stem()?.to_str()?;
    let has_it_as_further = |kind: &ResultKind| {
        let tables = kind.facts().files.tables;
        let mut names = tables[1..].iter().filter_map(|ending| stem.strip_suffix(ending));
        let manifest = |name| table.with_file_name(format!("{name}{}.json", tables[0]));
        table.exists() && names.any(|name| ResultKind::of_manifest(&manifest(name)) == Some(*kind))
    };
    ResultKind::of_manifest(&table.with_extension("json"))
        .or_else(|| ResultKind::ALL.into_iter().find(has_it_as_further))
}
