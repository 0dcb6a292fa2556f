//! MAT-files of version 7.3, which are HDF5 files with their axes in reverse order.

use std::collections::HashMap;

use hdf5_pure::{AttrValue, Dataset, File};

use super::variable::{Array, Room, Variable, matlab_advice};
use crate::error::{Error, Result, input};

fn damaged(error: hdf5_pure::Error) -> Error {
    input!("cannot read it as a MAT-file of version 7.3 ({error}); save it again with -v7")
}

pub(super) fn variables(bytes: &[u8]) -> Result<Vec<Variable>> {
    let (root, mut room) = (File::from_bytes(bytes.to_vec()).map_err(damaged)?.root(), Room::new());
    let mut variables = Vec::new();
    for name in root.datasets().map_err(damaged)? {
        let content = content(&name, &root.dataset(&name).map_err(damaged)?, &mut room)?;
        variables.push(Variable { name, content });
    }
    // MATLAB keeps the insides of cells and objects in groups whose names start with #.
    for name in root.groups().map_err(damaged)?.into_iter().filter(|name| !name.starts_with('#')) {
        let attributes = root.group(&name).and_then(|group| group.attrs()).map_err(damaged)?;
        let class =
            if attributes.contains_key("MATLAB_sparse") { "sparse" } else { class(&attributes).unwrap_or("struct") };
        variables.push(Variable { content: Err(matlab_advice(&name, class)), name });
    }
    Ok(variables)
}

fn class(attributes: &HashMap<String, AttrValue>) -> Option<&str> {
    attributes.get("MATLAB_class")?.as_str()
}

fn content(name: &str, dataset: &Dataset, room: &mut Room) -> Result<std::result::Result<Array, String>> {
    let attributes = dataset.attrs().map_err(damaged)?;
    let class = class(&attributes).unwrap_or("double");
    if !["double", "single", "logical", "int", "uint"].contains(&class.trim_end_matches(char::is_numeric)) {
        return Ok(Err(matlab_advice(name, class)));
    }
    if attributes.contains_key("MATLAB_empty") {
        return Ok(Err("empty".into()));
    }
    if dataset.element_size().map_err(damaged)? > 8 {
        return Ok(Err(matlab_advice(name, "complex")));
    }
    let mut shape = dataset.shape().map_err(damaged)?;
    room.take_shape(&shape)?;
    Room::new().take_shape(&dataset.chunk_shape().map_err(damaged)?.unwrap_or_default())?;
    shape.reverse();
    let values = dataset.read_f64().map_err(|error| format!("no array of real numbers ({error})"));
    Ok(values.and_then(|values| Array::new(&shape, values, true)))
}
