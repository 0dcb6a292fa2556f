//! Reading the numbers of a log among arrays: the signals, and no more of the rest than it takes to find the clock.

use std::ops::Range;

use super::choice;
use super::readings::{Column, MAX_OTHERS, Readings};
use super::time::{Claim, Trend, claim, labelled_unit, may_be_part_of_a_stamp, mentions_time, share_a_struct};
use super::wanted::Wanted;
use crate::control::check_samples;
use crate::error::{Result, input, require};
use crate::input::arrays::{Values, Variable};
use crate::input::text::MAX_INPUT_BYTES;

/// One signal of an array.
pub(super) struct Candidate<'a> {
    /// Both are empty in a table that is read by its columns.
    pub name: String,
    /// What the sweep file would call it.
    pub called: String,
    pub variable: &'a Variable<'a>,
    pub signal: usize,
}

/// `used` are the positions of the signals. All candidates have `length` samples.
pub(super) fn gather(candidates: &[Candidate], used: &[usize], length: usize, wanted: &Wanted) -> Result<Readings> {
    choice::check_positions(used, candidates.len())?;
    let samples = wanted.rows.as_ref().map_or(0..length, |rows| rows.start() - 1..length.min(*rows.end()));
    require!(!samples.is_empty(), "there is nothing where the rows key points");
    check_samples(samples.len())?;
    let lines = samples.clone().map(|sample| sample as u32 + 1).collect();
    let mut reader = Reader { candidates, samples, last: None, unpacked: 0 };

    let signals = used.iter().map(|&position| reader.column(position)).collect::<Result<Vec<_>>>()?;
    if let Some(gap) = signals.iter().find_map(|signal| signal.gap.as_ref()) {
        return Err(input!(
            "{gap} is not a finite number; no sample can be skipped, so fill it in or cut the record before it"
        ));
    }
    let mut readings = Readings { signals, lines, row_word: "sample", ..Readings::default() };
    if let Some(key) = wanted.time_key() {
        let names: Vec<_> = candidates.iter().map(|candidate| candidate.called.clone()).collect();
        let found = choice::by_key(key, &names)?.filter(|&position| position < candidates.len());
        let position =
            found.ok_or_else(|| input!("there is no column {key} as long as the signals, which the time key names"))?;
        readings.named_time = Some(position);
        readings.others.push(reader.column(position)?);
    } else if wanted.seeks_time() {
        reader.seek_time(used, &mut readings);
    }
    Ok(readings)
}

struct Reader<'a> {
    candidates: &'a [Candidate<'a>],
    samples: Range<usize>,
    /// The variable that was read last, as the next column is likely to be of it too.
    last: Option<(&'a Variable<'a>, Values<'a>)>,
    /// The bytes that all reading has taken so far.
    unpacked: u64,
}

impl Reader<'_> {
    /// First come the signals' own matrices and structs, and what may be time by its name or type. The rest is read only if none of
    /// those says that it is time.
    fn seek_time(&mut self, used: &[usize], readings: &mut Readings) {
        let candidates = self.candidates;
        let is_likely = |&position: &usize| {
            let candidate = &candidates[position];
            let is_own = used.iter().any(|&signal| std::ptr::addr_eq(candidates[signal].variable, candidate.variable));
            is_own
                || used.iter().any(|&signal| share_a_struct(&candidates[signal].name, &candidate.name))
                || candidate.seconds().is_some()
                || mentions_time(&candidate.called)
                || candidate.field().starts_with('t')
        };
        let (mut likely, rest): (Vec<_>, Vec<_>) =
            (0..candidates.len()).filter(|at| !used.contains(at)).partition(is_likely);
        likely.sort_by_key(|&position| !mentions_time(candidates[position].field()));
        self.add_others(&likely, readings);
        if readings.others.iter().all(|column| claim(column, readings) < Some(Claim::Says)) {
            self.add_others(&rest, readings);
        }
    }

    /// A variable with a gap is no time, unless it is called so.
    fn add_others(&mut self, positions: &[usize], readings: &mut Readings) {
        self.unpacked = 0;
        for &position in positions {
            if readings.others.len() >= MAX_OTHERS || self.unpacked > 2 * MAX_INPUT_BYTES {
                return;
            }
            let column = match self.column(position) {
                Ok(column) => column,
                Err(error) => {
                    let name = &self.candidates[position].name;
                    readings.unread.push(Column::unread(name, name, error.to_string()));
                    continue;
                }
            };
            let keeps_direction = column.gap.is_none() && Trend::of(&column.values).may_be_time();
            if keeps_direction || may_be_part_of_a_stamp(&column.name) || claim(&column, readings) >= Some(Claim::Says)
            {
                readings.others.push(column);
            }
        }
    }

    fn column(&mut self, position: usize) -> Result<Column> {
        let candidate = &self.candidates[position];
        let variable = candidate.variable;
        let stored = match self.last.take().filter(|(last, _)| std::ptr::addr_eq(*last, variable)) {
            Some((_, stored)) => stored,
            None => {
                self.unpacked += variable.array()?.cost();
                variable.read()?
            }
        };
        let values = stored.signal(candidate.signal, self.samples.clone());
        self.last = Some((variable, stored));

        let name = candidate.name.clone();
        let place = if name.is_empty() { format!("column {}", position + 1) } else { name.escape_debug().to_string() };
        let gap = values.iter().position(|value| !value.is_finite());
        let gap = gap.map(|at| format!("sample {}, {place}: {}", self.samples.start + at + 1, values[at]));
        let is_clock = variable.array()?.seconds.is_some() && gap.is_none();
        Ok(Column { position, name, place, values, seconds: candidate.seconds(), is_clock, may_count_days: false, gap })
    }
}

impl Candidate<'_> {
    /// Its name without those of the structs around it.
    fn field(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or("")
    }

    /// A variable that is called s or h has no unit by that.
    fn seconds(&self) -> Option<f64> {
        let by_name =
            || labelled_unit(Some(self.field()).filter(|field| field.chars().count() > 1)?, std::iter::empty());
        self.variable.table()?.seconds.or_else(by_name)
    }
}
