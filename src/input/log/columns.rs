//! Which line of a log is its header, and which columns are the input and the states.

use crate::error::{Error, Result, input, require};
use crate::input::table::{ColumnKey, Row, find_column, header_names, loose_number, plain_name};

const TIME_NAMES: [&str; 11] =
    ["t", "time", "times", "timems", "timestamp", "seconds", "k", "sample", "zeit", "時間", "時刻"];

/// The columns to read: the input, then the states.
pub struct Wanted {
    /// Each key, and whether the sweep file gave it.
    keys: Vec<(ColumnKey, bool)>,
}

pub(super) struct Header {
    pub line: usize,
    pub names: Vec<String>,
    /// The input's column, then the states'.
    pub used: Vec<usize>,
    pub time: Option<usize>,
}

impl Wanted {
    /// Where no key is given, the names are `u` and `x1..xn`.
    pub fn new(input: Option<ColumnKey>, states: Option<Vec<ColumnKey>>, order: usize) -> Self {
        let key =
            |given: Option<ColumnKey>, name: String| given.map_or((ColumnKey::Name(name), false), |key| (key, true));
        let mut states = states.into_iter().flatten();
        let states = (1..=order).map(|j| key(states.next(), format!("x{j}")));
        Self { keys: std::iter::once(key(input, "u".into())).chain(states).collect() }
    }

    pub(super) fn order(&self) -> usize {
        self.keys.len() - 1
    }

    /// The columns, if all are given by number.
    pub(super) fn numbered(&self) -> Option<Vec<usize>> {
        self.keys
            .iter()
            .map(|key| if let ColumnKey::Number(number) = key.0 { Some(number.get() - 1) } else { None })
            .collect()
    }

    /// The header among the first rows, or `None` if the table has none and may do without.
    pub(super) fn find_header(&self, head: &[Row]) -> Result<Option<Header>> {
        let mut header: Option<Header> = None;
        for row in head {
            let is_full = |header: &Header| header.used.iter().all(|&column| loose_number(row.cell(column)).is_some());
            if header.as_ref().is_some_and(|header| is_full(header) || row.is_sample())
                || (row.is_sample() && self.numbered().is_some())
            {
                break;
            }
            // A title may mention the columns too, so the last match above the samples wins; but no comment beats a plain header.
            let outranked = row.is_comment()
                && header
                    .as_ref()
                    .is_some_and(|header| head.iter().any(|row| row.line == header.line && !row.is_comment()));
            if !row.is_sample() && !outranked {
                header = self.matching(row).map_err(|error| error.at(format_args!("line {}", row.line)))?.or(header);
            }
        }
        let Some(header) = header else { return self.check_headerless(head).map(|()| None) };

        let is_sample = |row: &&Row| {
            !row.is_comment() && header.used.iter().all(|&column| loose_number(row.cell(column)).is_some())
        };
        if let Some(row) =
            head.iter().take_while(|row| row.line < header.line).filter(is_sample).find(|row| row.is_sample())
        {
            return Err(input!(
                "line {}: this looks like a sample, but lies above the header on line {}",
                row.line,
                header.line
            ));
        }
        let next = format!("x{}", self.order() + 1);
        require!(
            self.keys[1].1 || header.names.iter().all(|name| plain_name(name) != next),
            "line {}: the log has a column {next}, but the reference model has only {} numerators; \
             give it one for each state, or list the columns to use with the states key",
            header.line,
            self.order()
        );
        Ok(Some(header))
    }

    fn find(&self, names: &[String]) -> Result<Vec<Option<usize>>> {
        let find = |(key, given): &(ColumnKey, bool)| match key {
            ColumnKey::Number(number) => Ok(Some(number.get() - 1).filter(|&column| column < names.len())),
            ColumnKey::Name(name) => find_column(names, name, *given),
        };
        self.keys.iter().map(find).collect()
    }

    fn matching(&self, row: &Row) -> Result<Option<Header>> {
        let names = header_names(row);
        let found = match self.find(&names) {
            Ok(found) => found,
            // Prose may well repeat a word.
            Err(_) if row.spaced && row.is_comment() => return Ok(None),
            Err(error) => {
                return Err(input!("{error}; choose with the input and states keys, by full name or by number"));
            }
        };
        let Some(used) = found.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        if let Some(at) = (1..used.len()).find(|&at| used[..at].contains(&used[at])) {
            return Err(input!("input and states name column {} twice", used[at] + 1));
        }
        let time =
            (0..names.len()).find(|at| !used.contains(at) && TIME_NAMES.contains(&plain_name(&names[*at]).as_str()));
        Ok(Some(Header { line: row.line, names, used, time }))
    }

    /// Refuses a table whose header lacks a wanted name, or that has no header though names were asked for.
    fn check_headerless(&self, head: &[Row]) -> Result<()> {
        if self.numbered().is_some() {
            return Ok(());
        }
        let above = &head[..head.iter().take_while(|row| !row.is_sample()).count()];
        let width = head.get(above.len()).map(Row::filled);
        let hits = |row: &Row| self.find(&header_names(row)).map_or(0, |found| found.iter().flatten().count());
        let is_header = |row: &&Row| {
            hits(row) > 0 || Some(header_names(row).iter().filter(|name| !name.is_empty()).count()) == width
        };
        match above.iter().filter(is_header).max_by_key(|row| hits(row)) {
            Some(row) => Err(self.missing_from(row)),
            None if self.keys.iter().any(|key| key.1) => Err(input!(
                "there is no header to find the named columns in; give both input and states as column numbers"
            )),
            None => Ok(()),
        }
    }

    fn missing_from(&self, row: &Row) -> Error {
        let mut names = header_names(row);
        let found = self.find(&names).unwrap_or_else(|_| vec![None; self.keys.len()]);
        let missing: Vec<_> =
            self.keys.iter().zip(found).filter(|(_, at)| at.is_none()).map(|(key, _)| key.0.to_string()).collect();
        names.truncate(20);
        input!(
            "line {}: the header has no column {}; it has {names:?}. The reference model has {} states; \
             name their columns with the input and states keys under [data]",
            row.line,
            missing.join(", "),
            self.order()
        )
    }
}
