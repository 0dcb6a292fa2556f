//! The JSON file beside a table of results. Its type is also what tells the store how to treat that kind of row.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::kind::{ResultKind, parse_json};
use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, read_bytes};
use crate::sweep::Shard;

/// `merge` prints what a shard's manifest says, so that holds the digest of all its other keys.
const SEAL: &str = "manifest_sha256";

/// A row, with its number in the whole and its line in a file.
pub struct PlacedRow<R> {
    pub number: usize,
    pub line: usize,
    pub row: R,
}

pub trait Manifest: Clone + Serialize + DeserializeOwned {
    const KIND: ResultKind;

    /// Refuses values that no run writes.
    fn check(&self) -> Result<()>;

    /// With the number of rows in all the shards.
    fn shard(&self) -> Option<(Shard, usize)> {
        None
    }

    /// Of each table that was written.
    fn digests(&self) -> Vec<&str>;

    /// The same for all runs that have the same figures, however those are drawn.
    fn results_id(&self) -> String;

    /// Whether its tables say all that those of an earlier run do, times aside.
    fn supersedes(&self, earlier: &Self) -> bool;

    fn read(path: &Path) -> Result<Self> {
        let manifest = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| Self::parse(&bytes));
        manifest.map_err(|error| error.at(format_args!("the manifest {}", path.display())))
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let mut json = parse_json(bytes)?;
        let facts = Self::KIND.facts();
        let kind =
            ResultKind::of_json(&json).ok_or_else(|| input!("it is no manifest, as it has no format version"))?;
        require!(kind == Self::KIND, "it is of a {}, and not of a {}", kind.facts().name, facts.name);
        let version = &json[facts.version_key];
        require!(
            version.as_u64().is_some_and(|version| (1..=facts.latest_version).contains(&version)),
            "it has format version {version}, and this release reads up to {}; upgrade cfrit-sweep",
            facts.latest_version
        );
        let seal = json.as_object_mut().and_then(|keys| keys.shift_remove(SEAL));
        require!(
            seal.is_none_or(|seal| seal == seal_of(&json)),
            "a value has changed since it was written; run its shard again"
        );
        let manifest: Self = serde_json::from_value(json).map_err(|error| input!("it is damaged: {error}"))?;
        manifest.check().map(|()| manifest)
    }

    fn to_json(&self) -> String {
        let mut json = json!(self);
        if self.shard().is_some() {
            json[SEAL] = seal_of(&json);
        }
        format!("{json:#}\n")
    }
}

/// The manifest of rows that are computed one by one, and so can be journaled and sharded.
pub trait RowByRow: Manifest {
    type Row: Clone + Send;

    /// A row as one line of a journal.
    fn entry(row: &Self::Row) -> String;

    /// With the row's number.
    fn parse_entry(&self, entry: &str) -> Option<(usize, Self::Row)>;

    /// What makes two shards part of one run, each with the words that name it in a message.
    fn identity(&self) -> Vec<(&'static str, Value)>;

    /// The names of the settings in which two shards differ.
    fn differences(&self, other: &Self) -> Vec<&'static str> {
        let [own, other] = [self, other].map(Self::identity);
        let (longer, shorter) = if own.len() < other.len() { (other, own) } else { (own, other) };
        longer.into_iter().filter(|setting| !shorter.contains(setting)).map(|(name, _)| name).collect()
    }

    /// A row in words, by its number.
    fn describe(&self, number: usize) -> String;

    /// Whether two copies of a row differ at most in the time taken.
    fn agree(first: &Self::Row, second: &Self::Row) -> bool;

    /// Those that the manifest itself holds, as that of a scan's shard does.
    fn held_rows(&self) -> &[Self::Row] {
        &[]
    }

    /// A shard's rows, given its table.
    fn rows_of_shard(&self, csv: &str) -> Result<Vec<PlacedRow<Self::Row>>>;

    /// Whether a shard's table and its rows are those that it was written with.
    fn vouches_for(&self, csv: &str, rows: &[PlacedRow<Self::Row>]) -> bool;
}

fn seal_of(json: &Value) -> Value {
    digest(json.to_string()).into()
}
