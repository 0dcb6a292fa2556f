//! One variable of a MAT-file or a NumPy file. Its shape is known from the listing, and its numbers are read on demand.

use std::ops::Range;

use crate::input::text::MAX_INPUT_BYTES;

/// An array with more signals than this is no table of them.
const MAX_SIGNALS: u64 = 1000;

/// A longer name is cut, so that a file cannot multiply it by its fields. MATLAB's own limit is 63.
const MAX_NAME: usize = 200;

/// The array of a variable, or else what it is and how to save it.
pub(super) type Content<'a> = Result<Array<'a>, String>;

/// Reads the numbers of an array as they are stored, or says what is wrong with them.
pub(super) type Source<'a> = Box<dyn Fn() -> Result<Vec<f64>, String> + 'a>;

/// Things that a variable may be. The first two are seldom what a user looks for.
pub(super) const TEXT: &str = "text";
pub(super) const EMPTY: &str = "empty";
pub(super) const DAMAGED: &str = "damaged; save it again";

pub struct Variable<'a> {
    /// As one types it in MATLAB or Python, such as `rec.Y(2).Data`.
    pub name: String,
    /// Another name that it answers to: a channel's label, or a field's name without that of its `.npz` member.
    pub alias: Option<String>,
    pub(super) content: Content<'a>,
}

impl<'a> Variable<'a> {
    pub(super) fn new(name: String, content: Content<'a>) -> Self {
        Self { name, alias: None, content }
    }

    /// Its array, if that is more than a single number.
    pub fn table(&self) -> Option<&Array<'a>> {
        self.content.as_ref().ok().filter(|array| array.length() > 1)
    }

    pub fn array(&self) -> crate::Result<&Array<'a>> {
        self.content.as_ref().map_err(|cause| self.unreadable(cause))
    }

    pub fn read(&self) -> crate::Result<Values<'_>> {
        self.array()?.read().map_err(|cause| self.unreadable(&cause))
    }

    fn unreadable(&self, cause: &str) -> crate::Error {
        crate::error::input!("the variable {} cannot be read: it is {cause}", self.name.escape_debug())
    }

    pub(super) fn is_slight(&self) -> bool {
        self.content.as_ref().map_or_else(|cause| cause == TEXT || cause == EMPTY, |array| array.length() == 1)
    }

    pub(super) fn describe(&self) -> String {
        let what = self.content.as_ref().map_or_else(String::clone, Array::dimensions);
        let described = format!("{} ({what})", self.name.escape_debug());
        match self.alias.as_ref().filter(|alias| !self.name.ends_with(&format!(".{alias}"))) {
            Some(label) => format!("{described} labelled {label:?}"),
            None => described,
        }
    }
}

/// Real numbers. Samples lie along the longest axis, and the signals are counted over the others, as MATLAB counts.
pub struct Array<'a> {
    /// At least two.
    axes: Vec<Axis>,
    source: Source<'a>,
    /// The bytes that must be unpacked to read it.
    pub(super) cost: u64,
    /// Seconds in one unit, if the values are times.
    pub seconds: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub length: u64,
    /// How many stored numbers lie from one entry to the next.
    pub stride: u64,
}

impl Axis {
    /// The first axis runs fastest, in steps of `unit`.
    pub fn by_column(shape: &[u64], unit: u64) -> Vec<Self> {
        let next = |stride: &mut u64, &length: &u64| {
            let axis = Self { length, stride: *stride };
            *stride = stride.saturating_mul(length);
            Some(axis)
        };
        shape.iter().scan(unit, next).collect()
    }

    /// The last axis runs fastest.
    pub fn by_row(shape: &[u64], unit: u64) -> Vec<Self> {
        let reversed: Vec<_> = shape.iter().rev().copied().collect();
        Self::by_column(&reversed, unit).into_iter().rev().collect()
    }
}

impl<'a> Array<'a> {
    pub(super) fn new(mut axes: Vec<Axis>, source: Source<'a>) -> Content<'a> {
        if axes.iter().any(|axis| axis.length == 0) {
            return Err(EMPTY.into());
        }
        axes.resize(axes.len().max(2), Axis { length: 1, stride: 0 });
        let count = entry_count(axes.iter().map(|axis| axis.length));
        let array = Self { axes, source, cost: count.saturating_mul(8), seconds: None };
        if count / array.axes[array.sample_axis()].length > MAX_SIGNALS {
            return Err(format!("{}, over the limit of 1000 signals", array.dimensions()));
        }
        if array.cost > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(array) }
    }

    pub(super) fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.length as usize).collect()
    }

    fn dimensions(&self) -> String {
        self.axes.iter().take(8).map(|axis| axis.length.to_string()).collect::<Vec<_>>().join(" × ")
    }

    /// The first of the longest.
    pub(super) fn sample_axis(&self) -> usize {
        (0..self.axes.len()).rev().max_by_key(|&axis| self.axes[axis].length).unwrap_or(0)
    }

    /// How many samples it has.
    pub fn length(&self) -> usize {
        self.axes[self.sample_axis()].length as usize
    }

    /// How many signals it has.
    pub fn breadth(&self) -> usize {
        self.shape().iter().product::<usize>() / self.length()
    }

    /// Axes of length 1 do not count, as in the 1 × 1 × N arrays that Simulink logs.
    pub fn is_matrix(&self) -> bool {
        self.axes.iter().filter(|axis| axis.length > 1).count() <= 2
    }

    pub fn cost(&self) -> u64 {
        self.cost
    }

    fn read(&self) -> Result<Values<'_>, String> {
        let numbers = (self.source)()?;
        if numbers.len() != self.length() * self.breadth() {
            return Err("damaged: its size is not that of its values".into());
        }
        Ok(Values { axes: &self.axes, sample_axis: self.sample_axis(), numbers })
    }
}

/// The numbers of an array.
pub struct Values<'a> {
    axes: &'a [Axis],
    sample_axis: usize,
    numbers: Vec<f64>,
}

impl Values<'_> {
    pub fn signal(&self, signal: usize, samples: Range<usize>) -> Vec<f64> {
        let mut first = 0;
        let mut left = signal as u64;
        for (_, axis) in self.axes.iter().enumerate().filter(|&(at, _)| at != self.sample_axis) {
            first += left % axis.length * axis.stride;
            left /= axis.length;
        }
        let stride = self.axes[self.sample_axis].stride;
        samples.map(|t| self.numbers[(first + t as u64 * stride) as usize]).collect()
    }
}

/// How many entries a shape has. A file may claim any shape, so the count saturates.
pub(super) fn entry_count(shape: impl IntoIterator<Item = u64>) -> u64 {
    shape.into_iter().fold(1, u64::saturating_mul)
}

pub(super) fn too_large() -> String {
    "beyond the limit of 256 MB, once it is unpacked; save only the signals that are needed".into()
}

/// A name as a file stores it: in UTF-8, or else in Latin-1.
pub(super) fn name_of(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or(bytes);
    match std::str::from_utf8(bytes) {
        Ok(name) => name.chars().take(MAX_NAME).collect(),
        Err(_) => bytes.iter().take(MAX_NAME).map(|&byte| char::from(byte)).collect(),
    }
}
