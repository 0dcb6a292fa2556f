//! Finding what separates the cells of a text table, and splitting by it.

use std::cmp::Reverse;

use super::clock::split_stamp;
use super::pairs::Pairs;
use super::{Decimal, Row, Rows};
use crate::control::{MAX_ORDER, MAX_SAMPLES};
use crate::error::{Result, input, require};

/// The longest row has all of E, with a label and a trailing separator.
const MAX_CELLS: usize = MAX_ORDER * MAX_SAMPLES + 2;

/// So many bytes of a line are enough to judge it by.
const LINE_START: usize = 1 << 14;
const SEPARATORS: &[u8] = b",|;\t";

#[derive(Clone)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces {
        /// Whether a sign may stand apart from its digits. A lone `-` is a gap, unless there are lone `+` too.
        has_signs_apart: bool,
    },
    Pairs(Pairs),
}

/// What a delimiter makes of some lines. The fields are in the order of their weight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    numbers: usize,
    /// The cells that are neither numbers nor empty. Fewer is better.
    others: Reverse<usize>,
}

impl Score {
    fn of(delimiter: &Delimiter, lines: &[&str]) -> Self {
        let mut numbers = 0;
        let mut filled = 0;
        for row in lines.iter().flat_map(|line| delimiter.split(line).flatten()) {
            numbers += row.count_numbers();
            filled += row.cells().filter(|cell| !cell.is_empty()).count();
        }
        Self { numbers, others: Reverse(filled - numbers) }
    }

    /// Whether this has far more numbers, or as many and far less that is unexplained.
    fn clearly_beats(self, rival: Self) -> bool {
        let Reverse(others) = self.others;
        let Reverse(rival_others) = rival.others;
        let is_tidier = others < rival_others && 4 * others <= rival_others;
        self.numbers > 3 * rival.numbers || (self.numbers >= rival.numbers.max(1) && is_tidier)
    }
}

impl Delimiter {
    /// Tries each on lines from the middle and the end, which titles cannot mislead, and takes the one that yields most numbers.
    pub fn detect(text: &str, decimal: Option<Decimal>) -> Self {
        let lines = trial_lines(text);
        let score = |delimiter: &Self| Score::of(delimiter, &lines);
        let spaces = Self::Spaces { has_signs_apart: lines.iter().any(|line| words(line).any(|word| word == "+")) };
        let best = match separators_in_use(&lines, decimal).into_iter().map(Self::Byte).max_by_key(score) {
            // Spaces also occur inside dates and notes, so they do not win narrowly.
            Some(separator) if !score(&spaces).clearly_beats(score(&separator)) => separator,
            _ => spaces,
        };
        Pairs::detect(text, &lines, score(&best).numbers).map_or(best, Self::Pairs)
    }

    /// The separator that makes the widest header with a known name. Free text in the rows cannot mislead that.
    pub fn of_header(text: &str, is_known: impl Fn(&str) -> bool) -> Option<Self> {
        let head = || text.lines().take(1000).map(|line| &line[..line.floor_char_boundary(LINE_START)]);
        let width = |byte: u8| {
            let rows = head().filter(|line| line.contains(char::from(byte))).flat_map(|line| records(line, byte));
            rows.flatten().filter(|row| row.cells().any(&is_known)).map(|row| row.filled()).max()
        };
        let (widest, byte) = SEPARATORS.iter().filter_map(|&byte| Some((width(byte)?, byte))).max()?;
        (widest > 2).then_some(Self::Byte(byte))
    }

