//! Changes to a sweep file that may cure a doubt. Each is made twice: as keys to try, and as the lines that say the same.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use toml::Value;

use super::attempt::Attempt;
use crate::control::{BuiltState, MAX_ORDER, Pole, as_many_as, decay, next_faster, sped_up};
use crate::input::{ColumnKey, Log, Logged, Model, Offset, Period, Plane};
use crate::review::{Cure, Lines, rounded};

pub(super) struct Proposal<'a> {
    pub log: Cow<'a, Log>,
    pub keys: Logged,
    pub cure: Cure,
}

/// A log, and the keys that it was given.
#[derive(Clone, Copy)]
pub(super) struct Proposer<'a> {
    pub log: &'a Log,
    pub keys: &'a Logged,
}

impl<'a> Proposer<'a> {
    fn propose(self, keys: Logged, cure: Cure) -> Proposal<'a> {
        Proposal { log: Cow::Borrowed(self.log), keys, cure }
    }

    /// The offsets that need no levels, but for the one that is set.
    pub fn offsets(self) -> Vec<Proposal<'a>> {
        let mut proposals = Vec::new();
        let has_rest = self.log.before_start.is_some() || self.log.signals.has_rest();
        if has_rest && !matches!(self.keys.offset, Some(Offset::Rest)) {
            proposals.push(self.propose(Logged { offset: Some(Offset::Rest), ..self.keys.clone() }, Cure::Rest));
        }
        if !matches!(self.keys.offset, Some(Offset::Fit)) {
            proposals.push(self.fitted_offset());
        }
        proposals
    }

    pub fn fitted_offset(self) -> Proposal<'a> {
        self.propose(Logged { offset: Some(Offset::Fit), ..self.keys.clone() }, Cure::FitOffset)
    }

    /// Moves u down by so many more rows.
    pub fn shift(self, rows: isize) -> Proposal<'a> {
        let input_shift = self.keys.input_shift + rows;
        self.propose(Logged { input_shift, ..self.keys.clone() }, Cure::InputShift(input_shift))
    }

    /// The poles of a written model, in its place.
    pub fn poles(self, attempt: &Attempt) -> Proposal<'a> {
        let signals = &attempt.record.signals;
        let plane = if self.keys.model.is_in_s() { Plane::S } else { Plane::Z };
        let in_z = as_many_as(&attempt.poles, signals.order() - signals.built.past_inputs());
        let poles: Vec<_> = in_z.into_iter().map(|pole| as_typed(pole, plane, signals.built.period)).collect();
        let of_plane = format!("plane = \"{}\"", if plane == Plane::S { "s" } else { "z" });
        let lines = Lines { data: Vec::new(), reference: vec![of_plane, line_of_poles(&poles)] };
        self.propose(Logged { model: Model::Poles(poles, plane), ..self.keys.clone() }, Cure::Poles(lines))
    }

    /// The file's poles, so many times as fast. `None` for a model that is written out.
    pub fn other_speed(self, attempt: &Attempt, factor: f64) -> Option<(Logged, Lines)> {
        let Model::Poles(given, plane) = &self.keys.model else { return None };
        let in_z = sped_up(&attempt.poles[..given.len()], factor)?;
        let poles: Vec<_> =
            in_z.into_iter().map(|pole| as_typed(pole, *plane, attempt.record.signals.built.period)).collect();
        let lines = Lines { data: Vec::new(), reference: vec![line_of_poles(&poles)] };
        Some((Logged { model: Model::Poles(poles, *plane), ..self.keys.clone() }, lines))
    }

    /// `peak` in place of the reference model, with no past inputs. After a PID comes the same as a PI.
    pub fn peaks(self, peak: f64) -> Vec<(Logged, Lines)> {
        let mut keys = Logged { model: Model::Peak(peak), ..self.keys.clone() };
        let mut lines = Lines { data: Vec::new(), reference: vec![format!("peak = {peak}")] };
        if std::mem::take(&mut keys.built.past_inputs) > 0 {
            lines.data.push("past_inputs = 0".into());
        }
        let mut proposals = vec![(keys.clone(), lines.clone())];
        if !std::mem::take(&mut keys.built.derivative).is_empty() {
            lines.data.push("derivative = []".into());
            proposals.push((keys, lines));
        }
        proposals
    }

    /// So many more past inputs, if there is room for them.
    pub fn delay(self, attempt: &Attempt, rows: usize) -> Option<Proposal<'a>> {
        (attempt.record.signals.order() + rows <= MAX_ORDER).then(|| self.with_states(attempt, &[], rows))
    }

    /// Further past inputs, alone or with the derivative of one logged state or of all. The fewest states come first.
    pub fn further_states(self, attempt: &Attempt) -> Vec<Proposal<'a>> {
        let signals = &attempt.record.signals;
        let may_be_added = |&state: &usize| {
            attempt.record.sample_time.is_some() && !signals.built.states.contains(&BuiltState::Derivative(state))
        };
        let open: Vec<_> = (0..signals.states.len()).filter(may_be_added).collect();
        let mut sets: Vec<&[usize]> = vec![&[]];
        sets.extend(open.chunks(1));
        if open.len() > 1 {
            sets.push(&open);
        }
        let mut proposals = Vec::new();
        for added in 1..=MAX_ORDER - signals.order() {
            for derivatives in sets.iter().filter(|set| set.len() <= added) {
                proposals.push(self.with_states(attempt, derivatives, added - derivatives.len()));
            }
        }
        proposals
    }

    /// Each new derivative gets a pole that is a little faster than the others.
    fn with_states(self, attempt: &Attempt, derivatives: &[usize], past_inputs: usize) -> Proposal<'a> {
        let mut keys = self.keys.clone();
        let mut lines = Lines::default();
        if !derivatives.is_empty() {
            keys.built.derivative.extend(derivatives.iter().map(|&state| self.key_of(state)));
            lines.data.push(format!("derivative = {}", listed(&keys.built.derivative)));
        }
        if past_inputs > 0 {
            keys.built.past_inputs += past_inputs;
            lines.data.push(format!("past_inputs = {}", keys.built.past_inputs));
        }
        if let Model::Poles(poles, plane) = &mut keys.model
            && !derivatives.is_empty()
        {
            let mut in_z = attempt.poles.clone();
            for _ in derivatives {
                let pole = next_faster(&in_z);
                in_z.push(pole);
                poles.push(as_typed(pole, *plane, attempt.record.signals.built.period));
            }
            lines.reference.push(line_of_poles(poles));
        }
        self.propose(keys, Cure::States(lines))
    }

    /// Drops the logged state `sum`, and builds the integral of the state `of` in its place.
    pub fn built_integral(self, sum: usize, of: usize) -> Proposal<'a> {
        let mut lines = Lines::default();
        let mut keys = self.keys.clone();
        let mut states: Vec<_> = (0..self.log.columns.len()).map(|state| self.key_of(state)).collect();
        // A log with no header is read by the count of its columns, until keys number them all.
        if let (None, ColumnKey::Number(first)) = (&keys.file.states, &states[0]) {
            lines.data.push(format!("input = {}", first.get() - 1));
        }
        keys.built.integral = vec![states[of].clone()];
        states.remove(sum);
        lines.data.push(format!("states = {}", listed(&states)));
        lines.data.push(format!("integral = {}", listed(&keys.built.integral)));
        if let Some(Offset::Levels(levels)) = &mut keys.offset {
            levels.remove(sum + 1);
            lines.data.push(format!("offset = {levels:?}"));
        }
        if let Model::Functions(functions) = &mut keys.model {
            functions.remove(sum);
            lines.reference.push(format!("the same model without its function number {}", sum + 1));
        }
        // In z, the sample time only scales the entry of the integral, so any will do for the trial.
        if keys.sample_time.is_none() && matches!(self.log.period, Period::Unknown) {
            keys.sample_time = Some(1.0);
            lines.data.push("sample_time = SECONDS".into());
        }

        let mut log = self.log.clone();
        log.drop_state(sum);
        Proposal { log: Cow::Owned(log), keys, cure: Cure::BuiltIntegral(lines) }
    }

    /// What a sweep file calls a logged state. One that has no name goes by its column.
    fn key_of(self, state: usize) -> ColumnKey {
        let column = &self.log.columns[state];
        match column.number.and_then(NonZeroUsize::new) {
            Some(number) if !column.is_named => ColumnKey::Number(number),
            _ => column.key.clone(),
        }
    }
}

