//! What is printed about a scan, before it and after it.

use serde_json::{Value, json};

use super::flags::Detail;
use super::wording::{self, counted, rounded};
use super::{answer, console};
use crate::review::Review;
use crate::scan::{Axis, Columns, Common, Row, Scan, Shares};
use crate::store::{Output, Written};
use crate::sweep::Engine;

/// The report shows so many rows. The CSV has them all.
const SHOWN: usize = 12;

pub fn of_plan(scan: &Scan, engine: Engine, seconds: Option<f64>, output: &Output, json: bool) -> String {
    if json {
        let mut answer = plan_as_json(scan, engine, output);
        answer["estimated_seconds"] = json!(seconds);
        return format!("{:#}", console::reviewed(answer, &Review::default()));
    }
    let time = seconds.map_or("not known, as the cases that were tried fail".into(), wording::duration);
    wording::table([
        ("scan", counted(scan.count(), "case")),
        ("first", scan.label(0)),
        ("last", scan.label(scan.count() - 1)),
        ("estimated time", format!("{time} ({engine})")),
        ("results", output.of_scan().result("csv").display().to_string()),
    ])
}

fn plan_as_json(scan: &Scan, engine: Engine, output: &Output) -> Value {
    json!({
        "cases": scan.count(),
        "varied": scan.axes.iter().map(Axis::name).collect::<Vec<_>>(),
        "engine": engine,
        "results": output.of_scan().result("csv").to_string_lossy(),
    })
}

pub struct Finished<'a> {
    pub scan: &'a Scan,
    pub rows: Vec<Row>,
    /// If the cases differ only in their data.
    pub shared: Option<(Common, Shares)>,
}

impl Finished<'_> {
    fn failed(&self) -> impl Iterator<Item = (usize, &String)> {
        self.rows.iter().filter_map(|row| Some((row.case, row.outcome.as_ref().err()?)))
    }

    /// If any case failed.
    pub fn failure(&self) -> Option<String> {
        let (case, reason) = self.failed().next()?;
        Some(format!(
            "{} of {} failed, and the column failure says why. The first is {}: {reason}",
            self.failed().count(),
            counted(self.rows.len(), "case"),
            self.scan.label(case)
        ))
    }

    /// One warning of each kind, from the first case that has it.
    pub fn review(&self) -> Review {
        let mut review = Review::default();
        for row in &self.rows {
            for (kind, warning) in row.review.warning_kinds.iter().zip(&row.review.warnings) {
                if review.warning_kinds.contains(kind) {
                    continue;
                }
                let count = self.rows.iter().filter(|row| row.review.warning_kinds.contains(kind)).count();
                let first = self.scan.label(row.case);
                review.warnings.push(format!("{kind} in {}, first in {first}: {warning}", counted(count, "case")));
                review.warning_kinds.push(kind.clone());
            }
        }
        review
    }

    pub fn as_json(&self, engine: Engine, output: &Output, written: &Written) -> Value {
        let common = self.shared.as_ref().map(|(common, _)| common);
        let mut answer = plan_as_json(self.scan, engine, output);
        answer["failed"] = self.failed().count().into();
        answer["common"] = json!(self.shared.as_ref().map(|(Common { setup, pair, .. }, shares)| {
            json!({ "kappa": pair.bits, "gamma": pair.gamma, "data_scale": setup.data_scale, "records": shares.records })
        }));
        answer["envelope"] = json!(common.and_then(|common| common.envelope.as_ref()).map(answer::of_envelope));
        answer["share"] = json!(common.map(|_| output.shares().to_string_lossy().into_owned()));
        answer["written"] = answer::paths(&written.new);
        answer["kept"] = answer::paths(&written.kept);
        answer["rows"] = Columns::new(self.scan, &self.rows).as_json();
        answer
    }

    pub fn as_text(&self, detail: Detail) -> String {
        let Some((common, shares)) = &self.shared else {
            return format!("{}\n\n{}", self.counts(), self.table(detail));
        };
        let Common { setup, pair, envelope, .. } = common;
        let records = counted(shares.records, "record");
        let flags = wording::flags(pair.bits, &pair.gamma, setup.data_scale);
        let mut lines = vec![match pair.kappa() {
            Ok(_) => format!("Use the common pair for all {records}: {flags}"),
            Err(error) => format!("No one pair serves all {records}: {error}."),
        }];
        if let Some(envelope) = envelope {
            let flags = wording::flags(envelope.kappa, &envelope.gamma, envelope.data_scale);
            lines.push(format!("For any record within their envelope, which is below: {flags}"));
        }
        lines.push(self.counts());
        lines.push(format!("\n{}", self.table(detail)));
        lines.extend(envelope.as_ref().map(|envelope| format!("\n{}", envelope.norms.table())));
        lines.join("\n")
    }

    fn counts(&self) -> String {
        let outcomes = || self.rows.iter().filter_map(|row| row.outcome.as_ref().ok());
        let mut text = counted(self.rows.len(), "case");
        if let failed @ 1.. = self.failed().count() {
            text += &format!(", of which {failed} FAILED");
        }
        let kappas = || outcomes().map(|outcome| outcome.point.kappa);
        match kappas().min().zip(kappas().max()) {
            Some((least, most)) if least == most => text += &format!(": the certified κ is {least}"),
            Some((least, most)) => text += &format!(": the certified κ runs from {least} to {most}"),
            None => {}
        }
        let of_paper = outcomes().filter_map(|outcome| outcome.paper.point.as_ref());
        if let failures @ 1.. = of_paper.filter(|point| !point.class.is_admissible()).count() {
            text += &format!(", and the paper's pair fails in {failures}");
        }
        text + "."
    }

    fn table(&self, detail: Detail) -> String {
        let shown = if detail == Detail::Full { self.rows.len() } else { SHOWN };
        let mut heading: Vec<_> = self.scan.axes.iter().map(|axis| axis.name().to_owned()).collect();
        heading.extend(["κ", "γ", "error", "job", "reply"].map(String::from));
        let mut lines = vec![heading];
        lines.extend(self.rows.iter().take(shown).map(|row| self.cells(row)));
        let table = wording::columns(&lines);
        match self.rows.len().saturating_sub(shown) {
            0 => table,
            more => format!("{table}\nand {more} more"),
        }
    }

    fn cells(&self, row: &Row) -> Vec<String> {
        let label =
            |axis| self.scan.setting(row.case, axis).map(|setting| setting.label.replace(char::is_control, " "));
        let mut cells: Vec<_> = self.scan.axes.iter().map(|axis| label(axis).unwrap_or_default()).collect();
        cells.extend(match &row.outcome {
            Ok(outcome) => [
                outcome.point.kappa.to_string(),
                outcome.point.gamma.brief(),
                rounded(outcome.point.error, 3),
                wording::bytes(outcome.sizes.job_bytes),
                wording::bytes(outcome.sizes.reply_bytes),
            ],
            Err(_) => ["-", "-", "failed", "-", "-"].map(String::from),
        });
        cells
    }
}
