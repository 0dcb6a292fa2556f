//! A log, made ready for FRIT as the `[data]` table asks: read, timed, shifted, and taken to its operating point.

use super::built;
use super::target::Target;
use crate::control::{Pole, Signals, Start, WiderFit, reach};
use crate::error::{Result, input, require};
use crate::input::{Log, Logged, Offset, Period, Places};
use crate::review::{Doubt, Labels, LogFacts, Suspected, time_scale, time_unit, unrest};

pub(super) struct Record {
    pub signals: Signals,
    pub labels: Labels,
    /// What was subtracted from u and from each state, if anything was.
    pub offsets: Vec<f64>,
    pub start: Start,
    /// Whether the offsets are the levels of a rest.
    pub is_from_rest: bool,
    /// What speaks against its starting from zero, going by its looks alone.
    pub unrest: Vec<Doubt>,
    pub sample_time: Option<f64>,
    /// What was read and done.
    pub notes: Vec<String>,
    pub doubts: Vec<Doubt>,
}

impl Record {
    pub fn take(log: &Log, logged: &Logged, places: &Places) -> Result<Self> {
        let Logged { file, model, .. } = logged;
        let Log { mut signals, before_start, labels, period, account, mut warnings, .. } = log.clone();
        let (sample_time, clause) = sample_time(logged, period, &warnings, places)?;
        signals.built = built::resolve(&logged.built, log, sample_time, places)?;
        let rests_on_logs_period = logged.sample_time.is_none() && (model.is_in_s() || logged.built.with_a_pole() > 0);
        if let Period::Unitless(times) = period
            && rests_on_logs_period
        {
            let suits = |period: f64| {
                // A model in z says nothing of the unit.
                if !model.is_in_s() {
                    return period == times.step;
                }
                let target = Target::of(model, period, places);
                target.is_ok_and(|target| time_scale::check(&target.poles(), period, signals.input.len()).is_none())
            };
            warnings.extend(time_unit::check(times, suits));
        }
        if !rests_on_logs_period {
            warnings.retain(|doubt| {
                !matches!(doubt, Doubt::TwoClocks { .. } | Doubt::UnreadTime { .. } | Doubt::FourFields { .. })
            });
        }
        let notes = vec![format!("Read {}: {account}; {clause}.", file.path.display())];
        let mut record = Self {
            signals,
            labels,
            offsets: Vec::new(),
            start: Start::Zero,
            is_from_rest: matches!(logged.offset, Some(Offset::Rest)),
            unrest: Vec::new(),
            sample_time,
            notes,
            doubts: warnings,
        };
        if logged.input_shift != 0 {
            record.shift_input(logged.input_shift).map_err(places.blame("data.input_shift"))?;
        }
        if let Some(offset) = &logged.offset {
            record.subtract(offset, before_start).map_err(places.blame("data.offset"))?;
        }
        if record.start == Start::Zero {
            record.unrest.extend(unrest::check(&record.signals));
        }
        Ok(record)
    }

    /// `poles` set the time scale at which the record is looked at.
    pub fn facts<'a>(&'a self, poles: &'a [Pole], wider: Option<&'a WiderFit>) -> LogFacts<'a> {
        let Self { signals, labels, offsets, is_from_rest, unrest, doubts, .. } = self;
        let record = Suspected { signals, labels, offsets, is_from_rest: *is_from_rest, poles };
        LogFacts { record, of_reading: doubts, unrest, wider }
    }

    /// Moves the input down by so many rows. The rows at either end that then lack a partner are left out.
    fn shift_input(&mut self, rows: isize) -> Result<()> {
        let Signals { input, states, .. } = &mut self.signals;
        let lost = rows.unsigned_abs();
        require!(lost < input.len(), "the log has only {} samples", input.len());
        let kept = input.len() - lost;
        let (of_input, of_states) = if rows > 0 { (0, lost) } else { (lost, 0) };
        *input = input[of_input..][..kept].to_vec();
        for state in states {
            *state = state[of_states..][..kept].to_vec();
        }
        self.labels.lines = self.labels.lines[of_states..][..kept].to_vec();
        let way = if rows > 0 { "down" } else { "up" };
        self.notes.push(format!("Moved u {way} by {lost} of the rows, which leaves {kept} samples."));
        Ok(())
    }

    fn subtract(&mut self, offset: &Offset, before_start: Option<Vec<f64>>) -> Result<()> {
        let (levels, origin) = match (offset, before_start) {
            (Offset::Levels(levels), _) => (levels.clone(), String::new()),
            (Offset::Rest, Some(levels)) => (levels, ", their values before the step at the first instant".into()),
            (Offset::Rest, None) => {
                let length = self.signals.rest_length().unwrap_or(0);
                if length == 1 {
                    self.unrest.push(Doubt::ShortRest);
                }
                (self.signals.rest_levels()?, format!(", their means over the first {length} samples"))
            }
            (Offset::Fit, before_start) => return self.leave_start_open(before_start.is_some()),
        };
        self.offsets = levels;
        let order = self.signals.states.len();
        let given = self.offsets.len();
        require!(given == order + 1, "there are {given} values, but u and {order} states need {}", order + 1);
        self.signals.subtract(&self.offsets);
        let shown: Vec<_> = self.offsets.iter().map(|&level| level as f32).collect();
        self.notes.push(format!("Subtracted {shown:?} from u and the states{origin}."));
        Ok(())
    }

    /// The first row is subtracted only to keep the digits.
    fn leave_start_open(&mut self, shows_rest: bool) -> Result<()> {
        // The last input acts on no sample.
        let input = &self.signals.input;
        require!(
            reach(&input[..input.len() - 1], input[0]) > 0.0,
            "the input never moves, so the log cannot tell the plant from its operating point; record an input that \
             changes, or {}",
            if shows_rest { "use offset = \"rest\"" } else { "give the levels before it as offset = [u, x1, ...]" }
        );
        self.offsets = self.signals.row(0);
        self.signals.subtract(&self.offsets);
        self.start = Start::Unknown;
        self.notes.push("Allowed for any operating point and any initial state.".into());
        Ok(())
    }
}

/// The sample time, and the words that say where it is from.
fn sample_time(described: &Logged, logged: Period, doubts: &[Doubt], places: &Places) -> Result<(Option<f64>, String)> {
    match (described.sample_time, logged) {
        (Some(given), Period::Stated(logged)) if (given / logged - 1.0).abs() > 0.01 => {
            Ok((Some(given), format!("sample time {given} as given, though the log shows {logged} s")))
        }
        (Some(given), _) => Ok((Some(given), format!("sample time {given} as given"))),
        (None, Period::Stated(logged)) => Ok((Some(logged), format!("sample time {logged} s"))),
        (None, Period::Unitless(times)) => Ok((
            Some(times.step),
            format!("sample time {}, assumed to be seconds, as the log states no unit", times.step),
        )),
        (None, Period::Unknown) if described.model.is_in_s() => {
            let unread = doubts.iter().find(|doubt| matches!(doubt, Doubt::UnreadTime { .. }));
            let cause = unread.map_or(Period::WHY_UNKNOWN.into(), Doubt::to_string);
            Err(places.blame("data")(input!(
                "a model in the s-plane needs the sample time, and {cause}; add sample_time = SECONDS here"
            )))
        }
        (None, Period::Unknown) => Ok((None, "sample time not known, and not needed".into())),
    }
}
