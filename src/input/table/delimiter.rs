//! Finding what separates the cells of a text table, and splitting by it.

use super::{Decimal, Row, Rows};
use crate::error::{input, require};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Delimiter {
    /// Tries each on the last lines, which titles cannot mislead, and takes the one that yields most numbers.
    pub fn detect(text: &str, decimal: Option<Decimal>) -> Self {
        let is_sample =
            |line: &&str| line.contains(|c: char| c.is_numeric()) && !line.trim_start().starts_with(['#', '%']);
        let lines: Vec<_> = text.lines().rev().filter(is_sample).take(40).collect();
        // Numbers found, then the fewest cells that are neither numbers nor empty.
        let score = |delimiter: Self| {
            let rows = lines.iter().flat_map(|line| delimiter.split(line).flatten());
            rows.fold((0, 0), |(numbers, others), row| {
                let (found, cells) = (row.count_numbers(), row.cells.iter().filter(|cell| !cell.is_empty()).count());
                (numbers + found, others - (cells - found) as isize)
            })
        };
        let in_use = |&byte: &u8| {
            let holding = lines.iter().filter(|line| line.trim_start().bytes().any(|other| other == byte)).count();
            2 * holding >= lines.len().max(1)
        };
        let commas =
            decimal != Some(Decimal::Comma) || lines.iter().any(|line| line.contains("\",") || line.contains(",\""));
        // Among equals the last wins: a comma is the likeliest to be something else.
        let candidates = b",|;\t".iter().copied().filter(|&byte| in_use(&byte) && (commas || byte != b','));
        let Some((best, found)) = candidates.map(Self::Byte).map(|byte| (byte, score(byte))).max_by_key(|pair| pair.1)
        else {
            return Self::Spaces;
        };
        // Spaces also occur inside dates and notes, so they win only by leaving nothing unexplained.
        let spaces = score(Self::Spaces);
        let tidier =
            spaces.0 > 0 && (found.0 == 0 || (spaces.0 >= found.0 && spaces.1 > found.1 && -spaces.1 * 4 <= -found.1));
        if tidier { Self::Spaces } else { best }
    }

    pub fn split(self, text: &str) -> Rows<'_> {
        let Self::Byte(byte) = self else {
            return Box::new(
                text.lines().zip(1..).map(|(line, number)| Ok(Row { spaced: true, ..Row::new(number, words(line)) })),
            );
        };
        let reader =
            csv::ReaderBuilder::new().delimiter(byte).has_headers(false).flexible(true).from_reader(text.as_bytes());
        Box::new(reader.into_records().map(move |record| {
            let record = record.map_err(|error| input!("{error}"))?;
            // The reader's position is that of any blank lines before the record.
            let (offset, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let line = line + text.bytes().skip(offset).take_while(|&byte| byte == b'\n').count();
            let is_row = |line: &str| line.as_bytes().contains(&byte) && line.contains(|c: char| c.is_ascii_digit());
            require!(
                !record.iter().any(|cell| cell.lines().skip(1).any(is_row)),
                "line {line}: a quotation mark opens here and swallows the rows below it"
            );
            Ok(Row::new(line, record.iter()))
        }))
    }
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
