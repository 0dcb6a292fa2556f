//! Clock times in cells. A date is kept as text, until the whole column shows its order of day and month.

/// A clock time, such as `12:30:05.25`, `5.1.2026 1:30:05 PM` or `2026-01-05T12:30:05+09:00`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment<'a> {
    /// Whatever stands before the clock.
    pub date: &'a str,
    /// Since midnight by that clock.
    pub seconds: f64,
    /// How many seconds the clock is ahead of UTC.
    pub zone: f64,
    /// False for `12:30` with no date, which may be hours and minutes, and is read as minutes and seconds.
    pub has_seconds: bool,
    /// The seconds of `00:01:30:00` if it is `dd:hh:mm:ss`, and does not end in a fraction.
    pub with_days: Option<f64>,
}

impl<'a> Moment<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        Self::parse_on("", cell)
    }

    /// `date_beside` counts if the cell has no date of its own.
    pub fn parse_on(date_beside: &'a str, cell: &'a str) -> Option<Self> {
        let cell = cell.trim_matches(['[', ']', '(', ')']);
        // A duration may be negative. pandas writes one as `-1 days +23:59:59`.
        if let Some(duration) = cell.strip_prefix('-').filter(|rest| !rest.contains([' ', '-'])) {
            let moment = Self::parse(duration).filter(|moment| moment.date.is_empty())?;
            return Some(Self {
                seconds: -moment.seconds,
                with_days: moment.with_days.map(|seconds| -seconds),
                ..moment
            });
        }
        let separator = if cell.contains(':') { ':' } else { '.' };
        let first = if separator == ':' { cell.find(':')? } else { dotted_clock(cell)? };
        let start = cell[..first].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let end = cell[first..].find(|c| !matches!(c, '0'..='9' | ':' | '.' | ',')).map_or(cell.len(), |at| first + at);
        let date = cell[..start].trim_end_matches([' ', 'T', '_', ',', '-', '+']);
        // A label such as `x1:30` is no time.
        let is_date = |date: &str| date.bytes().filter(u8::is_ascii_digit).count() >= 4 || date.contains(" day");
        if !(start == 0 || (date.len() < start && is_date(date))) {
            return None;
        }
        let date = if date.is_empty() { date_beside } else { date };
        let (mut seconds, mut has_seconds) = clock(&cell[start..end], separator)?;
        if !has_seconds && !date.is_empty() {
            seconds *= 60.0;
            has_seconds = true;
        }
        let mut zone = 0.0;
        for word in cell[end..].split_whitespace() {
            match word.replace('.', "").to_ascii_uppercase().as_str() {
                "AM" if has_seconds => seconds %= 43_200.0,
                "PM" if has_seconds => seconds = seconds % 43_200.0 + 43_200.0,
                "AM" | "PM" => {}
                _ => zone += zone_of(word, cell[end..].starts_with(word))?,
            }
        }
        Some(Self { date, seconds, zone, has_seconds, with_days: with_days(cell).filter(|_| date.is_empty()) })
    }
}

/// Where the first dot of a closing `10.15.03` is. With no date before it, that would be a date itself.
fn dotted_clock(cell: &str) -> Option<usize> {
    let (_, clock) = cell.rsplit_once(' ')?;
    Some(cell.len() - clock.len() + clock.find('.')?).filter(|_| clock.matches('.').count() >= 2)
}

fn clock(text: &str, separator: char) -> Option<(f64, bool)> {
    let number = |part: &str| {
        part.replace(',', ".").parse::<f64>().ok().filter(|value| part.starts_with(char::is_numeric) && *value < 1e9)
    };
    let sixtieths = |part: &str| number(part).filter(|&value| value < 61.0);
    let whole =
        |hours, minutes, seconds| Some(number(hours)? * 3600.0 + sixtieths(minutes)? * 60.0 + sixtieths(seconds)?);
    match text.split(separator).collect::<Vec<_>>()[..] {
        [minutes, seconds] => Some((number(minutes)? * 60.0 + sixtieths(seconds)?, seconds.contains(['.', ',']))),
        [hours, minutes, seconds] => Some((whole(hours, minutes, seconds)?, true)),
        [hours, minutes, seconds, fraction] => {
            Some((whole(hours, minutes, seconds)? + number(&format!("0.{fraction}"))?, true))
        }
        _ => None,
    }
}

fn with_days(cell: &str) -> Option<f64> {
    let [days, hours, minutes, seconds] = cell.split(':').collect::<Vec<_>>()[..] else { return None };
    let below = |part: &str, limit: f64| {
        let has_two_digits = part.split('.').next().is_some_and(|whole| whole.len() <= 2);
        part.parse::<f64>().ok().filter(|value| has_two_digits && (0.0..limit).contains(value))
    };
    let hours = f64::from(days.parse::<u16>().ok()?) * 24.0 + below(hours, 24.0)?;
    Some((hours * 60.0 + below(minutes, 60.0)?) * 60.0 + below(seconds, 60.0)?)
}

/// `Z`, `+09:00`, `UTC-0500`, or a name such as `JST`, which counts as zero. Only an attached zone may be hours alone.
fn zone_of(word: &str, attached: bool) -> Option<f64> {
    let offset = word.trim_start_matches(|c: char| c.is_ascii_uppercase());
    if offset.is_empty() {
        return (word == "Z" || (3..=5).contains(&word.len())).then_some(0.0);
    }
    let sign = if offset.starts_with('-') { -1.0 } else { 1.0 };
    let digits = offset.strip_prefix(['+', '-'])?.replace(':', "");
    let (hours, minutes) = match (digits.parse::<u16>().ok()?, digits.len()) {
        (hours, 1 | 2) if attached || offset != word => (hours, 0),
        (both, 4) => (both / 100, both % 100),
        _ => return None,
    };
    (hours <= 14 && minutes % 15 == 0 && minutes < 60).then(|| sign * f64::from(hours * 60 + minutes) * 60.0)
}

/// Parts a serial monitor's stamp from what follows it: `10:15:03.100 -> 0.5` or `[10:15:03] 0.5`.
pub(super) fn split_stamp(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '[') || !text.contains(':') {
        return None;
    }
    let ends =
        text.char_indices().take(48).filter(|(_, c)| c.is_whitespace() || matches!(c, ']' | '>')).map(|(at, _)| at);
    let stamp = |end: usize| text[..end].trim_end_matches(['-', ':', ' ']);
    let end = ends.filter(|&end| Moment::parse(stamp(end)).is_some()).last()?;
    let rest = text[end..].trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ']' | '>' | ':' | '|'));
    let rest = rest.strip_prefix("->").unwrap_or(rest);
    (!rest.is_empty() && Moment::parse(text).is_none()).then_some((stamp(end), rest))
}
