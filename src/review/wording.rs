//! The words for every doubt. Each says what was found, and then what to do, unless that is for `advice` to say.

use std::fmt::{self, Display, Formatter};

use super::doubt::{Disagreement, Doubt, Fault, Implied, TriedOn};
use super::fragile;

/// A share as a percentage of two or three digits.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent @ 9.95..1e6 => format!("{percent:.0}%"),
        percent @ 0.0095..9.95 => format!("{percent:.*}%", if percent < 0.995 { 2 } else { 1 }),
        0.0..0.0095 => "under 0.01%".into(),
        f64::INFINITY => "infinite".into(),
        percent => format!("{percent:.0e}%"),
    }
}

impl Display for Doubt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoHeader { order, has_time } => {
                let time = if *has_time { "time, " } else { "" };
                write!(
                    f,
                    "there is no header, so the columns are taken as {time}u, x1..x{order}; confirm that with the keys input and states under [data], which count every column from 1"
                )
            }
            Self::SignalLikeTime { column } => {
                write!(f, "{column} rises evenly, as time does; input and states count every column, from 1")
            }
            Self::UnusedStateZero => {
                write!(f, "the column x0 is not used; if the states count from zero, the model needs one more")
            }
            Self::EmptyLastColumn { order } => {
                write!(f, "the rows end in an empty cell, which is taken as no column, so n = {order}")
            }
            Self::NumberedRow { line } => write!(
                f,
                "line {line}: this row counts 0, 1 and so on, as a header does, but is used as data; if it is a header, \
                 delete it here and from E"
            ),
            Self::UnevenTime { row, column, step, usual, count } => write!(
                f,
                "{row}: the time column is uneven: {column} steps by {} here and by {} as a rule (uneven steps in all: \
                 {count}); {}, but all are used as if evenly spaced, in the order given",
                *step as f32,
                *usual as f32,
                match (step - usual).abs() == 3600.0 && *count <= 2 {
                    true => "the clocks were changed by an hour, or samples may be lost",
                    false if *step < -2.0 * usual.abs() => "it jumps back, so the rows may be out of order",
                    false => "samples may be lost",
                }
            ),
            Self::TimesDisagree { first, second, how } => write!(
                f,
                "the time columns disagree: of {first} and {second}, {how}; each row is used as one instant, so put \
                 the signals on one time base, or if only one is their time, name it with the time key under [data]"
            ),
            Self::TwoClocks { used, period, other, other_period } => write!(
                f,
                "two time columns disagree on the sample time: {used} gives {}, which is used, and {other} gives {}; \
                 name the right one with the time key under [data]",
                *period as f32, *other_period as f32
            ),
            Self::UnreadTime { column, cause, used: None } => write!(f, "{column} cannot be read as times: {cause}"),
            Self::UnreadTime { column, cause, used: Some(used) } => write!(
                f,
                "{column} cannot be read as times: {cause}. The sample time is that of {used}, which may belong to \
                 other data; give sample_time under [data], or confirm that column with the time key"
            ),
            Self::FourFields { column, period } => write!(
                f,
                "the times in {column} have four fields, which are read as hh:mm:ss and a fraction; confirm that with \
                 sample_time = {period} under [data], or give the right one if they are dd:hh:mm:ss"
            ),
            Self::OtherSampleTime { printed, period } => write!(
                f,
                "this model in z was printed with a sample time of {printed}, but is used at {period}, where it is \
                 faster or slower; sample it again at {period}, or give it in s"
            ),
            Self::AssumedSeconds { period, in_days } => {
                let (unit, otherwise) = in_days.map_or(("milliseconds", period / 1000.0), |period| ("days", period));
                write!(
                    f,
                    "the times have no unit and are taken as seconds; confirm that with sample_time = {period} under \
                     [data], or give sample_time = {} if they are in {unit}",
                    rounded(otherwise, 6)
                )
            }
            Self::FallsLikeTime { column } => write!(
                f,
                "{column} falls evenly, as time does when it runs backwards, but the rows are used from the first \
                 down; if it is the time, name it with the time key under [data], and if not, set time = false"
            ),
            Self::ShortRest => write!(f, "the input moves at once, so the offset is that of the first sample alone"),
            Self::Unrest { input, states } => unrest(f, *input, states),
            Self::OperatingPoint { distance } => write!(
                f,
                "the log does not start at rest at its operating point, and that spoils the gain: allowing for it moves \
                 the loop gain by {}",
                percent(*distance)
            ),
            Self::OneStep => write!(
                f,
                "the input makes only one move, and once the offset is fitted, that cannot tell the plant from its \
                 operating point. The gain may be many times off, however good it looks"
            ),
            Self::Friction { speed, force, distance } => write!(
                f,
                "dry friction or a dead zone seems to hold back {speed}, by about {} in units of u; allowing for it \
                 moves the loop gain by {}. Compensate for the force in the drive. Or record again with {speed} always \
                 moving in one direction, under an input that changes often, and fit the offset of that record",
                rounded(*force, 2),
                percent(*distance)
            ),
            Self::LoggedIntegral { sum_name, of_name, .. } => write!(
                f,
                "{sum_name} seems to be the controller's integral of a setpoint less {of_name}. The setpoint drives it, \
                 so it is no state of the plant, and the gain may be unstable however good it looks"
            ),
            Self::LoggedError { state } => write!(
                f,
                "{state} leaps in the same rows as the input, so it seems to be a setpoint less an output, which is no \
                 state of the plant. Log the output itself in its place"
            ),
            Self::OnlyFeedback => write!(
                f,
                "the input is nothing but feedback from the states, so the log shows the controller and not the plant. \
                 Record again while you change the setpoint, or add a signal such as a PRBS to the input; and log no \
                 state that has the setpoint in it"
            ),
            Self::LostEntry => write!(
                f,
                "an entry shows as 0.0000, so the common factor has left it no digits; paste it again after format long"
            ),
            Self::ContinuousPlant => write!(
                f,
                "this looks like a continuous plant, but is used as x(t+1) = Ax(t) + Bu(t); add continuous = true, or \
                 continuous = false if that is meant"
            ),
            Self::WrongPlane { is_poles } => write!(
                f,
                "this looks like a continuous model, in the s-plane, but is read in z, where it changes sign at every \
                 sample; if it is continuous, {}",
                if *is_poles { "add plane = \"s\"" } else { "write it in s, as in transfer = [\"0.2/(20 s + 1)\"]" }
            ),
            Self::RoundedModel { digits, share } => write!(
                f,
                "a denominator has only {digits} digits, and its poles are so near 1 that rounding may move its steady \
                 gain by {:.0}%; give all the digits (format long), or give poles, or write the model in s",
                100.0 * share
            ),
            Self::CoarseTolerance { change, exponent } => write!(
                f,
                "the encrypted gain is within ε of F*, but F* is so small that this moves the loop gain by {}. With \
                 --tolerance 1e{exponent} and the certified pair, it is proved to move it by under 1%",
                percent(*change)
            ),
            Self::ModelTooFast { period } => write!(
                f,
                "at a sample time of {period}, the reference model settles within one sample, so that time may be in \
                 another unit than the model; confirm sample_time, and if it is right, give the model in z"
            ),
            Self::ModelTooSlow { period, samples } => write!(
                f,
                "at a sample time of {period}, the reference model is slower than the whole record of {samples} \
                 samples, so that time may be in another unit than the model; confirm sample_time, and if it is \
                 right, record for longer"
            ),
            Self::Suspect { fault, signal, row, factor } => {
                write!(f, "{row}: ")?;
                finding(f, fault, signal)?;
                // A fault that shows in the samples themselves is named even where the fit gains little.
                if *factor >= 1.5 {
                    write!(f, "; allowing for that, a plant fits the log {} times as well", rounded(*factor, 2))?;
                }
                Ok(())
            }
            Self::MissingStates { error, dead_time } => {
                left_out(f, *dead_time)?;
                match error {
                    Some(error) => write!(f, ", so the tuned loop is {} from the wanted one", percent(*error)),
                    None => Ok(()),
                }
            }
            Self::TooShort { samples, misfit } => write!(
                f,
                "the fit leaves {} of the log unexplained, and {samples} samples are too few to tell whether that is \
                 noise, or a delay or a lag that the states leave out; record for longer",
                percent(*misfit)
            ),
            Self::OutOfReach { implied, has_integral } => out_of_reach(f, implied, *has_integral),
            Self::Misfit { misfit, state } => write!(
                f,
                "the misfit is {} in {state}, with the noise smoothed out: no gain makes these data follow the \
                 reference model. If no other warning names the cause, look for swapped columns",
                percent(*misfit)
            ),
            Self::Spread { spread } => write!(
                f,
                "the spread is {}: the gain depends on which part of the record is used. Record for longer, with a \
                 larger input that changes often, such as a PRBS",
                percent(*spread)
            ),
            Self::PredictedError { error, state, on } => write!(
                f,
                "the predicted error is {}: on {on}, the tuned response of {state} is that far from the reference model",
                percent(*error)
            ),
            Self::Unstable { on, has_wrong_sign } => {
                write!(f, "the tuned loop is unstable on {on}{}", sign_of_kp(*has_wrong_sign))
            }
            Self::Fragile { peak, on, has_wrong_sign } => write!(
                f,
                "the tuned loop is fragile: its sensitivity peak is {} on {on}. Above {}, a small change of the plant \
                 makes a loop ring or go unstable{}",
                rounded(*peak, 3),
                fragile::LIMIT,
                sign_of_kp(*has_wrong_sign)
            ),
            Self::NotAsAsked(cause) => not_as_asked(f, cause),
            Self::Unchecked => write!(
                f,
                "no plant can be fitted to the log, so the tuned loop cannot be checked; excite the plant with a \
                 signal of its own, such as a PRBS"
            ),
            Self::Residual { share } => write!(
                f,
                "the residual ‖E + W·F*ᵀ‖ is {} of ‖E‖: the columns of W do not explain E, so do not trust this \
                 gain. Check that their rows belong together, and that the controller can reach the reference model",
                percent(*share)
            ),
            Self::OutsideEnvelope { breach } => {
                write!(f, "the record lies outside the envelope, whose pair is not proved for it: {breach}")
            }
            Self::IdleKey { cause } => write!(f, "it has no effect, as {cause}"),
        }
    }
}

