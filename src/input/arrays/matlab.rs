//! What the versions of MAT-file share: the names of what lies inside a variable, and the advice for what is not read.

use std::collections::{BTreeSet, HashMap};

use super::variable::{Content, DAMAGED, TEXT, Variable};
use crate::control::MAX_ORDER;

/// Structs and cells are followed to this depth, and if they have no more elements than this.
const MAX_DEPTH: usize = 16;
const MAX_ELEMENTS: u64 = 256;
/// So many entries are listed inside the structs and cells that are not asked for, and as many again inside those that are.
const MAX_INNER: usize = 100_000;
/// So many bytes are unpacked to look into structs and cells that are not asked for.
const MAX_UNPACKED: u64 = 1 << 30;
/// No struct or cell with a longer name, those around it included, is looked into.
const MAX_PATH: usize = 1000;
/// Longer text is no label.
pub(super) const MAX_LABEL: u64 = 200;

/// The variables that have been found so far.
pub(super) struct Found<'a> {
    variables: Vec<Variable<'a>>,
    /// The label or name that a struct gives itself, by that struct's name.
    labels: HashMap<String, String>,
    asked: Vec<String>,
    /// Counts containers too, as those of version 7.3 may refer to each other without end.
    inner_entries: usize,
    unpacked: u64,
}

impl<'a> Found<'a> {
    pub fn new(asked: &[String]) -> Self {
        Self { variables: Vec::new(), labels: HashMap::new(), asked: asked.to_vec(), inner_entries: 0, unpacked: 0 }
    }

    pub fn add(&mut self, name: String, content: Content<'a>) {
        self.variables.push(Variable::new(name, content));
    }

    pub fn count(&self) -> usize {
        self.variables.len()
    }

    /// Lists one damaged variable in place of all but the first `count`.
    pub fn spoil_from(&mut self, count: usize, name: String) {
        self.variables.truncate(count);
        self.add(name, Err(DAMAGED.into()));
    }

    pub fn add_unread(&mut self, name: String, class: &str) {
        let advice = advice(&name, class);
        self.add(name, Err(advice));
    }

    /// `text` is that of a field for which `is_label` holds.
    pub fn add_label(&mut self, field: &str, text: &str) {
        if let Some((owner, _)) = field.rsplit_once('.').filter(|_| !text.trim().is_empty()) {
            self.labels.entry(owner.into()).or_insert_with(|| text.trim().into());
        }
    }

    /// Whether to look inside a struct or a cell array, which takes unpacking so many bytes. If not, it is listed with
    /// the reason.
    pub fn may_enter(&mut self, name: &str, depth: usize, elements: u64, bytes: u64) -> bool {
        let refusal = if depth >= MAX_DEPTH || name.len() > MAX_PATH {
            format!("nested beyond the limit of {MAX_DEPTH} levels")
        } else if elements > MAX_ELEMENTS {
            format!(
                "an array of {elements} structs or cells; join what they hold, as in u = [{name}.u] or [{name}{{:}}], and save that"
            )
        } else if !self.is_asked(name) && (self.inner_entries >= MAX_INNER || self.unpacked + bytes > MAX_UNPACKED) {
            "not looked into, as the file holds so much; give the full name of what is wanted from it".into()
        } else {
            self.unpacked += bytes;
            return true;
        };
        self.add(name.into(), Err(refusal));
        false
    }

    /// Counts the next field or cell of a container. If there is no room to list it, the rest of the container is listed so.
    pub fn has_room_in(&mut self, container: &str) -> bool {
        self.inner_entries += 1;
        let has_room =
            self.inner_entries <= MAX_INNER || (self.inner_entries <= 2 * MAX_INNER && self.is_asked(container));
        if !has_room {
            self.add(
                container.into(),
                Err("over the limit of 100,000 fields and cells; save the signals alone".into()),
            );
        }
        has_room
    }

    /// The names to try in a group that cannot be listed: the parts of those that are asked for, and the usual ones.
    pub fn likely_names(&self) -> BTreeSet<String> {
        let asked = self.asked.iter().flat_map(|name| name.split(['.', '(', '{']));
        let usual = ["u", "x", "y", "t", "time", "E", "W", "signals"];
        asked
            .chain(usual)
            .map(String::from)
            .chain((1..=MAX_ORDER).map(|j| format!("x{j}")))
            .filter(|name| !name.is_empty())
            .collect()
    }

