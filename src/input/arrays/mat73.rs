//! MAT-files of version 7.3, which are HDF5 files with their axes in reverse order.
//!
//! A struct is a group. The elements of a cell array, and each field of a struct array, are a dataset of references.

use std::collections::HashMap;

use hdf5_pure::{AttrValue, Dataset, File, Group, Object};

use super::matlab::{Found, MAX_LABEL, cell_name, field_name, is_label};
use super::variable::{Array, Axis, Content, EMPTY, Variable, entry_count, name_of, too_large};
use crate::error::{Result, input};
use crate::input::text::MAX_INPUT_BYTES;

type Attributes = HashMap<String, AttrValue>;
type Outcome<T = ()> = std::result::Result<T, hdf5_pure::Error>;

pub(super) fn variables<'a>(bytes: &[u8], mut found: Found<'a>) -> Result<Vec<Variable<'a>>> {
    let read = File::from_bytes(bytes.to_vec()).and_then(|file| members(&file.root(), &found));
    let members =
        read.map_err(|error| input!("cannot read it as a MAT-file of version 7.3 ({error}); save it again with -v7"))?;
    // MATLAB keeps the insides of cells and objects in groups whose names start with #.
    for (name, object) in members.into_iter().filter(|(name, _)| !name.starts_with('#')) {
        add(name, &object, 0, &mut found);
    }
    Ok(found.finish())
}

/// One symbolic link keeps the crate from listing a group, though it can open the other members by name.
fn members(group: &Group, found: &Found) -> Outcome<Vec<(String, Object)>> {
    listed_members(group).or_else(|error| {
        let open = |name: String| {
            let dataset = group.dataset(&name).map(|dataset| Object::Dataset(Box::new(dataset)));
            dataset.or_else(|_| group.group(&name).map(Object::Group)).ok().map(|object| (name, object))
        };
        let opened: Vec<_> = found.likely_names().into_iter().filter_map(open).collect();
        if opened.is_empty() { Err(error) } else { Ok(opened) }
    })
}

fn listed_members(group: &Group) -> Outcome<Vec<(String, Object)>> {
    // Opening each member by its name would search the whole group again.
    let datasets = group.iter_datasets()?.map(|(name, dataset)| (name, Object::Dataset(Box::new(dataset))));
    let groups = group.iter_groups()?.map(|(name, group)| (name, Object::Group(group)));
    Ok(datasets.chain(groups).map(|(name, object)| (name_of(name.as_bytes()), object)).collect())
}

fn unread(error: hdf5_pure::Error) -> String {
    if error.to_string().contains("layout version") {
        return "in the newest HDF5 layout; save the file again with -v7, or from h5py without libver=\"latest\""
            .into();
    }
    format!("damaged, or of a kind that is not read ({error}); save the file again with -v7")
}

fn add(name: String, object: &Object, depth: usize, found: &mut Found) {
    let added = match object {
        Object::Dataset(dataset) => add_dataset(name.clone(), dataset, depth, found),
        Object::Group(group) => add_group(name.clone(), group, depth, found),
        _ => Ok(()),
    };
    if let Err(error) = added {
        found.add(name, Err(unread(error)));
    }
}

fn class(attributes: &Attributes) -> Option<&str> {
    attributes.get("MATLAB_class")?.as_str()
}

fn element_count(dataset: &Dataset) -> Outcome<u64> {
    Ok(entry_count(dataset.shape()?))
}

fn add_group(name: String, group: &Group, depth: usize, found: &mut Found) -> Outcome {
    let attributes = group.attrs()?;
    let class =
        if attributes.contains_key("MATLAB_sparse") { "sparse" } else { class(&attributes).unwrap_or("struct") };
    if class != "struct" {
        found.add_unread(name, class);
    } else if found.may_enter(&name, depth, 1, 0) {
        for (field, object) in members(group, found)? {
            if !found.has_room_in(&name) {
                break;
            }
            match &object {
                Object::Dataset(dataset) if is_field_of_an_array(dataset) => {
                    let elements = element_count(dataset)?;
                    add_each(&name, dataset, |element| field_name(&name, element, elements, &field), depth, found)?;
                }
                _ => add(field_name(&name, 0, 1, &field), &object, depth + 1, found),
            }
        }
    }
    Ok(())
}

