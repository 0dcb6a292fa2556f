//! The columns of a scan's rows. They are a promise, like those of a sweep, so new ones go at the end.

use serde_json::{Map, Value};

use super::row::{CaseOutcome, Label, ScanRow, Times, TriedPair};
use super::saved::SavedScan;
use crate::control::MAX_ORDER;
use crate::digest::digest;
use crate::error::{Result, input};
use crate::input::table::find_column;
use crate::store::CsvStyle;
use crate::store::table::{BYTE_ORDER_MARK, Cell};

type Column = (&'static str, fn(&CaseOutcome) -> Cell);

const BEFORE_THE_GAIN: [Column; 18] = [
    ("order", |case| Cell::whole(case.size.order)),
    ("samples", |case| Cell::whole(case.samples)),
    ("rows", |case| Cell::whole(case.size.rows)),
    ("e_max", |case| Cell::real(case.norms.e_max)),
    ("w_max", |case| Cell::real(case.norms.w_max)),
    ("lambda_min", |case| Cell::real(case.norms.lambda_min)),
    ("lambda_max", |case| Cell::real(case.norms.lambda_min * case.norms.condition)),
    ("paper_kappa", |case| Cell::whole(case.paper.pair.bits)),
    ("paper_gamma", |case| Cell::text(case.paper.gamma())),
    ("paper_class", |case| class(&case.paper)),
    ("envelope_kappa", |case| of_envelope(case, |tried| Cell::whole(tried.pair.bits))),
    ("envelope_gamma", |case| of_envelope(case, |tried| Cell::text(tried.gamma()))),
    ("envelope_scale", |case| of_envelope(case, |tried| Cell::real(tried.data_scale.into()))),
    ("kappa", |case| Cell::whole(case.run.pair.bits)),
    ("gamma", |case| Cell::text(case.run.gamma())),
    ("scale", |case| Cell::real(case.run.data_scale.into())),
    ("error", |case| error(&case.run)),
    ("class", |case| class(&case.run)),
];

const AFTER_THE_GAIN: [Column; 3] = [
    ("job_bytes", |case| Cell::whole(case.sizes.job_bytes)),
    ("reply_bytes", |case| Cell::whole(case.sizes.reply_bytes)),
    ("seconds", |case| seconds(case.times.seconds)),
];

/// The digest that knows a scan again leaves out these and all later ones, so that it knows one that release 0.3 stored.
const AFTER_THE_FAILURE: [Column; 3] = [
    ("envelope_error", |case| of_envelope(case, error)),
    ("envelope_class", |case| of_envelope(case, class)),
    // A spreadsheet rounds a γ of over 15 digits, and this survives it.
    ("log10_gamma", |case| Cell::real(case.run.gamma().log10())),
];

/// Those of the review, which a case that failed may have too. Release 0.4 wrote neither.
const OF_THE_VERDICT: [&str; 2] = ["verdict", "sensitivity_peak"];

const OF_THE_COST: [Column; 3] = [
    ("client_seconds", |case| seconds(case.times.client_seconds)),
    ("server_seconds", |case| seconds(case.times.server_seconds)),
    ("secret", |case| case.is_secret.map_or(Cell::Empty, Cell::text)),
];

fn seconds(time: Option<f64>) -> Cell {
    time.map_or(Cell::Empty, |seconds| Cell::Number(format!("{seconds:.6}")))
}

fn of_envelope(case: &CaseOutcome, cell: fn(&TriedPair) -> Cell) -> Cell {
    case.envelope.as_ref().map_or(Cell::Empty, cell)
}

fn class(tried: &TriedPair) -> Cell {
    tried.class.map_or(Cell::Empty, Cell::text)
}

fn error(tried: &TriedPair) -> Cell {
    tried.error.map_or(Cell::Empty, |error| Cell::real(error.0))
}

/// The rows of a scan, or of one of its shards, in the order of the cases.
#[derive(Clone)]
pub struct ScanTable {
    /// `file`, and the varied keys.
    pub axes: Vec<String>,
    pub rows: Vec<ScanRow>,
}

impl ScanTable {
    pub fn outcomes(&self) -> impl Iterator<Item = &CaseOutcome> {
        self.rows.iter().filter_map(|row| row.outcome.as_ref().ok())
    }

    pub fn label(&self, row: &ScanRow) -> String {
        Label::listed(&self.axes, &row.labels)
    }

    /// Gives each row the times that its number stands for.
    pub fn set_times(&mut self, times: impl Fn(usize) -> Times) {
        for (number, row) in self.rows.iter_mut().enumerate() {
            row.outcome.iter_mut().for_each(|outcome| outcome.times = times(number));
        }
    }

    /// From the same rows, as an earlier run stored them. Release 0.4 has no column for each party.
    pub fn take_times(&mut self, earlier: &SavedScan) {
        let [in_all, client, server] =
            ["seconds", "client_seconds", "server_seconds"].map(|name| earlier.column(name).unwrap_or_default());
        self.set_times(|row| {
            let time = |column: &[&str]| column.get(row)?.parse().ok();
            Times { seconds: time(&in_all), client_seconds: time(&client), server_seconds: time(&server) }
        });
    }

    /// The largest order, which sets how many columns the gain has.
    fn gain_columns(&self) -> usize {
        self.outcomes().map(|outcome| outcome.gain.len()).max().unwrap_or(0)
    }

    /// Refuses a name that no scan with these axes has a column for.
    pub fn check_column(axes: &[String], name: &str) -> Result<()> {
        let listed = Self::names(axes, 1).join(", ");
        let column = find_column(&Self::names(axes, MAX_ORDER), name)?;
        column.map(drop).ok_or_else(|| input!("this scan has no column {name:?} to draw; it has {listed}"))
    }

    fn names(axes: &[String], gain_columns: usize) -> Vec<String> {
        let mut names = axes.to_vec();
        names.extend(BEFORE_THE_GAIN.map(|(name, _)| name.into()));
        names.extend((1..=gain_columns).map(|entry| format!("f{entry}")));
        names.extend(AFTER_THE_GAIN.map(|(name, _)| name.into()));
        names.extend(["warning_kinds".into(), "failure".into()]);
        names.extend(AFTER_THE_FAILURE.map(|(name, _)| name.into()));
        names.extend(OF_THE_VERDICT.map(String::from));
        names.extend(OF_THE_COST.map(|(name, _)| name.into()));
        names
    }

    fn cells(row: &ScanRow, gain_columns: usize) -> Vec<Cell> {
        let outcome = row.outcome.as_ref().ok();
        let cell = |(_, cell): Column| outcome.map_or(Cell::Empty, cell);
        let gain = |entry| outcome.and_then(|outcome| outcome.gain.get(entry).copied());
        let label = |label: &Option<Label>| match label {
            None => Cell::Empty,
            Some(Label { text, value: Value::Number(_) }) => Cell::Number(text.clone()),
            Some(Label { text, .. }) => Cell::text(text),
        };
        let mut cells: Vec<_> = row.labels.iter().map(label).collect();
        cells.extend(BEFORE_THE_GAIN.map(cell));
        cells.extend((0..gain_columns).map(|entry| gain(entry).map_or(Cell::Empty, |entry| Cell::real(entry.0))));
        cells.extend(AFTER_THE_GAIN.map(cell));
        cells.push(Cell::text(row.review.warning_kinds.join(" ")));
        cells.push(row.outcome.as_ref().err().map_or(Cell::Empty, Cell::text));
        cells.extend(AFTER_THE_FAILURE.map(cell));
        cells.push(row.verdict().map_or(Cell::Empty, Cell::text));
        cells.push(row.review.figures.sensitivity_peak.map_or(Cell::Empty, Cell::real));
        cells.extend(OF_THE_COST.map(cell));
        cells
    }

    pub fn csv(&self, style: CsvStyle) -> String {
        self.written(style, 0, |_| true)
    }

    /// As a shard of this format version has it.
    pub(super) fn csv_of_version(&self, version: u64, style: CsvStyle) -> String {
        let left_out = match version {
            ..=2 => OF_THE_VERDICT.len() + OF_THE_COST.len(),
            3 | 4 => OF_THE_COST.len(),
            _ => 0,
        };
        self.written(style, left_out, |_| true)
    }

    /// The same for two runs of one scan, whatever time they took.
    pub(super) fn untimed_digest(&self, style: CsvStyle) -> String {
        let left_out = AFTER_THE_FAILURE.len() + OF_THE_VERDICT.len() + OF_THE_COST.len();
        digest(self.written(style, left_out, |name| name != "seconds").trim_start_matches(BYTE_ORDER_MARK))
    }

    /// Without so many of the last columns, and with values only in those that are `filled`.
    fn written(&self, style: CsvStyle, left_out: usize, filled: impl Fn(&str) -> bool) -> String {
        let gain_columns = self.gain_columns();
        let mut names = Self::names(&self.axes, gain_columns);
        names.truncate(names.len() - left_out);
        let cells = |row| {
            let named = names.iter().zip(Self::cells(row, gain_columns));
            named.map(|(name, cell)| if filled(name) { cell } else { Cell::Empty }).collect()
        };
        style.table(&names, self.rows.iter().map(cells))
    }

    /// An object for each row.
    pub fn as_json(&self) -> Value {
        let gain_columns = self.gain_columns();
        let names = Self::names(&self.axes, gain_columns);
        let object = |row: &ScanRow| {
            let cells = Self::cells(row, gain_columns);
            let mut object: Map<_, _> = names.iter().cloned().zip(cells.iter().map(Cell::as_json)).collect();
            for (axis, label) in self.axes.iter().zip(&row.labels) {
                object[axis] = label.as_ref().map_or(Value::Null, |label| label.value.clone());
            }
            object["warning_kinds"] = row.review.warning_kinds.clone().into();
            object["secret"] = row.outcome.as_ref().ok().and_then(|outcome| outcome.is_secret).into();
            object
        };
        self.rows.iter().map(object).collect()
    }
}
