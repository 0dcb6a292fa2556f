//! What to do about the doubts that a key may cure. A key is named only if it is among the cures that were tried.

use std::fmt::{self, Display, Formatter};

use super::cure::{Cure, Lines};
use super::doubt::Doubt;

/// `None` for a doubt whose own words say all.
pub(super) fn of(doubt: &Doubt, cures: &[Cure]) -> Option<String> {
    match doubt {
        Doubt::LoggedIntegral { sum_name, of_name, .. } => Some(match cures.first() {
            Some(Cure::BuiltIntegral(lines)) => {
                format!("Drop the column {sum_name}, and have the integral built: {lines}")
            }
            None => format!(
                "Drop the column {sum_name}. An integral that is built from {of_name} gives no sound gain on this log \
                 either, so record again while you change the setpoint often"
            ),
        }),
        _ => None,
    }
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
