//! A gain with built states, as a law that can be typed into a rig.

use serde_json::{Value, json};

use super::answer::{number, numbers};
use super::wording::rounded;
use crate::control::{BuiltState, Controller, Pid};

/// One entry of the gain.
struct Entry {
    gain: f64,
    /// What the law multiplies it by, such as `d(t)`.
    symbol: String,
    /// Such as `derivative of y`.
    name: String,
    /// How the controller gets that.
    meaning: String,
}

/// Each entry of the gain, the law, and with one sensor the gains of a PID. There are none if no state is built.
pub fn lines(controller: Option<&Controller>, gain: &[f64]) -> Vec<(&'static str, String)> {
    const LABELS: [&str; 8] = ["F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8"];
    let Some(controller) = controller else { return Vec::new() };
    let mut lines = vec![("law", law(controller, gain))];
    for (label, Entry { gain, symbol, meaning, .. }) in LABELS.into_iter().zip(entries(controller, gain)) {
        lines.push((label, format!("{} on {symbol}, {meaning}", rounded(gain, 10))));
    }
    if let Some(pid) = controller.pid(gain) {
        lines.extend(of_one_sensor(controller, pid));
    }
    let outside = if controller.built.has_integral() { "r is the setpoint" } else { "v is the command" };
    let period = match sample_time(controller) {
        Some(period) => format!("T = {period} s is the sample time; "),
        None => String::new(),
    };
    lines.push(("", format!("{period}{outside}. Signals are in the log's units, less their operating point.")));
    lines
}

/// Null if no state is built.
pub fn as_json(controller: Option<&Controller>, gain: &[f64]) -> Value {
    let Some(controller) = controller else { return Value::Null };
    let pid = controller.pid(gain);
    let past_inputs = &gain[gain.len() - controller.built.past_inputs()..];
    let times = pid.filter(|_| past_inputs.is_empty()).and_then(Pid::times);
    json!({
        "states": entries(controller, gain).into_iter().map(|entry| entry.name).collect::<Vec<_>>(),
        "law": law(controller, gain),
        "kp": pid.map(|pid| number(pid.kp)),
        "ki": pid.map(|pid| number(pid.ki)),
        "kd": pid.map(|pid| number(pid.kd)),
        "ti": times.map(|[ti, _]| number(ti)),
        "td": times.map(|[_, td]| number(td)),
        "time_unit": sample_time(controller).map(|_| "s"),
        "past_inputs": numbers(past_inputs),
        "sample_time": sample_time(controller),
    })
}

/// `None` if the law does not depend on it.
fn sample_time(Controller { built, .. }: &Controller) -> Option<f64> {
    (built.states.len() > built.past_inputs()).then_some(built.period)
}

fn law(controller: &Controller, gain: &[f64]) -> String {
    let mut law = String::from("u(t) = ");
    for (at, Entry { gain, symbol, .. }) in entries(controller, gain).into_iter().enumerate() {
        law += &match (at, gain < 0.0) {
            (0, _) => format!("{}*{symbol}", rounded(gain, 7)),
            (_, true) => format!(" - {}*{symbol}", rounded(-gain, 7)),
            (_, false) => format!(" + {}*{symbol}", rounded(gain, 7)),
        };
    }
    if controller.built.has_integral() { law } else { law + " + v(t)" }
}

/// With past inputs it is no PID, and is not called one.
fn of_one_sensor(controller: &Controller, pid: Pid) -> Vec<(&'static str, String)> {
    if controller.built.past_inputs() > 0 {
        let warning =
            "The law needs its past inputs: without them these gains can be unstable, so no stock block can run it.";
        return vec![("gains", parallel_form(controller, pid)), ("", warning.into())];
    }
    let mut lines =
        vec![("as a PID", parallel_form(controller, pid)), ("standard form", standard_form(controller, pid))];
    if controller.built.states.contains(&BuiltState::Derivative(0)) {
        lines.push(("", "The derivative is a backward difference with no filter.".into()));
    }
    lines
}

fn parallel_form(controller: &Controller, Pid { kp, ki, kd }: Pid) -> String {
    let has = |state| controller.built.states.contains(&state);
    let mut gains = vec![format!("Kp = {}", rounded(kp, 7))];
    let mut law = String::from(if has(BuiltState::Integral(0)) { "Ki*s(t) - Kp*y(t)" } else { "v(t) - Kp*y(t)" });
    if has(BuiltState::Integral(0)) {
        gains.push(format!("Ki = {} /s", rounded(ki, 7)));
    }
    if has(BuiltState::Derivative(0)) {
        gains.push(format!("Kd = {} s", rounded(kd, 7)));
        law += " - Kd*d(t)";
    }
    for (state, entry) in controller.built.states.iter().zip(2..) {
        if let BuiltState::PastInput(rows) = state {
            law += &format!(" + F{entry}*u(t-{rows})");
        }
    }
    format!("{}, in u(t) = {law}", gains.join(", "))
}

fn standard_form(controller: &Controller, pid: Pid) -> String {
    let Some([ti, td]) = pid.times() else { return "none, as the gains differ in sign".into() };
    let mut settings = vec![format!("Kp = {}", rounded(pid.kp, 7))];
    let mut terms = String::from("e");
    if controller.built.has_integral() {
        settings.push(format!("Ti = {} s", rounded(ti, 7)));
        terms += " + (integral of e)/Ti";
    }
    if controller.built.states.contains(&BuiltState::Derivative(0)) {
        settings.push(format!("Td = {} s", rounded(td, 7)));
        terms += " + Td*de/dt";
    }
    format!("{}, in u = Kp*({terms}), with e = r - y", settings.join(", "))
}

/// Users' names stay out of the symbols, so that the law is plain arithmetic whatever the columns are called.
fn entries(Controller { logged, built }: &Controller, gain: &[f64]) -> Vec<Entry> {
    let index = |state: usize| if logged.len() == 1 { String::new() } else { (state + 1).to_string() };
    let mut entries = Vec::new();
    for (state, name) in logged.iter().enumerate() {
        let symbol = format!("y{}(t)", index(state));
        entries.push(Entry { gain: gain[state], symbol, name: name.clone(), meaning: format!("the logged {name:?}") });
    }
    for (&state, &gain) in built.states.iter().zip(&gain[logged.len()..]) {
        entries.push(match state {
            BuiltState::Derivative(of) => Entry {
                gain,
                symbol: format!("d{}(t)", index(of)),
                name: format!("derivative of {}", logged[of]),
                meaning: format!("the derivative (y{0}(t) - y{0}(t-1))/T", index(of)),
            },
            BuiltState::Integral(of) => Entry {
                gain,
                symbol: "s(t)".into(),
                name: format!("integral of {}", logged[of]),
                meaning: format!("the integral, with s(t+1) = s(t) + T*(r(t) - y{}(t))", index(of)),
            },
            BuiltState::PastInput(rows) => Entry {
                gain,
                symbol: format!("u(t-{rows})"),
                name: format!("u(t-{rows})"),
                meaning: "a past input".into(),
            },
        });
    }
    entries
}
