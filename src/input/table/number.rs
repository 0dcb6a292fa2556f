//! Numbers in cells, with a decimal point or a decimal comma.

use crate::error::{Error, Result, input};
use crate::input::text::{excerpt, to_ascii};
use crate::keyword::keywords;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

keywords!(Decimal, "decimal mark": Point = "point", Comma = "comma");

impl Decimal {
    fn mark(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    /// The other mark, which then groups thousands.
    fn grouping(self) -> char {
        if self == Self::Point { ',' } else { '.' }
    }

    /// The mark that a cell shows: the last, if it has both.
    fn shown_by(cell: &str) -> Option<Self> {
        cell.rfind(['.', ',']).map(|at| if cell[at..].starts_with('.') { Self::Point } else { Self::Comma })
    }

    /// A number that has this mark, as Rust reads one.
    pub fn plain(self, cell: &str) -> String {
        let ascii = |c| match to_ascii(c) {
            c if c == self.mark() => '.',
            // Fortran's exponent.
            'D' | 'd' => 'e',
            c => c,
        };
        cell.chars().filter(|&c| c != self.grouping()).map(ascii).collect()
    }

    pub fn parse(self, cell: &str) -> Option<f64> {
        let mark = self.mark();
        let grouping = self.grouping();
        if let (Self::Point, Ok(value)) = (self, cell.parse::<f64>()) {
            return Some(value).filter(|value| value.is_finite());
        }
        // A recorder may keep a column for the sign: `+  0.28`.
        if let Some((sign @ ("+" | "-"), digits)) = cell.split_once(' ') {
            let digits = Some(digits.trim_start())
                .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit() || c == mark))?;
            return self.parse(digits).map(|value| if sign == "-" { -value } else { value });
        }
        if cell.contains(grouping) && !is_grouped(cell.split(mark).next()?, grouping) {
            return None;
        }
        self.plain(cell).parse().ok().filter(|value: &f64| value.is_finite())
    }
}

/// Whether a whole number is written like 12,345,678.
fn is_grouped(text: &str, grouping: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(grouping) else { return false };
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && digits(first)
        && rest.split(grouping).all(|part| part.len() == 3 && digits(part))
}

/// A finite number with either decimal mark.
pub fn loose_number(cell: &str) -> Option<f64> {
    Decimal::shown_by(cell).unwrap_or(Decimal::Point).parse(cell)
}

/// The number and the unit of `0.1 sec` or `24.5°C`. A plain number has an empty unit.
pub fn quantity(cell: &str) -> Option<(&str, &str)> {
    if loose_number(cell).is_some() {
        return Some((cell, ""));
    }
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || "°%/²³".contains(c));
    let unit = &cell[number.len()..];
    let number = number.trim_end();
    (!unit.is_empty() && loose_number(number).is_some()).then_some((number, unit))
}

/// What stands for a workbook's formula that has no result. It has the form of a spreadsheet's error.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED!";

/// Whether a cell is how some program writes "no value".
pub fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']);
    let spreadsheet_error = word.starts_with('#') && word.ends_with(['!', '?']) && !word.contains(' ');
    spreadsheet_error
        || ["nan", "inf", "infinity", "na", "n/a", "#n/a", "#nv", "null"]
            .iter()
            .any(|gap| gap.eq_ignore_ascii_case(word))
}

/// Reads the numbers of one table, and sees to it that they can be read in only one way.
pub struct Numbers {
    declared: Option<Decimal>,
    /// The first cell that showed a mark, with its place.
    first: Option<(Decimal, String)>,
    /// The mark that might group thousands, until some cell shows that it does not.
    doubtful: Option<Decimal>,
}

const DECLARE: &str = "say which with decimal = \"point\" or decimal = \"comma\" under [data]";

impl Numbers {
    pub(super) fn new(declared: Option<Decimal>, doubtful: Decimal) -> Self {
        Self { declared, first: None, doubtful: Some(doubtful) }
    }

    pub fn read(&mut self, cell: &str, place: impl Fn() -> String) -> Result<f64> {
        let shown = Decimal::shown_by(cell);
        let value = self
            .declared
            .or(shown)
            .unwrap_or(Decimal::Point)
            .parse(cell)
            .ok_or_else(|| Self::refusal(cell).at(place()))?;

        if let (None, Some(mark)) = (self.declared, shown) {
            let (first, example) = self.first.get_or_insert_with(|| (mark, format!("{}: {}", place(), excerpt(cell))));
            if *first != mark {
                let place = place();
                let cell = excerpt(cell);
                return Err(input!(
                    "{place}: {cell} has a decimal {mark}, but {example} has a decimal {first}; if one of them groups thousands, {DECLARE}"
                ));
            }
            self.doubtful = self.doubtful.filter(|&doubtful| doubtful == mark && is_grouped(cell, mark.mark()));
        }
        Ok(value)
    }

    /// Why a cell cannot be read as a sample.
    pub fn refusal(cell: &str) -> Error {
        const CURE: &str = "no sample can be skipped, so fill it in or cut the record before it";
        match cell {
            "" => input!("the value is missing; {CURE}"),
            UNCALCULATED => input!(
                "this formula was never calculated, so it has no value; open the workbook in a spreadsheet program and save it"
            ),
            _ if is_missing(cell) => input!("{} is not a finite number; {CURE}", excerpt(cell)),
            _ => input!("{} is not a number", excerpt(cell)),
        }
    }

    pub fn finish(self) -> Result<()> {
        match (self.doubtful, self.first) {
            (Some(mark), Some((_, example))) => {
                Err(input!("{example} is ambiguous: the {mark} may mark decimals or thousands; {DECLARE}"))
            }
            _ => Ok(()),
        }
    }
}
