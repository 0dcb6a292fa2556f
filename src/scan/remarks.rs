//! Signs that a scan does not mean what its user thinks.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::Varied;
use crate::store::{Outline, Remark, ScanRow, ScanTable};

/// Keys whose values belong together one by one, so that most of their combinations are no record at all.
const PAIRED: [[&[&str]; 2]; 2] =
    [[&["data.e", "data.e_sheet"], &["data.w", "data.w_sheet"]], [&["data.input"], &["data.states"]]];

/// What the varied keys of each sweep file show.
pub(super) fn of_keys(varied: &[Vec<Varied>]) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for remark in varied.iter().flat_map(|keys| [overridden(keys), crossed(keys)].concat()) {
        if !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }
    remarks
}

/// For a scan that has no share table.
pub fn of_unused_grid(outline: &Outline) -> Option<Remark> {
    let text = "the flags of the grid and --share have no effect here: they are for the share table, which only cases \
                that differ in nothing but their data have";
    outline.asks_for_shares.then(|| Remark::idle(text.into()))
}

/// A key inside a table that is varied too wins over that table's own value for it.
fn overridden(varied: &[Varied]) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for whole in varied {
        for part in varied {
            let inner = part.key.strip_prefix(&format!("{}.", whole.key));
            if let Some(inner) = inner.filter(|inner| whole.settings.iter().any(|table| table.holds(inner))) {
                remarks
                    .push(Remark::idle(format!("{} overrides the {inner} in the values of {}", part.key, whole.key)));
            }
        }
    }
    remarks
}

fn crossed(varied: &[Varied]) -> Vec<Remark> {
    let among = |keys: &[&str]| {
        varied.iter().find(|varied| varied.settings.len() > 1 && keys.contains(&varied.canonical_key().as_str()))
    };
    let remark = |[first, second]: [&[&str]; 2]| {
        let text = format!(
            "{} and {} are crossed, not paired: every combination is a case, so most cases mix different records. To \
             pair them, write a sweep file for each record, and scan those files",
            among(first)?.key,
            among(second)?.key
        );
        Some(Remark::new("crossed-records", text))
    };
    PAIRED.into_iter().filter_map(remark).collect()
}

/// What the rows of a whole scan show: an axis that changes nothing, a case that stands twice, and costs that mislead.
pub fn of_rows(table: &ScanTable) -> Vec<Remark> {
    let finished: Vec<_> =
        table.rows.iter().filter_map(|row| Some((row, row.outcome.as_ref().ok()?.identity()))).collect();
    let idle: Vec<_> = (0..table.axes.len()).filter(|&axis| changes_nothing(axis, &finished)).collect();
    let mut remarks: Vec<_> = idle.iter().map(|&axis| idle_axis(&table.axes[axis])).collect();

    // Beside an idle axis every case stands twice, and that has been said. So has a circuit that a scheme does not have.
    let mut first_of_each = BTreeMap::new();
    let mut repeats = finished.iter().filter_map(|(row, identity)| {
        let others = (0..table.axes.len()).filter(|axis| idle.contains(axis) || table.axes[*axis] == "circuit");
        let first: &&ScanRow = first_of_each.entry((identity, labels_on(row, others))).or_insert(row);
        (first.case != row.case).then_some((*first, *row))
    });
    if let Some((first, second)) = repeats.next() {
        let text = format!(
            "{} has the same record and settings as {} (such repeats in all: {}); a record is counted once",
            table.label(second),
            table.label(first),
            1 + repeats.count()
        );
        remarks.push(Remark::new("repeated-record", text));
    }
    remarks.extend(unequal_secrecy(table));
    remarks
}

/// A small key makes ElGamal look cheap beside a scheme that is secret.
fn unequal_secrecy(table: &ScanTable) -> Option<Remark> {
    table.outcomes().find(|outcome| outcome.is_secret == Some(true))?;
    let exposed = table.outcomes().find(|outcome| outcome.is_secret == Some(false))?;
    let text = format!(
        "these costs are not like for like: {} at κ = {} gives no secrecy, and other cases do (see the column secret). \
         For equal secrecy, add --group ffdhe3072",
        exposed.scheme.facts().name,
        exposed.run.pair.bits
    );
    Some(Remark::new("unequal-secrecy", text))
}

fn idle_axis(axis: &str) -> Remark {
    Remark::idle(format!("varying {axis} has no effect: all its values give the same record and the same row"))
}

fn labels_on(row: &ScanRow, axes: impl Iterator<Item = usize>) -> Vec<Option<&str>> {
    axes.map(|axis| row.labels[axis].as_ref().map(|label| label.text.as_str())).collect()
}

/// Whether there are cases that differ on this axis alone, and all such are the same.
fn changes_nothing(axis: usize, finished: &[(&ScanRow, String)]) -> bool {
    let mut lines: BTreeMap<_, Vec<&(&ScanRow, String)>> = BTreeMap::new();
    for case in finished {
        lines.entry(labels_on(case.0, (0..case.0.labels.len()).filter(|&other| other != axis))).or_default().push(case);
    }
    let values = |line: &Vec<&(&ScanRow, String)>| {
        line.iter().map(|(row, _)| labels_on(row, [axis].into_iter())).collect::<BTreeSet<_>>().len()
    };
    lines.values().any(|line| values(line) > 1)
        && lines.values().all(|line| line.iter().all(|case| case.1 == line[0].1))
}
