//! A log as the source of E and W: reading it, its sample time, its operating point, and the plant that fits it.

use std::path::Path;

use super::SweepFile;
use super::data::{DataKeys, Offset};
use super::reference::Model;
use super::source::{Before, Experiment, POOR, Source, percent};
use crate::control::{Plant, Reference, Signals, check_order};
use crate::error::{Result, input, require};
use crate::input::arrays::Arrays;
use crate::input::log::{Log, Period, Wanted, read_log};
use crate::input::table::{Table, TableOptions};
use crate::input::text::{MAX_INPUT_BYTES, read_bytes};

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
        warnings.extend(unrest(&signals, data.offset.is_some()));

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
        let warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).chain(model.doubts(self)).collect();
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
        warnings: &mut Vec<String>,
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
                let doubt = format!(
                    "the times have no unit and are taken as seconds; confirm that with sample_time = {logged} under [data]"
                );
                warnings.extend(model.is_in_s().then_some(doubt));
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
fn subtract(signals: &mut Signals, offset: &Offset, warnings: &mut Vec<String>) -> Result<String> {
    let (levels, origin) = match offset {
        Offset::Levels(levels) => (levels.clone(), String::new()),
        Offset::Rest => {
            let (levels, length) = (signals.rest_levels()?, signals.rest_length().unwrap_or(0));
            warnings.extend((length == 1).then(|| "the input moves at once, so the offset is that of the first sample alone; is the plant at rest there?".into()));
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

fn unrest(signals: &Signals, has_offset: bool) -> Option<String> {
    let input = signals.idle_input().map(|level| format!("u = {} with no answer from the states", level as f32));
    let states =
        signals.states_not_at_rest().into_iter().map(|j| format!("x{} = {}", j + 1, signals.states[j][0] as f32));
    let moving = input.into_iter().chain(states).reduce(|list, item| format!("{list}, {item}"))?;
    let cure = if has_offset {
        "check the offset"
    } else {
        "subtract the operating point with offset = \"rest\" under [data]"
    };
    Some(format!(
        "the log does not start at rest ({moving}), but FRIT assumes that it starts from zero; {cure}, or start the record before the excitation"
    ))
}

/// A fit is reported when the reference model rests on it. Otherwise it only serves to test the gain, if it is good.
fn judge_fit(
    signals: &Signals,
    plant: &Plant,
    reference: &Reference,
    gain: &[f64],
    (notes, warnings): (&mut Vec<String>, &mut Vec<String>),
) {
    let placed = if let Reference::ClosedLoop(_, placed) = reference { Some(placed) } else { None };
    let distance = signals.distance_from(plant, placed.map_or(gain, Vec::as_slice));
    if placed.is_some() && distance > POOR {
        warnings.push(format!(
            "the plant that is fitted to the log is poor: it reproduces the states with an error of {}, so the poles may not be those of the real loop. \
             The usual causes are an offset, a state that is not logged, a delay, noise or a nonlinear plant",
            percent(distance)
        ));
    } else if placed.is_some() {
        notes.push(format!(
            "Fitted A and B by least squares, to place the poles on; their response differs from the log by {}.",
            percent(distance)
        ));
    }
    if let Some(pole) = plant.pole_outside(gain, 1.0).filter(|_| placed.is_some() || distance <= POOR) {
        warnings.push(format!("the tuned loop is unstable on the plant that is fitted to the log, with a pole of magnitude {pole:.4}; do not use this gain"));
    }
}
