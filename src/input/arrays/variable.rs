//! One variable of a MAT-file or a NumPy file.

use std::ops::Range;

use crate::input::text::MAX_INPUT_BYTES;

/// A matrix whose shorter side is longer than this is no table of signals.
const MAX_SIGNALS: u64 = 1000;

/// The numbers of a variable, or else what it is and how to save it.
pub(super) type Content = Result<Array, String>;

/// Two things that a variable may be, and that are seldom what a user looks for.
pub(super) const TEXT: &str = "text";
pub(super) const EMPTY: &str = "empty";

pub(super) struct Variable {
    /// As one types it in MATLAB or Python, such as `rec.Y(2).Data`.
    pub name: String,
    pub content: Content,
}

impl Variable {
    pub fn is_slight(&self) -> bool {
        self.content.as_ref().map_or_else(|cause| cause == TEXT || cause == EMPTY, |array| array.length() == 1)
    }

    pub fn describe(&self) -> String {
        let name = self.name.escape_debug();
        match &self.content {
            Ok(array) => format!("{name} ({} × {})", array.rows, array.columns),
            Err(cause) => format!("{name} ({cause})"),
        }
    }
}

/// A matrix of real numbers.
pub struct Array {
    rows: usize,
    columns: usize,
    values: Vec<f64>,
    layout: Layout,
    /// Seconds in one unit, if the values are times.
    pub seconds: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    ByColumn,
    ByRow,
}

impl Array {
    /// Its longer side.
    pub fn length(&self) -> usize {
        self.rows.max(self.columns)
    }

    /// Its shorter side.
    pub fn breadth(&self) -> usize {
        self.rows.min(self.columns)
    }

    /// Some samples of one of its columns, or of its rows if those are longer.
    pub fn signal(&self, signal: usize, samples: Range<usize>) -> Vec<f64> {
        let is_contiguous = (self.layout == Layout::ByColumn) == (self.rows >= self.columns);
        let at = |t: usize| if is_contiguous { signal * self.length() + t } else { t * self.breadth() + signal };
        samples.map(|t| self.values[at(t)]).collect()
    }
}

/// The memory that is left for a file's numbers. The limit on a file's size holds for them too.
pub(super) struct Room {
    doubles: u64,
}

impl Room {
    pub fn new() -> Self {
        Self { doubles: MAX_INPUT_BYTES / 8 }
    }

    /// An array of this shape. Its values are decoded only if it may be a table of signals, and there is room for it.
    ///
    /// Axes of length 1 beyond two are dropped, as in the 1 × 1 × N arrays that Simulink logs.
    pub fn array(
        &mut self,
        shape: &[u64],
        layout: Layout,
        values: impl FnOnce() -> Result<Vec<f64>, String>,
    ) -> Content {
        let long: Vec<_> = shape.iter().copied().filter(|&length| length != 1).collect();
        let (rows, columns) = match (shape, &long[..]) {
            _ if shape.contains(&0) => return Err(EMPTY.into()),
            (&[rows, columns], _) | (_, &[rows, columns]) => (rows, columns),
            (_, &[rows]) => (rows, 1),
            (_, []) => (1, 1),
            _ => return Err(format!("an array of shape {shape:?}; reshape it to two dimensions")),
        };
        if rows.min(columns) > MAX_SIGNALS {
            return Err(format!("{rows} × {columns}, over the limit of 1000 signals"));
        }
        let count = rows.saturating_mul(columns);
        self.doubles = self.doubles.checked_sub(count).ok_or_else(too_large)?;
        let values = values()?;
        if values.len() as u64 != count {
            return Err("damaged: its size is not that of its values".into());
        }
        Ok(Array { rows: rows as usize, columns: columns as usize, values, layout, seconds: None })
    }
}

pub(super) fn too_large() -> String {
    "beyond the limit of 256 MB, once the file is unpacked; save only the signals that are needed".into()
}

/// The bytes that may still be unpacked, which bounds the time that a file can take.
pub(super) struct Unpacking {
    left: u64,
}

impl Unpacking {
    /// Enough to tell what a variable is called.
    const HEAD: u64 = 4096;

    pub fn new() -> Self {
        Self { left: 8 * MAX_INPUT_BYTES }
    }

    /// The unpacked bytes, and whether they are all there are.
    pub fn read(&mut self, packed: impl std::io::Read) -> std::io::Result<(Vec<u8>, bool)> {
        let limit = self.left.clamp(Self::HEAD, MAX_INPUT_BYTES);
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(&mut packed.take(limit + 1), &mut bytes)?;
        self.left = self.left.saturating_sub(bytes.len() as u64);
        let is_whole = bytes.len() as u64 <= limit;
        Ok((bytes, is_whole))
    }
}
