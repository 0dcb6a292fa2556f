//! What to do about the doubts that a key may cure. A key is named only if it is among the cures that were tried.

use std::fmt::{self, Display, Formatter};

use super::cure::{Cure, Lines};
use super::doubt::{Doubt, Fault, Warning};
use super::rounded;

const MORE_STATES: &str = "These states cure it, as tried on this record";

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        self.doubt.fmt(f)?;
        of(&self.doubt, &self.cures).map_or(Ok(()), |advice| write!(f, ". {advice}"))
    }
}

/// `None` for a doubt whose own words say all.
fn of(doubt: &Doubt, cures: &[Cure]) -> Option<String> {
    Some(match (doubt, cures) {
        (Doubt::NotAsAsked(cause), [_, ..]) => return of(cause, cures),
        (_, [earlier @ .., last @ (Cure::OtherSpeed { lines, peak } | Cure::ByPeak { lines, peak })]) => {
            let own = of(doubt, earlier).map(|own| own + ". ").unwrap_or_default();
            let change = match last {
                Cure::ByPeak { .. } => "Asking for a margin, in place of all the keys of [reference], gives",
                _ => "These poles give",
            };
            format!(
                "{own}{change} a robust loop with a peak of {}, as tried on this record: {lines}",
                rounded(*peak, 2)
            )
        }
        (Doubt::ShortRest, _) => format!("That is right only if the plant is at rest there. {}", of_start(cures)),
        (Doubt::Unrest { .. } | Doubt::OperatingPoint { .. } | Doubt::OneStep, _) => of_start(cures),
        (Doubt::LoggedIntegral { sum_name, .. }, [Cure::BuiltIntegral(lines), ..]) => {
            format!("Drop the column {sum_name}, and have the integral built: {lines}")
        }
        (Doubt::LoggedIntegral { sum_name, of_name, .. }, _) => format!(
            "Drop the column {sum_name}. An integral that is built from {of_name} gives no sound gain on this log \
             either, so record again while you change the setpoint often"
        ),
        (Doubt::Suspect { fault, .. }, _) => of_fault(fault, cures),
        (Doubt::MissingStates { .. }, [Cure::States(lines), ..]) => format!("{MORE_STATES}: {lines}"),
        (Doubt::OutOfReach { .. }, [Cure::Poles(lines), ..]) => {
            format!("Or give only the poles, in place of the written model: {lines}")
        }
        (Doubt::OutOfReach { .. }, _) => "A model that is given by its poles needs no numerators".into(),
        _ => return None,
    })
}

fn of_start(cures: &[Cure]) -> String {
    let key = |cure: &Cure| match cure {
        Cure::Rest => Some("offset = \"rest\", to subtract the levels that the log begins with"),
        Cure::FitOffset => Some("offset = \"fit\", which needs no rest"),
        _ => None,
    };
    let keys: Vec<_> = cures.iter().filter_map(key).collect();
    if keys.is_empty() {
        return "If you know the operating point, give it under [data] as offset = [u, x1, ...]. Or record more: a rest \
                of a few dozen samples, and then an input that changes often"
            .into();
    }
    format!("Under [data], set {}", keys.join(", or "))
}

fn of_fault(fault: &Fault, cures: &[Cure]) -> String {
    match (fault, cures) {
        (Fault::InputShift { rows: 1.. }, _) => of_delay(cures),
        (Fault::InputShift { .. }, [Cure::InputShift(rows), ..]) => format!("Set input_shift = {rows} under [data]"),
        (Fault::InputShift { .. }, _) => "Log each input in the row of the states that it was computed from".into(),
        (Fault::Lag { .. }, [Cure::States(lines), ..]) => {
            format!("Log the signals unfiltered, or let the controller allow for the lag. {MORE_STATES}: {lines}")
        }
        (Fault::Lag { .. }, _) => "Log the signals unfiltered, or log what the filter holds as one more state".into(),
        (Fault::Held { .. }, _) => "Log every signal at one rate, and run the loop at that rate".into(),
        (Fault::Saturation { .. }, _) => "Log the input that the plant really gets, or keep within the limit".into(),
        (Fault::Clipped { .. }, _) => "Widen the channel's range, or use a smaller input".into(),
        (Fault::Wrap { .. }, _) => "Unwrap the signal".into(),
        (Fault::Code { .. }, _) => "Mend the reading, or end the record before it with the rows key".into(),
    }
}

/// The record cannot tell a delay from a logger's error. Shifting a real delay away hides it, and the gain stays bad.
fn of_delay(cures: &[Cure]) -> String {
    let mut advice = match cures.first() {
        Some(Cure::States(lines)) => format!("Take it for a real delay, unless you know better: {lines}"),
        _ => "Take it for a real delay, unless you know better".into(),
    };
    if let Some(Cure::InputShift(rows)) = cures.last() {
        advice += &format!(
            " (only if the logger is at fault, and the plant has no delay, set input_shift = {rows} under [data] instead)"
        );
    }
    advice
}

/// It ends with a value, so that no full stop is pasted along.
impl Display for Lines {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tables = [("data", &self.data), ("reference", &self.reference)];
        let used = tables.into_iter().filter(|(_, lines)| !lines.is_empty());
        let clauses: Vec<_> =
            used.map(|(table, lines)| format!("under [{table}], set {}", lines.join(" and "))).collect();
        f.write_str(&clauses.join("; "))
    }
}
