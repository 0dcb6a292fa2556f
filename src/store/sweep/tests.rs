//! Stored files, damaged at random.

use proptest::prelude::*;

use super::SweepManifest;
use super::saved::points_of;
use crate::store::Manifest;
use crate::store::table::SavedTable;
use crate::testing::{assert_explained, mutated, seeded};

const MANIFEST: &str = include_str!("../../../tests/data/v1/results/small.json");

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_results_reader_never_panics(bytes in prop_oneof![
        mutated(&include_bytes!("../../../tests/data/v1/results/small.csv")[..500]),
        prop::collection::vec(any::<u8>(), 0..60),
    ]) {
        let manifest = SweepManifest::parse(MANIFEST.as_bytes()).unwrap();
        assert_explained(SavedTable::from_bytes(&bytes, None).and_then(|table| points_of(&table, &manifest)));
    }

    #[test]
    fn the_manifest_reader_never_panics(bytes in mutated(MANIFEST.as_bytes())) {
        assert_explained(SweepManifest::parse(&bytes));
    }
}
