//! One part of a run, for one machine.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, input};
use crate::keyword::serde_as_text;

/// Part `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

serde_as_text!(Shard);

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Rows are dealt out in turn. Cost rises with κ along a sweep's, so the shards come out even.
    pub fn rows(self, in_all: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..in_all).step_by(self.count)
    }

    /// The shard, of as many as this one, that has the given row.
    pub fn owner_of(self, row: usize) -> Self {
        Self { index: row % self.count + 1, ..self }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || input!("a shard is I/N with 1 ≤ I ≤ N ≤ 1000000, such as 2/8; not {text:?}");
        let (index, count) = text.split_once('/').ok_or_else(wrong)?;
        let index = index.trim().parse().map_err(|_| wrong())?;
        let count = count.trim().parse().map_err(|_| wrong())?;
        if (1..=count).contains(&index) && count <= 1_000_000 { Ok(Self { index, count }) } else { Err(wrong()) }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