    /// Refuses a line of more cells than any table can use, before memory is taken for them.
    pub fn check_widths(&self, text: &str) -> Result<()> {
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.len() > MAX_CELLS) {
            let cells = match *self {
                Self::Byte(byte) => line.bytes().filter(|&other| other == byte).count(),
                _ => line.split_whitespace().count(),
            };
            require!(cells <= MAX_CELLS, "line {number} is over the limit of 8,000,000 cells in a row");
        }
        Ok(())
    }

    pub fn split<'a>(&'a self, text: &'a str) -> Rows<'a> {
        match self {
            Self::Byte(byte) => records(text, *byte),
            Self::Pairs(pairs) => pairs.rows(text),
            &Self::Spaces { has_signs_apart } => Box::new(text.lines().zip(1..).map(move |(line, number)| {
                let mut row =
                    if has_signs_apart { Row::new(number, signed_words(line)) } else { Row::new(number, words(line)) };
                row.spaced = true;
                Ok(row)
            })),
        }
    }
}

/// Those that many lines hold. Among equals the last will win, as a comma is the likeliest to be something else.
fn separators_in_use(lines: &[&str], decimal: Option<Decimal>) -> Vec<u8> {
    let is_in_use = |&byte: &u8| {
        let holding = lines.iter().filter(|line| line.trim_start().as_bytes().contains(&byte)).count();
        2 * holding >= lines.len().clamp(1, 20)
    };
    // Decimal commas may be parted by commas only in quotes: "0,5","1,25"
    let has_quoted_cells = lines.iter().any(|line| line.contains("\",") || line.contains(",\""));
    let candidates = if decimal != Some(Decimal::Comma) || has_quoted_cells { SEPARATORS } else { &SEPARATORS[1..] };
    candidates.iter().copied().filter(is_in_use).collect()
}

/// The start of some lines that hold digits.
fn trial_lines(text: &str) -> Vec<&str> {
    const LINES: usize = 40;
    let holds_digits = |line: &&str| line.contains(char::is_numeric) && !line.trim_start().starts_with(['#', '%']);
    let last =
        |text| str::lines(text).rev().map(|line| &line[..line.floor_char_boundary(LINE_START)]).filter(holds_digits);
    let first_half = text[..text.floor_char_boundary(text.len() / 2)].rsplit_once('\n').map_or("", |(whole, _)| whole);
    let is_long = last(text).nth(4 * LINES).is_some();
    last(text).take(LINES).chain(last(first_half).take(if is_long { LINES } else { 0 })).collect()
}

fn records(text: &str, byte: u8) -> Rows<'_> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(byte).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut next = move || {
        if !reader.read_record(&mut record).map_err(|error| input!("{error}"))? {
            return Ok(None);
        }
        // The reader's position is that of any blank lines before the record.
        let (offset, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        let line = line + text.bytes().skip(offset).take_while(|&byte| byte == b'\n').count();
        let is_row = |line: &str| line.as_bytes().contains(&byte) && line.contains(|c: char| c.is_ascii_digit());
        require!(
            !record.as_slice().contains('\n') || !record.iter().any(|cell| cell.lines().skip(1).any(is_row)),
            "line {line}: a quotation mark opens here and swallows the rows below it"
        );
        let first = record.get(0).unwrap_or("");
        let (stamp, first) = split_stamp(first).unwrap_or(("", first));
        let mut row = Row::with_capacity(line, record.len(), record.as_slice().len());
        std::iter::once(first).chain(record.iter().skip(1)).for_each(|cell| row.push(cell));
        row.stamp = stamp.into();
        Ok(Some(row))
    };
    Box::new(std::iter::from_fn(move || next().transpose()))
}

/// Splits at spaces, except inside double quotes.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let separates = move |c: char| {
        quoted ^= c == '"';
        c.is_whitespace() && !quoted
    };
    line.split(separates).filter(|word| !word.is_empty())
}

/// The words, with each lone sign joined to the digits after it.
fn signed_words(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words(line) {
        match cells.last_mut() {
            Some(sign) if matches!(sign.as_str(), "+" | "-") && word.starts_with(|c: char| c.is_ascii_digit()) => {
                *sign += word
            }
            _ => cells.push(word.into()),
        }
    }
    cells
}
