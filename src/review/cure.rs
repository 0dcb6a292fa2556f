//! Changes to a sweep file that a warning may name. Each was tried on the record first, and cured its doubt.

#[derive(Clone, Debug, PartialEq)]
pub enum Cure {
    /// An integral that is built, in place of one that is logged.
    BuiltIntegral(Lines),
    /// Further derivatives and past inputs.
    States(Lines),
    /// Poles, in place of a written model.
    Poles(Lines),
    /// Slower or faster poles, and the sensitivity peak that they give.
    OtherSpeed { lines: Lines, peak: f64 },
    /// `peak` in place of the reference model, with any lines for `[data]`, and the sensitivity peak that it gives.
    ByPeak { lines: Lines, peak: f64 },
    /// `offset = "rest"`.
    Rest,
    /// `offset = "fit"`.
    FitOffset,
    /// The new value of `input_shift`.
    InputShift(isize),
}

/// Lines of TOML to paste, each under its table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lines {
    pub data: Vec<String>,
    pub reference: Vec<String>,
}