impl Display for Disagreement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Rates { first, second } => {
                write!(f, "one steps by {} and the other by {}", first as f32, second as f32)
            }
            Self::Lag { samples } => write!(f, "they are {} samples apart", samples as f32),
        }
    }
}

fn unrest(f: &mut Formatter<'_>, input: Option<f64>, states: &[(usize, f64)]) -> fmt::Result {
    let mut moving = Vec::new();
    if let Some(level) = input {
        moving.push(format!("u = {} with no answer from the states", level as f32));
    }
    for &(state, first) in states {
        moving.push(format!("x{} = {}", state + 1, first as f32));
    }
    write!(
        f,
        "the log does not start at rest ({}), but FRIT assumes that it starts from zero, and the record cannot tell \
         whether that does harm",
        moving.join(", ")
    )
}

fn out_of_reach(f: &mut Formatter<'_>, implied: &Implied, has_integral: bool) -> fmt::Result {
    write!(f, "no feedback can give this reference model: feedback moves only the poles, and the numerators, ")?;
    write!(f, "which set the steady gain, stay the plant's. ")?;
    if has_integral {
        write!(f, "The model is the response to v, and not to the setpoint; the integral takes that one to zero. ")?;
    }
    match implied {
        Implied::Factor(factor) => write!(f, "The data imply this model times a factor of {}", rounded(*factor, 4)),
        Implied::Numerators(numerators) => {
            let listed = |numerator: &Vec<f64>| numerator.iter().map(|&c| rounded(c, 6)).collect::<Vec<_>>().join(", ");
            let all: Vec<_> = numerators.iter().map(|numerator| format!("[{}]", listed(numerator))).collect();
            let degree = numerators[0].len();
            write!(
                f,
                "If the columns are in the right order, the data imply the numerators {} in z, over a monic denominator of degree {degree}",
                all.join(", ")
            )
        }
    }
}

