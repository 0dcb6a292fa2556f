//! The cells of a matrix as it is typed in MATLAB, or as MATLAB or NumPy prints it.

use super::display::{Caption, Display};
use super::expression::constant;
use crate::error::{Result, require};
use crate::input::text::to_ascii;

pub(super) struct Layout {
    pub rows: Vec<Vec<String>>,
    /// What multiplies every cell, as a display's `1.0e+03 *` does.
    pub factor: Option<f64>,
    pub caption: Caption,
    /// Whether its rows may be one vector that NumPy broke into lines.
    pub may_be_wrapped: bool,
}

/// NumPy prints no longer line.
const NUMPY_WIDTH: usize = 75;

impl Layout {
    pub fn parse(text: &str) -> Result<Self> {
        let code = |line: &str| {
            let line = line.split(['%', '#']).next().unwrap_or("");
            line.split_once("...").map_or_else(|| format!("{line};"), |(start, _)| format!("{start} "))
        };
        let Display { lines, caption } = Display::parse(text)?;
        require!(
            !lines.iter().any(|line| is_elided(line)),
            "the dots \"...\" stand for values that were left out; print them all, in NumPy with tolist()"
        );
        let may_be_wrapped = may_be_wrapped(&lines);
        let text: String = lines.into_iter().map(code).collect::<String>().chars().map(to_ascii).collect();
        let text = uncalled(trimmed(unnamed(&text)));
        let (text, transposed) =
            text.strip_suffix('\'').map_or((text, false), |text| (text.trim_end_matches('.'), true));
        let (factor, text) = common_factor(text);
        let text = text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text);
        // NumPy puts each row in brackets, and may wrap it.
        let text = if trimmed(text).starts_with('[') && trimmed(text).trim_end_matches(',').ends_with(']') {
            text.split(']')
                .map(|row| row.replace(';', " ").trim_start_matches([' ', ',', '[']).to_owned() + ";")
                .collect()
        } else {
            text.to_owned()
        };
        let rows = unlabelled(side_by_side(text.split(';').map(cells).filter(|row| !row.is_empty()))?);
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        require!(
            !transposed || rows.iter().all(|row| row.len() == width),
            "the rows differ in length, so they cannot be transposed"
        );
        let column = |j: usize| rows.iter().map(|row| row[j].clone()).collect();
        Ok(Self {
            rows: if transposed { (0..width).map(column).collect() } else { rows },
            factor,
            caption,
            may_be_wrapped,
        })
    }
}

/// MATLAB's dots continue a line, so something stands before them, and only a comment after.
fn is_elided(line: &str) -> bool {
    let Some((before, after)) = line.split(['%', '#']).next().unwrap_or("").split_once("...") else { return false };
    // NumPy keeps three values on each side, and breaks the line here only if the next would not fit.
    let is_full =
        before.contains('[') && before.split_whitespace().filter(|word| *word != "[").count() == 3 && is_full(line);
    match after.trim().chars().next() {
        Some(next) => !next.is_alphabetic(),
        None => before.trim().is_empty() || is_full,
    }
}

/// Whether NumPy would have no room for another value.
fn is_full(line: &str) -> bool {
    let longest = line.split_whitespace().map(str::len).max().unwrap_or(0);
    line.trim_end().len() + longest + 3 >= NUMPY_WIDTH
}

fn may_be_wrapped(lines: &[&str]) -> bool {
    let filled: Vec<_> = lines.iter().copied().filter(|line| !line.trim().is_empty()).collect();
    let text = filled.concat();
    text.matches('[').count() == 1 && !text.contains(';') && filled.iter().rev().skip(1).all(|line| is_full(line))
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == ';')
}

/// Without `A =`, or the size that the Live Editor prints after it.
fn unnamed(text: &str) -> &str {
    let is_name = |name: &str| trimmed(name).chars().all(|c| c.is_alphanumeric() || "_.> ".contains(c));
    let Some((_, body)) = text.split_once('=').filter(|(name, _)| is_name(name)) else { return text };
    body.split_once(';').filter(|(size, _)| size.contains('×') && !size.contains('[')).map_or(body, |(_, body)| body)
}

/// Without `array(` and `, dtype=float32)`.
fn uncalled(text: &str) -> &str {
    let is_call = |start: &str| ["array(", "matrix("].iter().any(|call| start.trim_end().ends_with(call));
    let brackets = text.find('[').zip(text.rfind(']')).filter(|&(open, close)| open < close && is_call(&text[..open]));
    let is_end = |end: &str| end.trim() == ")" || (end.contains("dtype") && end.ends_with(')'));
    brackets.filter(|&(_, close)| is_end(&text[close + 1..])).map_or(text, |(open, close)| &text[open..=close])
}

/// A factor stands on a line of its own, or before the bracket.
fn common_factor(text: &str) -> (Option<f64>, &str) {
    let parts = text.split_once('*').filter(|(_, rest)| rest.trim_start().starts_with([';', '[']));
    parts.and_then(|(factor, rest)| Some((Some(constant(factor.trim()).ok()?), trimmed(rest)))).unwrap_or((None, text))
}

/// Spaces part cells, except inside brackets and beside an operator. A sign joins its neighbours only with spaces on both sides.
fn cells(row: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for part in row.trim().trim_end_matches(',').split(',').filter(|_| !row.trim().is_empty()) {
        // Two commas in a row leave an empty cell, which is an error later.
        cells.push(String::new());
        let mut depth = 0;
        let mut is_open = true;
        for word in part.split_whitespace() {
            let is_operator = matches!(word, "+" | "-" | "±");
            match cells.last_mut() {
                Some(cell) if is_open || is_operator || word.starts_with(['*', '/', '^']) => {
                    if depth > 0 {
                        cell.push(' ');
                    }
                    cell.push_str(word);
                }
                _ => cells.push(word.into()),
            }
            depth += word.matches('(').count() as isize - word.matches(')').count() as isize;
            is_open = depth > 0 || is_operator || word.ends_with(['*', '/', '^']);
        }
    }
    cells
}

/// MATLAB shows a wide matrix in parts, each under a line such as `Columns 1 through 4`.
fn side_by_side(lines: impl Iterator<Item = Vec<String>>) -> Result<Vec<Vec<String>>> {
    let lines: Vec<_> = lines.collect();
    let mut parts = lines.split(|line| line[0].starts_with("Column")).filter(|part| !part.is_empty());
    let mut rows = parts.next().unwrap_or_default().to_vec();
    for part in parts {
        require!(part.len() == rows.len(), "the groups of columns have {} and {} rows", rows.len(), part.len());
        rows.iter_mut().zip(part).for_each(|(row, more)| row.extend_from_slice(more));
    }
    Ok(rows)
}

/// Without the names of the rows and the columns, as the display of a state-space model or of a data frame has them.
///
/// ```text
///        x1    x2
///  x1     0     1
///  x2    -7  -2.5
/// ```
fn unlabelled(rows: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let Some((header, body)) = rows.split_first() else { return rows };
    let is_name = |cell: &String| cell.starts_with(|c: char| c.is_alphabetic() || c == '?') && constant(cell).is_err();
    let is_label = |(at, row): (usize, &Vec<String>)| is_name(&row[0]) || row[0] == at.to_string();
    let is_framed = !body.is_empty() && body.iter().all(|row| row.len() == header.len() + 1);
    if is_framed && header.iter().all(is_name) && body.iter().enumerate().all(is_label) {
        return body.iter().map(|row| row[1..].to_vec()).collect();
    }
    rows
}
