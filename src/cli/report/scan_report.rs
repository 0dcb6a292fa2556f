//! What is printed about a scan, before it and after it.

use serde_json::{Value, json};

use super::wording::{self, counted, recommend, rounded};
use super::{answer, files};
use crate::cli::flags::Detail;
use crate::cli::terminal::console;
use crate::error::{Error, Result};
use crate::plot::Fact;
use crate::review::{Review, Verdict, percent};
use crate::run::{FinishedScan, ScanWork};
use crate::scan::Common;
use crate::store::{ForShare, Output, Remark, ScanRow, ScanTable};
use crate::sweep::Engine;

/// The report shows so many rows. The CSV has them all.
const SHOWN: usize = 12;

pub fn warn_of(remarks: &[Remark]) {
    remarks.iter().for_each(|remark| console::warn(&remark.text));
}

pub fn of_plan(ScanWork { scan, manifest, .. }: &ScanWork, seconds: Option<f64>, files: Vec<Fact>) -> String {
    let time = seconds.map_or("not known, as the cases that were tried fail".into(), wording::duration);
    let one_line = |case: usize| scan.label(case).replace(char::is_control, " ");
    let mut lines = vec![
        ("scan", counted(scan.count(), "case")),
        ("first", one_line(0)),
        ("last", one_line(scan.count() - 1)),
        ("estimated time", format!("{time} ({})", manifest.engine)),
    ];
    lines.extend(files);
    wording::table(lines)
}

pub fn plan_as_json(work: &ScanWork, seconds: Option<f64>, output: &Output) -> Value {
    let mut answer = first_keys(work.scan.count(), &work.scan.axes, work.manifest.engine, output);
    answer["estimated_seconds"] = json!(seconds);
    answer::without_a_gain(answer, &with_remarks(Review::default(), &work.remarks()))
}

fn first_keys(cases: usize, axes: &[String], engine: Engine, output: &Output) -> Value {
    json!({ "cases": cases, "varied": axes, "engine": engine, "results": output.result("csv").to_string_lossy() })
}

fn with_remarks(mut review: Review, remarks: &[Remark]) -> Review {
    for remark in remarks {
        if let Some(kind) = &remark.kind {
            review.warnings.push(remark.text.clone());
            review.warning_kinds.push(kind.clone());
        }
    }
    review
}

impl FinishedScan {
    /// A case that failed makes the whole a failure. For a shard it is a warning, so that its merge still runs.
    pub fn report(&self, output: &Output, json: bool, detail: Detail) -> Result<()> {
        let review = self.review();
        console::show_doubts(&review, false)?;
        let listing = files::listing(&self.written);
        if json {
            console::print_json(answer::without_a_gain(self.as_json(output), &with_remarks(review, &self.remarks)))?;
        } else {
            console::print(format_args!("{}\n{}\n\n{listing}", self.verdicts(), self.as_text(detail)))?;
        }
        match self.failure() {
            Some(text) if self.manifest.shard.is_none() => return Err(Error::Failed(text)),
            Some(text) => console::warn(text),
            None => {}
        }
        Ok(())
    }

    fn failed(&self) -> impl Iterator<Item = (&ScanRow, &String)> {
        self.table.rows.iter().filter_map(|row| Some((row, row.outcome.as_ref().err()?)))
    }

    fn failure(&self) -> Option<String> {
        let (row, reason) = self.failed().next()?;
        Some(format!(
            "{} of {} failed, and the column failure says why. The first is {}: {reason}",
            self.failed().count(),
            counted(self.table.rows.len(), "case"),
            self.table.label(row)
        ))
    }

    /// One warning of each kind, from the first case that has it.
    fn review(&self) -> Review {
        let rows = &self.table.rows;
        let mut review = Review::default();
        for row in rows {
            for (kind, warning) in row.review.warning_kinds.iter().zip(&row.review.warnings) {
                if review.warning_kinds.contains(kind) {
                    continue;
                }
                let count = rows.iter().filter(|row| row.review.warning_kinds.contains(kind)).count();
                let first = self.table.label(row);
                review.warnings.push(format!("{kind} in {}, first in {first}: {warning}", counted(count, "case")));
                review.warning_kinds.push(kind.clone());
            }
        }
        review
    }

    fn as_json(&self, output: &Output) -> Value {
        let common = self.common.as_ref();
        let mut answer = first_keys(self.table.rows.len(), &self.table.axes, self.manifest.engine, output);
        answer["failed"] = self.failed().count().into();
        answer["common"] = json!(common.map(|Common { setup, pair, records, .. }| {
            json!({ "kappa": pair.bits, "gamma": pair.gamma, "data_scale": setup.data_scale, "records": records })
        }));
        answer["envelope"] = json!(common.and_then(|common| common.envelope.as_ref()).map(answer::of_envelope));
        answer["share"] = json!(self.manifest.has_shares().then(|| output.table(1).to_string_lossy().into_owned()));
        answer["for_share"] = json!(&self.manifest.for_share);
        if let (Some(_), Some(common)) = (&self.manifest.for_share, common) {
            answer["for_share"]["data_scale"] = json!(common.setup.data_scale);
        }
        answer::joined([answer, answer::of_written(&self.written), json!({ "rows": self.table.as_json() })])
    }