impl Display for TriedOn {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::GivenPlant => write!(f, "the plant"),
            Self::OwnFit => write!(f, "the plant that is fitted to the log"),
            Self::WiderFit => write!(f, "a wider fit of the log"),
            Self::ProcessModels { dead_time: None } => write!(f, "a process model of the log"),
            Self::ProcessModels { dead_time: Some(samples) } => {
                write!(f, "a process model of the log, which has {}", dead_time(samples))
            }
        }
    }
}

pub fn dead_time(samples: usize) -> String {
    format!("a dead time of about {samples} sample{}", if samples == 1 { "" } else { "s" })
}

fn sign_of_kp(is_wrong: bool) -> &'static str {
    if is_wrong { ". Kp has the wrong sign for this plant" } else { "" }
}

fn left_out(f: &mut Formatter<'_>, samples: Option<usize>) -> fmt::Result {
    write!(f, "the states leave out {}", samples.map_or("a delay, a lag or a mode of the plant".into(), dead_time))
}

fn not_as_asked(f: &mut Formatter<'_>, cause: &Doubt) -> fmt::Result {
    write!(f, "the loop is robust, but will not respond as asked: ")?;
    match cause {
        Doubt::MissingStates { dead_time, .. } => left_out(f, *dead_time),
        Doubt::Suspect { fault, signal, row, .. } => finding(f, fault, signal).and(write!(f, " ({row})")),
        Doubt::Misfit { misfit, state } => write!(f, "the misfit is {} in {state}", percent(*misfit)),
        Doubt::Spread { spread } => write!(f, "the record leaves the gain a spread of {}", percent(*spread)),
        Doubt::PredictedError { error, state, .. } => {
            write!(f, "the predicted error is {} in {state}", percent(*error))
        }
        other => other.fmt(f),
    }
}

