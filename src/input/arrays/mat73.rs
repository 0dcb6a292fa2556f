//! MAT-files of version 7.3, which are HDF5 files with their axes in reverse order.
//!
//! A struct is a group. The elements of a cell array, and each field of a struct array, are a dataset of references.

use std::collections::HashMap;

use hdf5_pure::{AttrValue, Dataset, File, Group, Object};

use super::matlab::{Found, cell_name, field_name};
use super::variable::{Content, EMPTY, Layout, Room, Variable};
use crate::error::{Result, input};

type Attributes = HashMap<String, AttrValue>;
type Outcome<T = ()> = std::result::Result<T, hdf5_pure::Error>;

pub(super) fn variables(bytes: &[u8]) -> Result<Vec<Variable>> {
    let mut found = Found::new();
    let read = File::from_bytes(bytes.to_vec()).and_then(|file| members(&file.root()));
    let members =
        read.map_err(|error| input!("cannot read it as a MAT-file of version 7.3 ({error}); save it again with -v7"))?;
    // MATLAB keeps the insides of cells and objects in groups whose names start with #.
    for (name, object) in members.into_iter().filter(|(name, _)| !name.starts_with('#')) {
        add(name, &object, 0, &mut found);
    }
    Ok(found.variables)
}

fn members(group: &Group) -> Outcome<Vec<(String, Object)>> {
    let mut members = Vec::new();
    for name in group.datasets()? {
        members.push((name.clone(), Object::Dataset(Box::new(group.dataset(&name)?))));
    }
    for name in group.groups()? {
        members.push((name.clone(), Object::Group(group.group(&name)?)));
    }
    Ok(members)
}

fn add(name: String, object: &Object, depth: usize, found: &mut Found) {
    let added = match object {
        Object::Dataset(dataset) => add_dataset(name.clone(), dataset, depth, found),
        Object::Group(group) => add_group(name.clone(), group, depth, found),
        _ => Ok(()),
    };
    if let Err(error) = added {
        found.add(name, Err(format!("damaged, or of a kind that is not read ({error})")));
    }
}

fn class(attributes: &Attributes) -> Option<&str> {
    attributes.get("MATLAB_class")?.as_str()
}

fn element_count(dataset: &Dataset) -> Outcome<u64> {
    Ok(dataset.shape()?.iter().fold(1, |count: u64, &length| count.saturating_mul(length)))
}

fn add_group(name: String, group: &Group, depth: usize, found: &mut Found) -> Outcome {
    let attributes = group.attrs()?;
    let class =
        if attributes.contains_key("MATLAB_sparse") { "sparse" } else { class(&attributes).unwrap_or("struct") };
    if class != "struct" {
        found.add_unread(name, class);
    } else if found.may_enter(&name, depth, 1) {
        for (field, object) in members(group)? {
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
    if has_sound_chunks(references)? && found.may_enter(name, depth, element_count(references)?) {
        for (element, object) in (0..).zip(references.dereference()?) {
            add(name_of(element), &object, depth + 1, found);
        }
    }
    Ok(())
}

/// A chunk is unpacked whole, whatever the size of its dataset.
fn has_sound_chunks(dataset: &Dataset) -> Outcome<bool> {
    let elements =
        dataset.chunk_shape()?.unwrap_or_default().iter().fold(1, |count: u64, &length| count.saturating_mul(length));
    Ok(elements.saturating_mul(dataset.element_size()?) <= crate::input::text::MAX_INPUT_BYTES)
}

fn add_dataset(name: String, dataset: &Dataset, depth: usize, found: &mut Found) -> Outcome {
    let attributes = dataset.attrs()?;
    let class = class(&attributes).unwrap_or("double");
    if attributes.contains_key("MATLAB_empty") {
        found.add(name, Err(EMPTY.into()));
    } else if class == "cell" {
        add_each(&name, dataset, |element| cell_name(&name, element), depth, found)?;
    } else if !["double", "single", "logical", "int", "uint"].contains(&class.trim_end_matches(char::is_numeric)) {
        found.add_unread(name, class);
    } else if dataset.element_size()? > 8 {
        found.add_unread(name, "complex");
    } else {
        let content = numbers(dataset, &mut found.room)?;
        found.add(name, content);
    }
    Ok(())
}

fn numbers(dataset: &Dataset, room: &mut Room) -> Outcome<Content> {
    if !has_sound_chunks(dataset)? {
        return Ok(Err(super::variable::too_large()));
    }
    let mut shape = dataset.shape()?;
    shape.reverse();
    Ok(room.array(&shape, Layout::ByColumn, || {
        dataset.read_f64().map_err(|error| format!("no array of real numbers ({error})"))
    }))
}
