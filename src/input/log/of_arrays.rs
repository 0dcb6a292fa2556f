//! A log in a file of arrays: variables by their names, or one table by its columns.

use super::choice;
use super::gathering::{Candidate, gather};
use super::readings::{Column, Readings};
use super::wanted::Wanted;
use crate::error::{Result, input};
use crate::input::arrays::{Arrays, Holder, Variable};
use crate::input::table::{ColumnKey, is_named, why_no_name};

/// No more signals than this are listed of the matrices that are not asked for.
const MAX_UNASKED: usize = 4096;

pub(super) fn read(arrays: &Arrays, variable: Option<&str>, wanted: &Wanted) -> Result<Readings> {
    if variable.is_some() {
        return of_one_table(arrays, variable, wanted);
    }
    let mut asked = Vec::new();
    for name in wanted.names() {
        asked.extend(arrays.holder_of(&name)?);
    }
    let are_given = wanted.input_is_given || wanted.states_are_given;
    // A name that a key gives is sought, and reported if it is missing. The usual ones may as well stand for a lone table.
    let is_by_names = if are_given { !wanted.names().is_empty() } else { !asked.is_empty() && arrays.count() > 1 };
    if is_by_names { by_names(arrays, asked, wanted) } else { of_one_table(arrays, None, wanted) }
}

fn by_names(arrays: &Arrays, asked: Vec<Holder>, wanted: &Wanted) -> Result<Readings> {
    let length = common_length(&asked)?;
    let time = wanted.time_key().and_then(ColumnKey::name);
    let of_time = time.map(|name| arrays.holder_of(name)).transpose()?.flatten();
    let holders: Vec<_> = asked.into_iter().chain(of_time).collect();
    let mut names = wanted.names();
    names.extend(time.map(String::from));

    let mut candidates = Vec::new();
    let mut unasked = 0;
    for variable in arrays.tables() {
        let Some(array) = variable.table().filter(|array| array.length() == length) else { continue };
        let its_holders = holders.iter().filter(|holder| std::ptr::addr_eq(holder.variable, variable));
        let holder = its_holders.max_by_key(|holder| holder.called != variable.name);
        if holder.is_none() && array.breadth() > 1 {
            unasked += array.breadth();
        }
        let called = holder.map_or_else(|| name_beside(variable, &holders), |holder| holder.called);
        // A variable that differs from a holder only in its spelling, as U does from u, is a bystander.
        let is_bystander = holder.is_none() && holders.iter().any(|holder| is_named(called, holder.called));
        if is_bystander || (holder.is_none() && array.breadth() > 1 && unasked > MAX_UNASKED) {
            continue;
        }
        let is_indexed = array.breadth() > 1 || names.contains(&format!("{called}(1)"));
        let label =
            |name: &str, signal: usize| if is_indexed { format!("{name}({})", signal + 1) } else { name.to_owned() };
        for signal in 0..array.breadth() {
            // One signal of a matrix may be asked for by its label, and another by its name.
            let name = label(&variable.name, signal);
            let called = if names.contains(&name) { name.clone() } else { label(called, signal) };
            candidates.push(Candidate { name, called, variable, signal });
        }
    }

    let called: Vec<_> = candidates.iter().map(|candidate| candidate.called.clone()).collect();
    let Some(used) = choice::by_names(wanted, &called, |_| true)? else {
        let missing = wanted.names().into_iter().find(|wanted| !called.iter().any(|name| is_named(name, wanted)));
        let missing = missing.unwrap_or_default();
        return Err(input!(
            "there is no signal {missing:?}{}; name them with the input and states keys; {}",
            why_no_name(&missing),
            arrays.listing()
        ));
    };
    let doubt = choice::check_spare_states(wanted, &called, &used)?;
    let mut readings = gather(&candidates, &used, length, wanted)?;
    readings.doubts.extend(doubt);
    if wanted.seeks_time() {
        readings.unread.extend(arrays.unread().map(|(name, what)| Column::unread(name, name, format!("it is {what}"))));
    }
    Ok(readings)
}

/// Where the fields of a record are asked for without its name, its other fields go by their own names too.
fn name_beside<'a>(variable: &'a Variable, holders: &[Holder]) -> &'a str {
    let record = |variable: &'_ Variable| Some(variable.name.strip_suffix(variable.alias.as_deref()?)?.to_owned());
    let is_of_the_record = |holder: &Holder| {
        holder.called != holder.variable.name
            && record(variable).is_some()
            && record(holder.variable) == record(variable)
    };
    variable.alias.as_deref().filter(|_| holders.iter().any(is_of_the_record)).unwrap_or(&variable.name)
}

fn common_length(asked: &[Holder]) -> Result<usize> {
    let length = |holder: &Holder| Ok((holder.variable.name.clone(), holder.variable.array()?.length()));
    let lengths = asked.iter().map(length).collect::<Result<Vec<_>>>()?;
    let (longest, length) = lengths.iter().max_by_key(|(_, length)| length).cloned().unwrap_or_default();
    match lengths.iter().find(|(_, other)| ![1, length].contains(other)) {
        Some((name, other)) => {
            Err(input!("{longest} has {length} samples, but {name} has {other}; cut them to one length"))
        }
        None => Ok(length),
    }
}

fn of_one_table(arrays: &Arrays, name: Option<&str>, wanted: &Wanted) -> Result<Readings> {
    let ask_for_names = |error| input!("name the signals with the input and states keys, or {error}");
    let variable = match name {
        Some(_) => arrays.choose(name, "signals", "variable")?,
        None => arrays.choose(None, "signals", "variable").map_err(ask_for_names)?,
    };
    let array = variable.array()?;
    let nameless = |signal| Candidate { name: String::new(), called: String::new(), variable, signal };
    let candidates: Vec<_> = (0..array.breadth()).map(nameless).collect();
    let with_listing = |error| input!("{error}; {}", arrays.listing());
    let (used, guess) = match choice::by_names(wanted, &[], |_| true)? {
        Some(used) => (used, None),
        None => choice::by_order(wanted, (0..array.breadth()).collect())
            .map(|(used, guess)| (used, Some(guess)))
            .map_err(with_listing)?,
    };
    Ok(Readings { guess, first_position: Some(0), ..gather(&candidates, &used, array.length(), wanted)? })
}
