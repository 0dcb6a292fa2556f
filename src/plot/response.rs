//! The response of each state to the excitation: before tuning, after it, and as wanted.
//!
//! For a log, the fitted plant is drawn over it, so that a user can judge the fit.

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::{Chart, X_LABELS, y_labels};
use super::legend::{self, Key};
use super::short_text;
use super::theme::{self, Stroke};
use crate::control::{Law, WiderLoop, reach};
use crate::experiment::{Before, StateResponses};

pub const LOG: Stroke = Stroke::solid(theme::LIGHT_GREY, 3.0);
pub const FIT: Stroke = Stroke::solid(theme::INK, 1.2);
const INITIAL: Stroke = Stroke::solid(theme::GREY, 1.5);
pub const TUNED: Stroke = Stroke::solid(theme::BLUE, 3.0);
const WIDER: Stroke = Stroke { colour: theme::RED, width: 1.5, dashes: &[2.0, 2.5] };
const WANTED: Stroke = Stroke { colour: theme::ORANGE, width: 2.0, dashes: &[6.0, 5.0] };

/// A response of all the states.
struct Curve {
    states: Vec<Vec<f64>>,
    stroke: Stroke,
    label: &'static str,
    /// A failed fit or tuning may diverge. It then leaves the frame, and the other curves stay readable.
    may_diverge: bool,
}

pub fn draw(responses: &StateResponses, tuned_gain: &[f64], canvas: &mut Canvas) {
    let curves = curves(responses, tuned_gain);
    let entries: Vec<_> = curves.iter().map(|curve| (Key::Line(curve.stroke), curve.label.to_owned())).collect();
    legend::draw(canvas, &entries);

    let period = responses.sample_time.unwrap_or(1.0);
    let duration = period * (responses.excitation.len() - 1) as f64;
    let time = match responses.sample_time {
        Some(_) => Axis::around([0.0, duration], 0.0, Ticks::Real, "time"),
        None => Axis::around([0.0, duration], 0.0, Ticks::Whole, "sample"),
    };

    let order = responses.names.len();
    let free = canvas.free;
    let rows = if order <= 4 { order } else { order.div_ceil(2) };
    let cell = (free.size() - dvec2(0.0, X_LABELS - 10.0)) / dvec2(order.div_ceil(rows) as f64, rows as f64);
    let height = cell.y - 14.0;
    let axis = |state: usize| axis_of(&curves, state, &axis_title(&responses.names[state], state, height));
    let axes: Vec<_> = (0..order).map(axis).collect();
    let left = axes.iter().map(|axis| y_labels(axis, height)).fold(0.0, f64::max);
    for (state, y) in axes.into_iter().enumerate() {
        let corner = free.min + cell * dvec2((state / rows) as f64, (state % rows) as f64);
        let area = Area { min: corner + dvec2(left, 4.0), max: corner + cell - dvec2(12.0, 10.0) };
        let chart = Chart { area, x: time.clone(), y };
        chart.draw_axes(canvas, left, state % rows == rows - 1 || state == order - 1);
        for curve in &curves {
            chart.curve(canvas, &envelope(&curve.states[state], period), curve.stroke);
        }
    }
}

fn curves(responses: &StateResponses, tuned_gain: &[f64]) -> Vec<Curve> {
    let StateResponses { plant, before, excitation, reference, .. } = responses;
    let under = |gain: &[f64]| plant.simulate(gain, excitation, None).states;
    let mut curves = Vec::new();
    let tuned_label = match before {
        Before::Gain(gain) => {
            curves.push(Curve { states: under(gain), stroke: INITIAL, label: "initial gain", may_diverge: false });
            "tuned gain"
        }
        Before::Logged { states, fitted, .. } => {
            curves.push(Curve { states: states.clone(), stroke: LOG, label: "log", may_diverge: false });
            if !fitted.is_empty() {
                curves.push(Curve { states: fitted.clone(), stroke: FIT, label: "fitted plant", may_diverge: true });
            }
            "tuned gain on the fitted plant, with v = logged u"
        }
    };
    curves.push(Curve { states: under(tuned_gain), stroke: TUNED, label: tuned_label, may_diverge: true });
    if let Before::Logged { built, objecting: Some(fit), .. } = before {
        let mut states = WiderLoop { fit, law: Law { built, gain: tuned_gain } }.response(excitation);
        // An oscillation that grows would cross the frame again and again, and hide the other curves.
        for (state, logged) in states.iter_mut().zip(&curves[0].states) {
            let limit = 2.0 * reach(logged, 0.0);
            state.truncate(state.iter().position(|value| value.abs() > limit).map_or(usize::MAX, |left| left + 1));
        }
        curves.push(Curve { states, stroke: WIDER, label: "tuned gain on the wider fit", may_diverge: true });
    }
    let wanted = reference.response(excitation);
    curves.push(Curve { states: wanted, stroke: WANTED, label: "reference model", may_diverge: false });
    curves
}

fn axis_of(curves: &[Curve], state: usize, title: &str) -> Axis {
    let sound = curves.iter().filter(|curve| !curve.may_diverge);
    let peak = sound.map(|curve| reach(&curve.states[state], 0.0)).fold(0.0, f64::max);
    let values = curves.iter().flat_map(|curve| &curve.states[state]).filter(|value| value.abs() <= 2.0 * peak);
    Axis::around(values.copied(), 0.08, Ticks::Real, title)
}

fn axis_title(name: &str, state: usize, height: f64) -> String {
    if name == format!("x{}", state + 1) {
        return format!("x{}", char::from_u32('₁' as u32 + state as u32).unwrap_or(' '));
    }
    short_text::shortened(name, theme::TEXT, height)
}

/// A signal as points. Of a long one, only the lowest and highest sample of each short run remain.
pub fn envelope(signal: &[f64], period: f64) -> Vec<DVec2> {
    let points: Vec<_> = signal.iter().enumerate().map(|(t, &value)| dvec2(t as f64 * period, value)).collect();
    points.chunks(signal.len().div_ceil(400)).flat_map(extremes).collect()
}

/// The lowest and the highest point, in the order of time.
fn extremes(run: &[DVec2]) -> Vec<DVec2> {
    let by_height = |a: &DVec2, b: &DVec2| a.y.total_cmp(&b.y);
    let lowest = run.iter().copied().min_by(by_height);
    let highest = run.iter().copied().max_by(by_height);
    let mut both: Vec<_> = [lowest, highest].into_iter().flatten().collect();
    both.sort_by(|a, b| a.x.total_cmp(&b.x));
    both.dedup();
    both
}
