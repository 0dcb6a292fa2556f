//! The steps of a run, for any kind of row.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::crypto::Progress;
use crate::error::Result;
use crate::store::{Journal, Lock, Manifest, Needs, Output, Recovered, ResultKind, RowByRow};
use crate::sweep::Shard;

type Row<W> = <<W as Work>::Manifest as RowByRow>::Row;

/// Rows that can be computed one by one and in any order. They are numbered from 0.
pub trait Work: Sync {
    type Manifest: RowByRow;
    /// What there is to report once the files are written.
    type Finished;

    /// It is still to be completed.
    fn manifest(&self) -> &Self::Manifest;

    /// In all the shards.
    fn row_count(&self) -> usize;

    /// The same for two runs exactly when one may finish the other's work.
    fn run_id(&self) -> String;

    /// Whether a row from this run's journal still holds.
    fn is_current(&self, row: &Row<Self>) -> bool;

    /// The progress that a row reports in all.
    fn steps(&self, number: usize) -> u64;

    fn compute(&self, number: usize, progress: &dyn Progress) -> Result<Row<Self>>;

    /// Writes this run's rows, and all that is made of them. So many of them came from the journal.
    fn publish(self, rows: Vec<Row<Self>>, resumed: usize, output: &Output) -> Result<Self::Finished>;

    /// Those of the rows that this run is to give.
    fn numbers(&self) -> Vec<usize> {
        self.manifest().shard().map_or(Shard::WHOLE, |(shard, _)| shard).rows(self.row_count()).collect()
    }
}

/// Makes sure that the output can be written, and that no other run is writing it. A dry run takes no lock.
pub fn claim(output: &Output, kind: ResultKind, needs: Needs, is_dry: bool) -> Result<Option<Lock>> {
    output.check_free_for(kind, needs)?;
    output.check_writable(needs)?;
    if is_dry {
        return Ok(None);
    }
    let lock = Lock::take(output)?;
    output.remove_leftovers();
    Ok(Some(lock))
}

/// If the work is a shard: the numbers of all those whose results are there already.
pub fn finished_shards<W: Work>(work: &W, whole: &Output) -> Vec<usize> {
    let Some((Shard { count, .. }, _)) = work.manifest().shard() else { return Vec::new() };
    let is_finished = |&index: &usize| {
        let shard = Shard { index, count };
        let Some(stored) = whole.of_shard(shard).stored::<W::Manifest>() else { return false };
        stored.shard() == Some((shard, work.row_count()))
            && work.manifest().differences(&stored).is_empty()
            && stored.held_rows().iter().all(|row| work.is_current(row))
    };
    (1..=count).filter(is_finished).collect()
}

/// Work under way, on an output that has been claimed.
pub struct Run<'a, W: Work> {
    pub work: W,
    output: &'a Output,
    pub journal: Journal,
    done: BTreeMap<usize, Row<W>>,
    /// How many rows came from the journal, and how many of its lines were torn or damaged.
    pub resumed: usize,
    pub dropped_lines: usize,
    /// The numbers of the other rows.
    pub missing: Vec<usize>,
}

impl<'a, W: Work> Run<'a, W> {
    /// Takes over what an interrupted run has done, unless this one is to be `fresh`.
    pub fn open(work: W, output: &'a Output, fresh: bool) -> Result<Self> {
        let (journal, Recovered { mut done, dropped_lines, .. }) =
            Journal::open(output, work.run_id(), fresh, |entry| work.manifest().parse_entry(entry))?;
        done.retain(|_, row| work.is_current(row));
        let mut missing = work.numbers();
        missing.retain(|number| !done.contains_key(number));
        Ok(Self { work, output, journal, resumed: done.len(), done, dropped_lines, missing })
    }

    /// Threads take rows in order, one at a time; a thread with none left helps inside the others'.
    pub fn compute(&mut self, progress: &dyn Progress, row_done: impl Fn() + Sync) -> Result<()> {
        let Self { work, journal, done, missing, .. } = self;
        let done = Mutex::new(done);
        missing.iter().par_bridge().try_for_each(|&number| {
            let row = work.compute(number, progress)?;
            journal.append(&W::Manifest::entry(&row))?;
            done.lock().unwrap_or_else(PoisonError::into_inner).insert(number, row);
            row_done();
            Ok(())
        })
    }

    /// The journal stays unless every file is written.
    pub fn publish(self) -> Result<W::Finished> {
        let finished = self.work.publish(self.done.into_values().collect(), self.resumed, self.output)?;
        self.journal.remove().map(|()| finished)
    }
}
