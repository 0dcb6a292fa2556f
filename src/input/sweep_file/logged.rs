//! A log as the source of E and W: reading it, its sample time, its operating point, and the plant that fits it.

use std::path::Path;

use super::SweepFile;
use super::data::{DataKeys, Offset};
use super::reference::Model;
use super::source::{Before, Experiment, Source};
use crate::control::{Plant, Reference, Signals, check_order};
use crate::error::{Result, input, require};
use crate::input::arrays::Arrays;
use crate::input::log::{Log, Period, Wanted, read_log};
use crate::input::table::{Table, TableOptions};
use crate::input::text::{MAX_INPUT_BYTES, read_bytes};
use crate::review::{Doubt, instability, percent, poor_fit, unrest};

impl SweepFile {
    pub(super) fn logged(&self, path: &Path, data: &DataKeys) -> Result<Source> {
        let (model, name) = (self.model(None)?, path.display());
        check_order(model.order().0).map_err(self.blame("reference"))?;
        let Log { mut signals, period, account, mut warnings } = self.read(path, data, &model)?;
        let (sample_time, clause) = self.sample_time(data, period, &model, &mut warnings)?;
        let mut notes = vec![format!("Read {name}: {account}; {clause}.")];
        if let Some(offset) = &data.offset {
            notes.push(subtract(&mut signals, offset, &mut warnings).map_err(self.blame("data.offset"))?);
        }
        warnings.extend(unrest::check(&signals, data.offset.is_some()));

        let fitted = signals.fit();
        let plant = || {
            fitted
                .as_ref()
                .map_err(|error| input!("{name}: no plant can be fitted to the log, to place the poles on: {error}"))
        };
        let reference = model.build(self, plant, sample_time.unwrap_or(1.0))?;
        let problem = signals.problem(&reference).map_err(|error| error.at(&name))?;
        if let Ok(plant) = &fitted {
            judge_fit(&signals, plant, &reference, &problem.frit_gain(), (&mut notes, &mut warnings));
        }
        let warnings = warnings.into_iter().map(|doubt| doubt.at(&name)).chain(model.doubts(self)).collect();
        let Signals { input: excitation, states } = signals;
        let experiment = fitted.ok().map(|plant| Experiment {
            plant,
            before: Before::Logged(states),
            excitation,
            reference,
            sample_time,
        });
        Ok(Source { problem, experiment, notes, warnings })
    }

    fn read(&self, path: &Path, data: &DataKeys, model: &Model) -> Result<Log> {
        let (in_file, (order, what)) = (|error: crate::Error| error.at(path.display()), model.order());
        let bytes = read_bytes(path, MAX_INPUT_BYTES).map_err(in_file)?;
        let arrays = Arrays::from_bytes(&bytes).map_err(in_file)?;
        let states = data.states.as_ref().map(|states| states.keys(order, arrays.is_some()));
        if let Some(count) = states.as_ref().map(Vec::len).filter(|&count| count != order) {
            return Err(self.blame("data.states")(input!(
                "there are {count} states here, but the reference model has {order} {what}"
            )));
        }
        let mut wanted = Wanted::new(data.input.clone(), states, order);
        wanted.header = data.header.map(usize::from);
        wanted.rows = data.rows.as_ref().map(|lines| lines.0.clone());
        wanted.time = data.time.clone();
        let options = TableOptions {
            decimal: data.decimal,
            sheet: data.sheet.clone(),
            names: wanted.names(),
            ..TableOptions::default()
        };
        let table = match arrays {
            Some(arrays) => arrays.table(options.sheet.as_deref(), &options.names),
            None => Table::from_bytes(&bytes, &options),
        };
        drop(bytes);
        table.and_then(|table| read_log(&table, &wanted)).map_err(in_file)
    }

    /// The sample time, and the words that say where it is from.
    fn sample_time(
        &self,
        data: &DataKeys,
        logged: Period,
        model: &Model,
        warnings: &mut Vec<Doubt>,
    ) -> Result<(Option<f64>, String)> {
        match (data.sample_time, logged) {
            (Some(given), _) if !(given > 0.0 && given.is_finite()) => {
                Err(self.blame("data.sample_time")(input!("it must be positive, not {given}")))
            }
            (Some(given), Period::Plain(logged)) if (given / logged - 1.0).abs() > 0.01 => {
                Ok((Some(given), format!("sample time {given} as given, though the log shows {logged} s")))
            }
            (Some(given), _) => Ok((Some(given), format!("sample time {given} as given"))),
            (None, Period::Plain(logged)) => Ok((Some(logged), format!("sample time {logged} s"))),
            (None, Period::Likely(logged)) => {
                if model.is_in_s() {
                    warnings.push(Doubt::AssumedSeconds { period: logged });
                }
                Ok((Some(logged), format!("sample time {logged}")))
            }
            (None, Period::Unknown) if model.is_in_s() => Err(self.blame("data")(input!(
                "a model in the s-plane needs the sample time, and the log has no times in a plain unit; add sample_time = SECONDS here"
            ))),
            (None, Period::Unknown) => Ok((None, "sample time not known, and not needed".into())),
        }
    }
}

/// Returns a note of what was subtracted.
fn subtract(signals: &mut Signals, offset: &Offset, warnings: &mut Vec<Doubt>) -> Result<String> {
    let (levels, origin) = match offset {
        Offset::Levels(levels) => (levels.clone(), String::new()),
        Offset::Rest => {
            let (levels, length) = (signals.rest_levels()?, signals.rest_length().unwrap_or(0));
            if length == 1 {
                warnings.push(Doubt::ShortRest);
            }
            (levels, format!(", their means over the first {length} samples"))
        }
    };
    let order = signals.states.len();
    require!(
        levels.len() == order + 1,
        "there are {} values, but u and {order} states need {}",
        levels.len(),
        order + 1
    );
    signals.subtract(&levels);
    Ok(format!(
        "Subtracted {:?} from u and the states{origin}.",
        levels.iter().map(|&level| level as f32).collect::<Vec<_>>()
    ))
}

/// A fit is reported when the reference model rests on it. Otherwise it only serves to test the gain, if it is good.
fn judge_fit(
    signals: &Signals,
    plant: &Plant,
    reference: &Reference,
    gain: &[f64],
    (notes, warnings): (&mut Vec<String>, &mut Vec<Doubt>),
) {
    let placed = if let Reference::ClosedLoop(_, placed) = reference { Some(placed) } else { None };
    let distance = signals.distance_from(plant, placed.map_or(gain, Vec::as_slice));
    match (placed, poor_fit::check(distance)) {
        (None, Some(_)) => return,
        (None, None) => {}
        (Some(_), Some(doubt)) => warnings.push(doubt),
        (Some(_), None) => notes.push(format!(
            "Fitted A and B by least squares, to place the poles on; their response differs from the log by {}.",
            percent(distance)
        )),
    }
    warnings.extend(instability::check(plant, gain));
}
