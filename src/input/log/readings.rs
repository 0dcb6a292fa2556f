//! What every reader of a log ends in.

use crate::review::Doubt;

/// No more columns than this are looked at for the time.
pub(super) const MAX_OTHERS: usize = 256;

/// The position of a column that no key can have named.
const NOWHERE: usize = usize::MAX - 1;

#[derive(Default)]
pub(super) struct Readings {
    /// u, and then the states.
    pub signals: Vec<Column>,
    /// Their values before the first sample, where the log writes its first instant twice.
    pub before_start: Option<Vec<f64>>,
    /// The other columns that may be time.
    pub others: Vec<Column>,
    /// The places in `others` of those that the rule for the clock leaves.
    pub contenders: Vec<usize>,
    /// What was found and cannot be read. Each has its cause as its gap.
    pub unread: Vec<Column>,
    /// The place in `unread` of the one that would have been the clock.
    pub unread_time: Option<usize>,
    /// The position of the one that the `time` key names.
    pub named_time: Option<usize>,
    /// The position of the first column of values, if the columns stand side by side in a table.
    pub first_position: Option<usize>,
    /// Set if the signals were chosen by the number of columns alone.
    pub guess: Option<Guess>,
    /// The line of each sample, or whatever `row_word` calls it.
    pub lines: Vec<u32>,
    pub row_word: &'static str,
    /// The cells of the rows that may hold settings.
    pub settings: Vec<Vec<String>>,
    /// Where the samples lie, as " on lines 2 to 37".
    pub extent: String,
    /// What was done to them.
    pub remarks: Vec<String>,
    pub doubts: Vec<Doubt>,
}

pub(super) struct Guess {
    /// How many columns of numbers there are.
    pub columns: usize,
    /// The position of the one before the signals, which should be time.
    pub spare: Option<usize>,
}

#[derive(Default)]
pub(super) struct Column {
    /// Counted from 0.
    pub position: usize,
    /// Empty if it has none.
    pub name: String,
    /// Where it lies in the user's file, as "column 3".
    pub place: String,
    /// NaN where there is no number. A signal has none such.
    pub values: Vec<f64>,
    /// Seconds in one unit of the values, if the file says so.
    pub seconds: Option<f64>,
    /// Whether it holds times of day.
    pub is_clock: bool,
    /// Whether its cells, read as `hh:mm:ss:fraction`, may as well be `dd:hh:mm:ss`.
    pub may_count_days: bool,
    /// The first cell that holds no number, quoted, with its place.
    pub gap: Option<String>,
}

impl Column {
    pub fn unread(name: &str, place: &str, cause: String) -> Self {
        let place = place.escape_debug().to_string();
        Self { position: NOWHERE, name: name.into(), place, gap: Some(cause), ..Self::default() }
    }

    /// Its name, or else its place.
    pub fn title(&self) -> String {
        if self.name.is_empty() { self.place.clone() } else { format!("{:?}", self.name) }
    }

    /// Its place, with its name if that says more.
    pub fn describe(&self) -> String {
        if self.name.is_empty() || self.name == self.place {
            self.place.clone()
        } else {
            format!("{} ({})", self.place, self.name.escape_debug())
        }
    }
}

impl Readings {
    /// The columns that may be the clock, in whichever direction they run.
    pub fn clocks(&self) -> impl Iterator<Item = &Column> {
        self.contenders.iter().map(|&at| &self.others[at])
    }

    pub fn row(&self, sample: usize) -> String {
        format!("{} {}", self.row_word, self.lines[sample])
    }

    /// Keeps these samples, in this order.
    pub fn keep(&mut self, samples: &[usize]) {
        for column in self.signals.iter_mut().chain(&mut self.others) {
            column.values = samples.iter().map(|&t| column.values[t]).collect();
        }
        self.lines = samples.iter().map(|&t| self.lines[t]).collect();
    }
}