/// A pole in z, in the file's plane and in the digits that are printed, so that what is tried is what is pasted.
fn as_typed(pole: Pole, plane: Plane, period: f64) -> Pole {
    let short = |value: f64, digits: usize| rounded(value, digits).parse().unwrap_or(value);
    match plane {
        Plane::S => {
            Pole::new(short(-decay(pole).min(40.0) / period, 4), short(libm::atan2(pole.im, pole.re) / period, 4))
        }
        Plane::Z => {
            // Four digits of its distance from 1.
            let digits = 4 + (-libm::log10(1.0 - pole.re)).clamp(0.0, 12.0) as usize;
            Pole::new(short(pole.re, digits), short(pole.im, 4))
        }
    }
}

fn line_of_poles(poles: &[Pole]) -> String {
    let typed = |pole: &Pole| {
        if pole.im == 0.0 { format!("{:?}", pole.re) } else { format!("\"{:?}{:+?}i\"", pole.re, pole.im) }
    };
    format!("poles = [{}]", poles.iter().map(typed).collect::<Vec<_>>().join(", "))
}

fn listed(keys: &[ColumnKey]) -> String {
    let typed = |key: &ColumnKey| match key {
        ColumnKey::Number(number) => number.to_string(),
        ColumnKey::Name(name) => Value::from(name.as_str()).to_string(),
    };
    format!("[{}]", keys.iter().map(typed).collect::<Vec<_>>().join(", "))
}
