//! One share of a grid, for one machine.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, input};
use crate::keyword::serde_as_text;

/// Share `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

serde_as_text!(Shard);

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Points are dealt out in turn. Cost rises with κ along their order, so the shares come out even.
    pub fn points(self, grid_size: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..grid_size).step_by(self.count)
    }

    /// The share, of as many as this one, that has the given point.
    pub fn owner_of(self, point: usize) -> Self {
        Self { index: point % self.count + 1, ..self }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let numbers = numbers.filter(|(index, count)| (1..=*count).contains(index) && *count <= 1_000_000);
        let (index, count) =
            numbers.ok_or_else(|| input!("a shard is I/N with 1 ≤ I ≤ N ≤ 1000000, such as 2/8; not {text:?}"))?;
        Ok(Self { index, count })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