    fn as_text(&self, detail: Detail) -> String {
        let Some(common @ Common { setup, pair, envelope, records, .. }) = &self.common else {
            return format!("{}\n\n{}", self.counts(), self.rows(detail));
        };
        let served = if *records == 1 { "the one record".into() } else { format!("all {records} records") };
        let mut lines = vec![recommend("the common pair", &served, pair, setup)];
        if let Some(envelope) = envelope {
            lines.push(wording::recommend_envelope(envelope, "any record within the limits below", setup));
        }
        lines.extend(self.share.filter(|_| self.manifest.has_shares()).map(|share| self.of_share(share, common)));
        lines.push(self.counts());
        lines.push(format!("\n{}", self.rows(detail)));
        lines.extend(envelope.as_ref().map(|envelope| format!("\n{}", wording::limits_from_data(&envelope.norms))));
        lines.join("\n")
    }

    fn of_share(&self, share: f64, Common { setup, records, .. }: &Common) -> String {
        let share = percent(share);
        let Some(ForShare { pair, usable, at_grid_floor, .. }) = &self.manifest.for_share else {
            return format!("No pair of the grid is usable on {share} of the records; widen the grid.");
        };
        format!(
            "The least pair of the grid that is usable on {share} of them: {}\nIt serves {usable} of these {records}, \
             which is a count and not a proof{}.",
            wording::flags(pair, setup),
            if *at_grid_floor { wording::GRID_FLOOR } else { "" }
        )
    }

    /// How many cases have each.
    fn verdicts(&self) -> String {
        let of_verdict = |verdict: &Verdict| {
            let count = self.table.rows.iter().filter(|row| row.verdict() == Some(*verdict)).count();
            (count > 0).then(|| format!("{verdict} in {}", counted(count, "case")))
        };
        let counts: Vec<_> = Verdict::ALL.iter().filter_map(of_verdict).collect();
        let text = if counts.is_empty() { "none, as no case has a gain".into() } else { counts.join(", ") };
        wording::table([("verdict", text)])
    }

    fn counts(&self) -> String {
        let outcomes = || self.table.outcomes();
        let mut text = counted(self.table.rows.len(), "case");
        if let failed @ 1.. = self.failed().count() {
            text += &format!(", of which {failed} FAILED");
        }
        let kappas = || outcomes().map(|outcome| outcome.run.pair.bits);
        match kappas().min().zip(kappas().max()) {
            Some((least, most)) if least == most => text += &format!(": κ is {least}"),
            Some((least, most)) => text += &format!(": κ runs from {least} to {most}"),
            None => {}
        }
        if let failures @ 1.. = outcomes().filter(|outcome| outcome.paper.fails()).count() {
            let scaled =
                if outcomes().any(|outcome| outcome.setup().is_scaled()) { " for the scaled data" } else { "" };
            text += &format!(", and the paper's pair{scaled} fails in {failures}");
        }
        let envelopes = outcomes().filter_map(|outcome| outcome.envelope.as_ref());
        if let beyond @ 1.. = envelopes.filter(|envelope| !envelope.pair.is_within_reach()).count() {
            text += &format!(". The envelope's pair is out of reach in {beyond}");
        }
        text + "."
    }

    fn rows(&self, detail: Detail) -> String {
        let ScanTable { axes, rows } = &self.table;
        let shown = if detail == Detail::Full { rows.len() } else { SHOWN };
        let header: Vec<_> =
            axes.iter().map(String::as_str).chain(["κ", "γ", "error", "job", "reply", "verdict"]).collect();
        let table = wording::columns(&header, rows.iter().take(shown).map(cells).collect());
        match rows.len().saturating_sub(shown) {
            0 => table,
            more => format!("{table}\nand {more} more"),
        }
    }
}

fn cells(row: &ScanRow) -> Vec<String> {
    let labels = row.labels.iter().map(|label| label.as_ref().map(|label| label.text.replace(char::is_control, " ")));
    let mut cells: Vec<_> = labels.map(Option::unwrap_or_default).collect();
    cells.extend(match &row.outcome {
        Ok(outcome) => [
            outcome.run.pair.bits.to_string(),
            outcome.run.gamma().brief(),
            outcome.run.error.map_or("-".into(), |error| rounded(error.0, 3)),
            wording::bytes(outcome.sizes.job_bytes),
            wording::bytes(outcome.sizes.reply_bytes),
        ],
        Err(_) => ["-", "-", "failed", "-", "-"].map(String::from),
    });
    cells.push(row.verdict().map_or("-", Verdict::word).into());
    cells
}
