//! The response of each state to the excitation: before tuning, after it, and as wanted.

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::{Chart, X_LABELS, y_labels};
use super::legend::{self, Key};
use super::theme::{self, Stroke};
use crate::input::{Before, Experiment};

pub fn draw(experiment: &Experiment, tuned_gain: &[f64], canvas: &mut Canvas) {
    let Experiment { plant, before, excitation, reference, sample_time } = experiment;
    let (initial, initial_label, tuned_label) = match before {
        Before::Gain(gain) => (plant.simulate(gain, excitation, None).states, "initial gain", "tuned gain"),
        Before::Logged(states) => (states.clone(), "log", "tuned gain on the fitted plant, with v = logged u"),
    };
    let curves = [
        (initial, Stroke::solid(theme::GREY, 1.5), initial_label),
        (plant.simulate(tuned_gain, excitation, None).states, Stroke::solid(theme::BLUE, 3.0), tuned_label),
        (
            reference.response(excitation),
            Stroke { colour: theme::ORANGE, width: 2.0, dashes: &[6.0, 5.0] },
            "reference model",
        ),
    ];
    legend::draw(canvas, &curves.each_ref().map(|(_, stroke, label)| (Key::Line(*stroke), (*label).to_owned())));

    let period = sample_time.unwrap_or(1.0);
    let (ticks, title) = if sample_time.is_some() { (Ticks::Real, "time") } else { (Ticks::Whole, "sample") };
    let time = Axis::around([0.0, period * (excitation.len() - 1) as f64], 0.0, ticks, title);
    let axis = |state: usize| {
        // A failed tuning may diverge; it leaves the frame, and the other two stay readable.
        let [initial, tuned, wanted] = curves.each_ref().map(|curve| &curve.0[state]);
        let peak = initial.iter().chain(wanted).fold(0.0, |peak: f64, value| peak.max(value.abs()));
        let values = initial.iter().chain(wanted).chain(tuned.iter().filter(|value| value.abs() <= 2.0 * peak));
        let subscript = char::from_u32('₁' as u32 + state as u32).unwrap_or(' ');
        Axis::around(values.copied(), 0.08, Ticks::Real, &format!("x{subscript}"))
    };

    let (order, free) = (plant.order(), canvas.free);
    let rows = if order <= 4 { order } else { order.div_ceil(2) };
    let cell = (free.size() - dvec2(0.0, X_LABELS - 10.0)) / dvec2(order.div_ceil(rows) as f64, rows as f64);
    let axes: Vec<_> = (0..order).map(axis).collect();
    let left = axes.iter().map(|axis| y_labels(axis, cell.y - 14.0)).fold(0.0, f64::max);
    for (state, y) in axes.into_iter().enumerate() {
        let corner = free.min + cell * dvec2((state / rows) as f64, (state % rows) as f64);
        let chart = Chart {
            area: Area { min: corner + dvec2(left, 4.0), max: corner + cell - dvec2(12.0, 10.0) },
            x: time.clone(),
            y,
        };
        chart.draw_axes(canvas, left, state % rows == rows - 1 || state == order - 1);
        for (states, stroke, _) in &curves {
            chart.curve(canvas, &envelope(&states[state], period), *stroke);
        }
    }
}

/// A signal as points. Of a long one, only the lowest and highest sample of each short run remain.
fn envelope(signal: &[f64], period: f64) -> Vec<DVec2> {
    let points: Vec<_> = signal.iter().enumerate().map(|(t, &value)| dvec2(t as f64 * period, value)).collect();
    let extremes = |run: &[DVec2]| {
        let by_height = |a: &&DVec2, b: &&DVec2| a.y.total_cmp(&b.y);
        let mut both: Vec<_> =
            run.iter().min_by(by_height).into_iter().chain(run.iter().max_by(by_height)).copied().collect();
        both.sort_by(|a, b| a.x.total_cmp(&b.x));
        both.dedup();
        both
    };
    points.chunks(signal.len().div_ceil(400)).flat_map(extremes).collect()
}
