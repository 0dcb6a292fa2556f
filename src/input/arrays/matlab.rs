//! What the versions of MAT-file share: the names of what lies inside a variable, and the advice for what is not read.

use super::variable::{Content, Room, TEXT, Variable};

/// Structs and cells are followed to this depth, and if they have no more elements than this.
const MAX_DEPTH: usize = 16;
const MAX_ELEMENTS: u64 = 256;
/// A file's variables beyond these many are left out.
const MAX_VARIABLES: usize = 100_000;

/// The variables that have been found so far.
pub(super) struct Found {
    pub variables: Vec<Variable>,
    pub room: Room,
    /// Counts containers too, as those of version 7.3 may refer to each other without end.
    visited: usize,
}

impl Found {
    pub fn new() -> Self {
        Self { variables: Vec::new(), room: Room::new(), visited: 0 }
    }

    pub fn add(&mut self, name: String, content: Content) {
        self.visited += 1;
        if self.visited <= MAX_VARIABLES {
            self.variables.push(Variable { name, content });
        }
    }

    pub fn add_unread(&mut self, name: String, class: &str) {
        let advice = advice(&name, class);
        self.add(name, Err(advice));
    }

    /// Whether to look inside a struct or a cell array of so many elements. If not, it is listed with the reason.
    pub fn may_enter(&mut self, name: &str, depth: usize, elements: u64) -> bool {
        self.visited += 1;
        if depth >= MAX_DEPTH {
            self.add(name.into(), Err(format!("nested beyond the limit of {MAX_DEPTH} levels")));
        } else if elements > MAX_ELEMENTS {
            let advice = format!(
                "an array of {elements} structs or cells; join what they hold, as in u = [{name}.u] or [{name}{{:}}], and save that"
            );
            self.add(name.into(), Err(advice));
        }
        depth < MAX_DEPTH && elements <= MAX_ELEMENTS && self.visited < MAX_VARIABLES
    }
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