/// Such a dataset has no class of its own.
fn is_field_of_an_array(dataset: &Dataset) -> bool {
    dataset.attrs().is_ok_and(|attributes| class(&attributes).is_none())
        && dataset.datatype().is_ok_and(|datatype| matches!(datatype, hdf5_pure::Datatype::Reference { .. }))
}

/// Adds what each reference of a dataset points to.
fn add_each(
    name: &str,
    references: &Dataset,
    name_of: impl Fn(u64) -> String,
    depth: usize,
    found: &mut Found,
) -> Outcome {
    let bytes = bytes_to_unpack(references)?;
    if bytes <= MAX_INPUT_BYTES && found.may_enter(name, depth, element_count(references)?, bytes) {
        for (element, object) in (0..).zip(references.dereference()?) {
            if !found.has_room_in(name) {
                break;
            }
            add(name_of(element), &object, depth + 1, found);
        }
    }
    Ok(())
}

/// A chunk is unpacked whole, however little of it lies within its dataset.
fn bytes_to_unpack(dataset: &Dataset) -> Outcome<u64> {
    let elements = match dataset.chunk_shape()? {
        Some(chunk) => {
            let padded = |(&length, chunk): (&u64, u64)| length.div_ceil(chunk.max(1)).saturating_mul(chunk);
            entry_count(dataset.shape()?.iter().zip(chunk).map(padded))
        }
        None => element_count(dataset)?,
    };
    Ok(elements.saturating_mul(dataset.element_size()?))
}

fn add_dataset(name: String, dataset: &Dataset, depth: usize, found: &mut Found) -> Outcome {
    let attributes = dataset.attrs()?;
    let class = class(&attributes).unwrap_or("double");
    if attributes.contains_key("MATLAB_empty") {
        found.add(name, Err(EMPTY.into()));
    } else if class == "cell" {
        add_each(&name, dataset, |element| cell_name(&name, element), depth, found)?;
    } else if class == "char" && is_label(&name) && element_count(dataset)? <= MAX_LABEL {
        if bytes_to_unpack(dataset)? <= 8 * MAX_LABEL {
            found.add_label(&name, &String::from_utf16_lossy(&dataset.read_u16()?));
        }
        found.add_unread(name, class);
    } else if !["double", "single", "logical", "int", "uint"].contains(&class.trim_end_matches(char::is_numeric)) {
        found.add_unread(name, class);
    } else if is_packed(&attributes) {
        let cure = "save the values that a netCDF reader gives";
        found.add(name, Err(format!("packed with scale_factor or add_offset; {cure}")));
    } else if dataset.element_size()? > 8 {
        found.add_unread(name, "complex");
    } else {
        found.add(name, numbers(dataset)?);
    }
    Ok(())
}

/// Whether the stored numbers are not the values, by netCDF's convention.
fn is_packed(attributes: &Attributes) -> bool {
    let changes = |name: &str, idle: f64| attributes.get(name).is_some_and(|value| value.as_f64() != Some(idle));
    changes("scale_factor", 1.0) || changes("add_offset", 0.0)
}

fn numbers(dataset: &Dataset) -> Outcome<Content<'static>> {
    let bytes = bytes_to_unpack(dataset)?;
    // Chunks may pad a dataset that is within the limit.
    if bytes > 2 * MAX_INPUT_BYTES {
        return Ok(Err(too_large()));
    }
    let mut shape = dataset.shape()?;
    shape.reverse();
    let dataset = dataset.clone();
    let array = Array::new(Axis::by_column(&shape, 1), Box::new(move || dataset.read_f64().map_err(unread)));
    Ok(array.map(|mut array| {
        array.cost = array.cost.max(bytes);
        array
    }))
}