    fn is_asked(&self, container: &str) -> bool {
        self.asked.iter().any(|name| name.strip_prefix(container).is_some_and(|rest| rest.starts_with(['.', '(', '{'])))
    }

    /// Gives each label to the numbers of its struct: those in `values` or `Data`, or else the only ones but for time.
    pub fn finish(mut self) -> Vec<Variable<'a>> {
        let mut fields: HashMap<String, Vec<(usize, String)>> = HashMap::new();
        for (at, variable) in self.variables.iter().enumerate().filter(|(_, variable)| variable.table().is_some()) {
            let Some((owner, field)) = variable.name.rsplit_once('.') else { continue };
            // Simulink puts a signal's numbers one level below its name.
            let owner = owner.strip_suffix(".Values").filter(|outer| self.labels.contains_key(*outer)).unwrap_or(owner);
            if self.labels.contains_key(owner) && !["t", "time"].contains(&field.to_lowercase().as_str()) {
                fields.entry(owner.into()).or_default().push((at, field.to_lowercase()));
            }
        }
        for (owner, fields) in fields {
            let is_the_one = |(_, field): &&(usize, String)| fields.len() == 1 || field == "values" || field == "data";
            if let Some(&(at, _)) = fields.iter().find(is_the_one) {
                self.variables[at].alias = self.labels.remove(&owner);
            }
        }
        self.name_a_lone_struct();
        self.variables
    }

    /// Where one struct holds all the signals, its fields answer to their own names.
    fn name_a_lone_struct(&mut self) {
        let tables: Vec<_> = self.variables.iter_mut().filter(|variable| variable.table().is_some()).collect();
        let owners: Vec<_> =
            tables.iter().map(|variable| variable.name.split_once('.').map(|(owner, _)| owner)).collect();
        if owners.len() < 2 || owners.iter().any(|owner| *owner != owners[0]) {
            return;
        }
        for variable in tables.into_iter().filter(|variable| variable.alias.is_none()) {
            variable.alias = variable.name.split_once('.').map(|(_, field)| field.into());
        }
    }
}

/// Whether a field of text is what a channel is called.
pub(super) fn is_label(field: &str) -> bool {
    field.rsplit_once('.').is_some_and(|(_, last)| ["label", "name"].contains(&last.to_lowercase().as_str()))
}

/// A field of one element of a struct array, which counts from 0 here.
pub(super) fn field_name(name: &str, element: u64, elements: u64, field: &str) -> String {
    if elements == 1 { format!("{name}.{field}") } else { format!("{name}({}).{field}", element + 1) }
}

pub(super) fn cell_name(name: &str, element: u64) -> String {
    format!("{name}{{{}}}", element + 1)
}

/// What a variable of a class that is not read is, with the MATLAB line that saves its numbers.
fn advice(name: &str, class: &str) -> String {
    let name = name.escape_debug();
    let saving =
        |assignments: String, names: &str| format!("save its numbers with {assignments}; save('log.mat', {names})");
    match class {
        "iddata" => format!(
            "an iddata object; {}",
            saving(
                format!("u = {name}.InputData; x = {name}.OutputData; t = {name}.SamplingInstants"),
                "'u', 'x', 't'"
            )
        ),
        "timeseries" => {
            format!("a timeseries object; {}", saving(format!("x = {name}.Data; t = {name}.Time"), "'x', 't'"))
        }
        "table" | "timetable" => format!("a {class}; save it with write{class}({name}, 'log.csv')"),
        "Simulink.SimulationData.Dataset" => format!(
            "a Simulink dataset; {}",
            saving(format!("x = {name}{{1}}.Values.Data; t = {name}{{1}}.Values.Time"), "'x', 't'")
        ),
        "Simulink.SimulationOutput" => format!(
            "a Simulink output; {}",
            saving(format!("t = {name}.tout; x = {name}.yout{{1}}.Values.Data"), "'x', 't'")
        ),
        "datetime" | "duration" => {
            format!("a {class}; {}", saving(format!("t = seconds({name} - {name}(1))"), "'t', '-append'"))
        }
        "sparse" => format!("sparse; save full({name})"),
        "complex" => format!("complex; save real({name})"),
        "char" | "string" => TEXT.into(),
        _ => format!("an object of class {}; {}", class.escape_debug(), saving(format!("s = struct({name})"), "'s'")),
    }
}
