//! A sweep's rows as the page holds them. Its script draws those that are in view.

use serde_json::{Value, json};

use crate::plot::sweep_view::SweepView;
use crate::store::PlottedPoint;

/// It bounds the size of the file, and the wait after a zoom.
pub const MAX_POINTS: usize = 300_000;

/// Where the logarithm of an error of zero, or of an infinite one, is put. The script brings it onto the axis.
const FAR: f64 = 1000.0;

/// A part of the grid, with at most [`MAX_POINTS`].
pub struct Rows<'a> {
    sweep: &'a SweepView<'a>,
    /// Positions on the grid's axes.
    kappas: Vec<usize>,
    gammas: Vec<usize>,
    /// For each of those κ in turn, each γ. A table that was filtered lacks some.
    points: Vec<Option<&'a PlottedPoint>>,
}

impl<'a> Rows<'a> {
    /// Of too large a grid it takes values at even steps, which keeps the share of each class.
    pub fn of(sweep: &'a SweepView<'a>) -> Self {
        let grid = &sweep.manifest.settings.grid;
        let is_among = |values: &[f64], value: f64| values.binary_search_by(|other| other.total_cmp(&value)).is_ok();
        let mut kappas: Vec<_> = (0..grid.kappas.len()).collect();
        kappas.retain(|&at| is_among(&sweep.rows, grid.kappas[at].bits().into()));
        let mut gammas: Vec<_> = (0..grid.gammas.len()).collect();
        gammas.retain(|&at| is_among(&sweep.columns, sweep.logs[at]));

        let [kappa_step, gamma_step] = steps([kappas.len(), gammas.len()]);
        let kappas: Vec<_> = kappas.into_iter().step_by(kappa_step).collect();
        let gammas: Vec<_> = gammas.into_iter().step_by(gamma_step).collect();
        let mut ahead = sweep.points.iter().peekable();
        let mut points = Vec::new();
        for index in kappas.iter().flat_map(|kappa| gammas.iter().map(move |gamma| kappa * grid.gammas.len() + gamma)) {
            while ahead.next_if(|point| point.index < index).is_some() {}
            points.push(ahead.next_if(|point| point.index == index));
        }
        Self { sweep, kappas, gammas, points }
    }

    pub fn count(&self) -> usize {
        self.points.iter().flatten().count()
    }

    /// Until a term overflows, a γ has one outcome at every κ. So each point gives the number of its outcome, or -1.
    pub fn json(&self) -> Value {
        let mut outcomes = Vec::new();
        let mut latest: Vec<Option<(&PlottedPoint, usize)>> = vec![None; self.gammas.len()];
        let mut numbers = Vec::new();
        for (column, point) in (0..self.gammas.len()).cycle().zip(&self.points) {
            if let Some(point) = point
                && latest[column].is_none_or(|(below, _)| !have_one_outcome(below, point))
            {
                latest[column] = Some((point, outcomes.len()));
                outcomes.push(outcome(point));
            }
            numbers.push(point.and(latest[column]).map_or(-1, |(_, number)| number as i64));
        }
        let grid = &self.sweep.manifest.settings.grid;
        let of_gammas = |value: &dyn Fn(usize) -> Value| self.gammas.iter().map(|&at| value(at)).collect::<Value>();
        let mut rows = json!({
            "kappas": self.kappas.iter().map(|&at| grid.kappas[at].bits()).collect::<Value>(),
            "gammas": of_gammas(&|at| grid.gammas[at].brief().into()),
            "logs": of_gammas(&|at| self.sweep.logs[at].into()),
            "chances": of_gammas(&|at| self.sweep.manifest.guides.chances.get(at).copied().into()),
        });
        rows["outcomes"] = outcomes.into();
        rows["points"] = numbers.into();
        rows
    }
}

/// For two axes of these lengths. The one that keeps more values is thinned further.
fn steps(lengths: [usize; 2]) -> [usize; 2] {
    let mut steps = [1; 2];
    loop {
        let kept = [0, 1].map(|axis| lengths[axis].div_ceil(steps[axis]));
        if kept[0] * kept[1] <= MAX_POINTS {
            return steps;
        }
        steps[usize::from(kept[1] > kept[0])] += 1;
    }
}

fn have_one_outcome(a: &PlottedPoint, b: &PlottedPoint) -> bool {
    (a.class, a.error, a.guarantee_broken, &a.gain) == (b.class, b.error, b.guarantee_broken, &b.gain)
}

/// An `Outcome` of `rows.js`.
fn outcome(point: &PlottedPoint) -> Value {
    let number = |value: f64| match value.abs() {
        1e-2..1e5 => format!("{value:.*}", (7.0 - value.abs().log10().floor()) as usize),
        _ => format!("{value:.7e}"),
    };
    let entries: Vec<_> = point.gain.iter().map(|&entry| number(entry)).collect();
    let rows: Vec<_> = entries.chunks(2).map(|pair| pair.join(", ")).collect();
    let gain = if rows.is_empty() { "is not in the results file".into() } else { format!("[{}]", rows.join(",\n ")) };
    let height = (point.error.log10().clamp(-FAR, FAR) * 1e5).round() / 1e5;
    json!([
        point.class as u8,
        height,
        u8::from(point.guarantee_broken),
        format!("error {:.3e}\ngain {gain}", point.error)
    ])
}
