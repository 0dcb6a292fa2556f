//! The figure of a PI or a PID that was tuned by its peak: the process model over the log, and the tuned loop on that model.

use glam::dvec2;

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::{Chart, X_LABELS, y_labels};
use super::legend::{self, Key};
use super::response::{FIT, LOG, TUNED, envelope};
use super::short_text;
use super::theme::{self, Stroke};
use crate::control::{Pid, ProcessLoop, reach};
use crate::experiment::ProcessResponses;

const AS_PRINTED: Stroke = Stroke { colour: theme::RED, width: 1.8, dashes: &[6.0, 4.0] };
const SETPOINT: Stroke = Stroke { colour: theme::GREY, width: 1.0, dashes: &[2.0, 3.0] };
/// A response has settled within this share of its largest distance from its end.
const SETTLED: f64 = 0.02;
const MOST_SAMPLES: usize = 1 << 21;

struct Panel<'a> {
    time: &'a str,
    title: String,
    curves: Vec<(Vec<f64>, Stroke)>,
}

pub fn draw(ProcessResponses { name, logged, fitted, wanted }: &ProcessResponses, gain: &[f64], canvas: &mut Canvas) {
    let keys = [(LOG, "log"), (FIT, "process model"), (TUNED, "tuned, with P on r − y"), (AS_PRINTED, "with P on −y")];
    legend::draw(canvas, &keys.map(|(stroke, label)| (Key::Line(stroke), label.to_owned())));

    let Area { min, max } = canvas.free;
    let middle = min.midpoint(max);
    let name = short_text::shortened(name, theme::TEXT, middle.y - min.y - X_LABELS);
    let tuned = ProcessLoop { gain: gain.into(), ..wanted.clone() };
    let Steps { of_a_block, as_printed, under_a_load } = Steps::until_settled(&tuned);
    let setpoint = vec![1.0; as_printed.len()];
    let panels = [
        (
            Area { min, max: max.with_y(middle.y - 4.0) },
            Panel { time: "time (s)", title: name.clone(), curves: vec![(logged.clone(), LOG), (fitted.clone(), FIT)] },
        ),
        (
            Area { min: min.with_y(middle.y), max: max.with_x(middle.x) },
            Panel {
                time: "s after r steps by 1",
                title: name.clone(),
                curves: vec![(setpoint, SETPOINT), (of_a_block, TUNED), (as_printed, AS_PRINTED)],
            },
        ),
        (
            Area { min: middle, max },
            Panel { time: "s after a load of 1 in u", title: name, curves: vec![(under_a_load, TUNED)] },
        ),
    ];
    for (area, panel) in panels {
        panel.draw(area, tuned.built.period, canvas);
    }
}

impl Panel<'_> {
    fn draw(&self, area: Area, period: f64, canvas: &mut Canvas) {
        let x = Axis::around([0.0, period * (self.curves[0].0.len() - 1) as f64], 0.0, Ticks::Real, self.time);
        let values = self.curves.iter().flat_map(|(values, _)| values).copied();
        let y = Axis::around(values, 0.08, Ticks::Real, &self.title);
        let left = y_labels(&y, area.size().y - X_LABELS - 4.0);
        let chart =
            Chart { area: Area { min: area.min + dvec2(left, 4.0), max: area.max - dvec2(12.0, X_LABELS) }, x, y };
        chart.draw_axes(canvas, left, true);
        for (values, stroke) in &self.curves {
            chart.curve(canvas, &envelope(values, period), *stroke);
        }
    }
}

/// The sensor's answers to a unit step, all of one length.
struct Steps {
    /// To the setpoint, where Kp multiplies the error, and where the setpoint enters through the integral alone.
    of_a_block: Vec<f64>,
    as_printed: Vec<f64>,
    under_a_load: Vec<f64>,
}

impl Steps {
    fn until_settled(tuned: &ProcessLoop) -> Self {
        let mut samples = ((4.0 / tuned.crossover()) as usize).clamp(20, MOST_SAMPLES);
        loop {
            let steps = Self::of(tuned, samples);
            let has_settled =
                |values: &[f64], end: f64| reach(&values[3 * samples / 4..], end) <= SETTLED * reach(values, end);
            if samples >= MOST_SAMPLES || (has_settled(&steps.as_printed, 1.0) && has_settled(&steps.under_a_load, 0.0))
            {
                return steps;
            }
            samples += samples / 3;
        }
    }

    /// What a setpoint adds to u is a signal from outside, as a load is.
    fn of(tuned: &ProcessLoop, samples: usize) -> Self {
        let Pid { kp, ki, .. } = tuned.law().pid();
        let summed = |first: f64| (0..samples).map(|t| first + ki * tuned.built.period * t as f64).collect::<Vec<_>>();
        Self {
            of_a_block: tuned.response(&summed(kp)),
            as_printed: tuned.response(&summed(0.0)),
            under_a_load: tuned.response(&vec![1.0; samples]),
        }
    }
}