/// So many significant digits, with an exponent only where that is shorter to read.
pub fn rounded(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits - 1);
    match text.parse::<f64>() {
        Ok(short) if short == 0.0 || (1e-3..1e6).contains(&short.abs()) => short.to_string(),
        Ok(short) if short.is_finite() => format!("{short:e}"),
        _ => text,
    }
}

/// A reading as a log would show it.
fn short(value: f64) -> String {
    if (1e-3..1e6).contains(&value.abs()) { rounded(value, 6) } else { format!("{:e}", value as f32) }
}

fn finding(f: &mut Formatter<'_>, fault: &Fault, signal: &str) -> fmt::Result {
    match *fault {
        Fault::InputShift { rows } => {
            let count = if rows.abs() == 1 { "one sample".into() } else { format!("{} samples", rows.abs()) };
            if rows < 0 {
                write!(f, "the input {signal} seems to be logged {count} late, so that the states run ahead of it")
            } else {
                write!(f, "the input {signal} seems to be logged {count} early, or to act after a dead time")
            }
        }
        Fault::Lag { samples, is_of_all: false } => {
            write!(f, "{signal} lags by about {} samples, as through a sensor's filter", rounded(samples, 2))
        }
        Fault::Lag { samples, is_of_all: true } => write!(
            f,
            "every state lags behind the input {signal} by about {} samples, as through a filter in the sensors or \
             in the drive",
            rounded(samples, 2)
        ),
        Fault::Held { rows } => write!(f, "{signal} is refreshed only about every {rows} rows, and lags in between"),
        Fault::Saturation { low, high } => {
            let limits: Vec<_> = low.into_iter().chain(high).map(|limit| rounded(limit, 3)).collect();
            write!(f, "the drive seems to saturate near {}, while {signal} goes further", limits.join(" and "))
        }
        Fault::Clipped { level, count } => {
            write!(f, "{signal} is clipped at {}, where it stays for {count} samples in all", short(level))
        }
        Fault::Wrap { period } => {
            write!(f, "{signal} jumps by {}, as an angle or a counter does when it wraps", rounded(period, 4))
        }
        Fault::Code { value, count } => write!(
            f,
            "{signal} reads {}, which looks like a fault code or a glitch (such readings in all: {count})",
            short(value)
        ),
    }
}
