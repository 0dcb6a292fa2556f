//! From a sweep file's tables to the one experiment that they describe.

use std::path::Path;

use super::data::{DataKeys, States};
use super::keys::Keys;
use super::places::Places;
use super::plant::PlantKeys;
use crate::control::check_order;
use crate::error::{Result, input};
use crate::input::description::{BuiltKeys, Description, Location, LogFile, Logged, Matrices, Model, Simulation};
use crate::input::maths::Plane;

pub(super) fn describe(keys: &Keys, places: &Places) -> Result<Description> {
    let refuse = |key: &str, cause: &str| Err(places.blame(key)(input!("{cause}")));
    match (&keys.plant, &keys.data) {
        (Some(plant), None) => simulation(keys, plant, places).map(Description::Simulation),
        (None, Some(_)) if keys.excitation.is_some() => refuse("excitation", "this table goes with a [plant]"),
        (None, Some(data)) => of_data(keys, data, places),
        (Some(_), Some(_)) => refuse("data", "give either [plant] or [data], not both"),
        (None, None) if keys.envelope.is_some() => refuse(
            "envelope",
            "this needs data, so add a [plant] or a [data] table; only design works from an [envelope] alone",
        ),
        (None, None) => {
            refuse("plant", "the file needs a [plant] or a [data] table; cfrit-sweep init writes an example")
        }
    }
}

fn of_data(keys: &Keys, data: &DataKeys, places: &Places) -> Result<Description> {
    let refuse = |key: &str, cause: &str| Err(places.blame(key)(input!("{cause}")));
    let location = |path: &Path, part: &Option<String>| Location {
        path: places.beside(path),
        part: part.clone().or(data.sheet.clone()),
    };
    match (&data.signals, &data.e, &data.w) {
        (Some(log), None, None) if data.e_sheet.is_none() && data.w_sheet.is_none() => {
            logged(keys, data, log, places).map(Description::Logged)
        }
        (None, Some(_), Some(_)) if keys.reference.is_some() => {
            refuse("reference", "E and W already contain the reference model; remove this table")
        }
        (None, Some(e), Some(w)) if !data.has_log_keys() => Ok(Description::Matrices(Matrices {
            e: location(e, &data.e_sheet),
            w: location(w, &data.w_sheet),
            decimal: data.decimal,
        })),
        _ => refuse("data", "give either signals (with input, states and the other keys of a log), or both e and w"),
    }
}

fn logged(keys: &Keys, data: &DataKeys, log: &Path, places: &Places) -> Result<Logged> {
    let model = model(keys, None, places)?;
    check_order(model.order()).map_err(places.blame("reference"))?;
    let built = data.built();
    if let Model::Peak(_) = model {
        check_states_of_a_pid(&built, places)?;
    }
    if let Some(given) = data.sample_time.filter(|given| !(*given > 0.0 && given.is_finite())) {
        return Err(places.blame("data.sample_time")(input!("it must be positive, not {given}")));
    }
    Ok(Logged {
        file: LogFile {
            path: places.beside(log),
            part: data.sheet.clone(),
            input: data.input.clone(),
            states: data.states.as_ref().map(States::keys),
            time: data.time.clone(),
            header: data.header.map(usize::from),
            rows: data.rows.as_ref().map(|lines| lines.0.clone()),
            decimal: data.decimal,
        },
        built,
        sample_time: data.sample_time,
        offset: data.offset.as_ref().map(|key| key.0.clone()),
        input_shift: data.input_shift.unwrap_or(0),
        model,
    })
}

fn check_states_of_a_pid(built: &BuiltKeys, places: &Places) -> Result<()> {
    if built.past_inputs > 0 {
        return Err(places.blame("data.past_inputs")(input!(
            "peak gives a plain PI or PID, which allows for the dead time by itself; take this key out, or give poles"
        )));
    }
    if built.integral.is_empty() {
        return Err(places.blame("reference.peak")(input!(
            "this tunes a PI or a PID, so add integral = [\"y\"] under [data], with your sensor's name; for a law with no \
             integral, give poles"
        )));
    }
    Ok(())
}

fn simulation(keys: &Keys, plant: &PlantKeys, places: &Places) -> Result<Simulation> {
    let plant = plant.plant(places)?;
    let order = plant.matrices.order();
    let missing = || places.blame("excitation")(input!("this table is missing; a plant needs a signal to excite it"));
    let excitation_keys = keys.excitation.as_ref().ok_or_else(missing)?;
    let excitation = excitation_keys.signal().map_err(places.blame("excitation"))?;
    let noise = excitation_keys.noise(order).map_err(places.blame("excitation.noise"))?;

    let model = model(keys, Some(if plant.is_continuous == Some(true) { Plane::S } else { Plane::Z }), places)?;
    if model.order() != order && matches!(model, Model::Functions(_)) {
        return Err(places.blame("reference")(input!(
            "there are {} {}, but the plant has {order} states and each needs one",
            model.order(),
            model.parts()
        )));
    }
    if model.is_in_s() && plant.sample_time.is_none() {
        return Err(places.blame("reference")(input!("a model in the s-plane needs the plant's sample_time")));
    }
    Ok(Simulation { plant, excitation, noise, model })
}

fn model(keys: &Keys, usual_plane: Option<Plane>, places: &Places) -> Result<Model> {
    let missing = || places.blame("reference")(input!("this table is missing; it says what closed loop is wanted"));
    keys.reference.as_ref().ok_or_else(missing)?.model(places, usual_plane)
}
