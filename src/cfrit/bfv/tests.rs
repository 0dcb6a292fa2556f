use num_bigint::BigInt;

use super::*;
use crate::cfrit::{DataScale, Parties, Phases, Sink, Source};
use crate::control::{Problem, Size};
use crate::crypto::bfv::{PlainModulus, SUITE};
use crate::crypto::{Gamma, Kappa};
use crate::error::Result;
use crate::testing::{assert_explained, tiny, wavy_problem};

const FRESH_BYTES: usize = SUITE.fresh_bytes;

impl Sink for Vec<u8> {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.extend(bytes);
        Ok(())
    }
}

impl Source for &[u8] {
    fn receive(&mut self, length: usize) -> Result<Vec<u8>> {
        Ok(self.split_off(..length).unwrap().to_vec())
    }
}

#[test]
fn the_sums_are_those_of_the_rounded_data_and_zero_stays_zero() {
    // At γ = 2, Ê = [1, -1, 0, 0] and Ŵ = [2 0; -1 3; 0 0; 1 1].
    let problem = Problem::new(&[0.25, -0.5, 0.0, 0.2], &[[1.0, 0.1], [-0.25, 1.5], [0.0, -0.2], [0.7, 0.5]]).unwrap();
    let gamma = Gamma::new(2).unwrap();
    let data = Data::new(&problem, DataScale::default(), &gamma);
    assert_eq!(exact_sums(&data), [6, -2, 10, 3, -3].map(BigInt::from));
    assert_eq!(solve(2, &exact_sums(&data)).unwrap().rounded(), [-24.0 / 56.0, 12.0 / 56.0]);
    assert!(solve(2, &[1, 2, 4, 1, 1].map(BigInt::from)).is_none());
}

#[test]
fn the_engines_agree_at_every_order_across_blocks_and_with_overflow() {
    for (order, samples) in [(1, 4100), (2, 342), (3, 114), (4, 51), (5, 28), (6, 17), (7, 11), (8, 15)] {
        let problem = wavy_problem(order, samples, 0.5);
        for (bits, gamma, overflows) in
            [(16, "1e4", true), (64, "1e7", false), (150, "1e20", false), (70, "9e18", true)]
        {
            let kappa = Kappa::nearest(bits);
            let gamma = gamma.parse().unwrap();
            let data = Data::new(&problem, DataScale::default(), &gamma);
            let plain = predict(&exact_sums(&data), kappa);
            assert_eq!(plain.overflowed_terms > 0, overflows);
            assert_eq!(
                run_encrypted(&data, Layout::smallest(problem.size()), kappa, &Phases::default(), &()).unwrap(),
                plain.sums,
                "n = {order}, κ = {bits}"
            );
        }
    }
}

#[test]
fn jobs_differ_and_a_wrong_key_or_a_changed_ciphertext_trips_the_comparison() {
    let problem = tiny().0;
    let gamma = Gamma::new(1000).unwrap();
    let kappa = Kappa::nearest(32);
    let data = Data::new(&problem, DataScale::default(), &gamma);
    let parties = BfvParties { layout: Layout::smallest(problem.size()), modulus: PlainModulus::new(kappa) };
    let plain = predict(&exact_sums(&data), kappa);
    let [(job, key), (other_job, other_key)] = [0, 1].map(|_| {
        let mut job = Vec::new();
        let key = parties.encrypt(&problem, DataScale::default(), &gamma, &mut job).unwrap();
        (job, key)
    });
    assert!(job.iter().zip(&other_job).filter(|(a, b)| a == b).count() < job.len() / 100);
    let sums = |job: &[u8], key: &[u8]| {
        let mut reply = Vec::new();
        parties.evaluate(&mut &*job, &mut reply)?;
        parties.decrypt(key, &mut &reply[..])
    };
    assert!(plain.confirm(&sums(&job, &key).unwrap()).is_ok());
    assert!(sums(&job, &other_key).unwrap().iter().zip(&plain.sums).all(|(wrong, right)| wrong != right));
    let changed = |at: usize, bits: u8| {
        let mut job = job.clone();
        job[at] ^= bits;
        sums(&job, &key)
    };
    for at in [1000, 40_000, FRESH_BYTES - 1, FRESH_BYTES + 1000] {
        assert!(plain.confirm(&changed(at, 0x10).unwrap()).is_err(), "byte {at}");
    }
    // These bytes frame the polynomials.
    for (at, bits) in
        (0..14).chain(FRESH_BYTES - 37..FRESH_BYTES - 31).flat_map(|at| [1, 2, 3, 8, 0x80].map(|bits| (at, bits)))
    {
        assert_explained(changed(at, bits));
    }
}

#[test]
fn every_layout_gives_the_sums_in_one_process_and_through_bytes_across_runs() {
    let gamma = Gamma::new(100).unwrap();
    let kappa = Kappa::nearest(32);
    // The last has 34 blocks, and so two runs.
    let layouts = (1..=4).flat_map(|a| (1..=3).map(move |b| (a, b, 700))).chain([(4, 3, 3800)]);
    for (left_columns, right_columns, samples) in layouts {
        let problem = wavy_problem(3, samples, 0.5);
        let data = Data::new(&problem, DataScale::default(), &gamma);
        let layout = Layout { size: problem.size(), left_columns, right_columns };
        assert_eq!(run_encrypted(&data, layout, kappa, &Phases::default(), &()).unwrap(), exact_sums(&data));

        let parties = BfvParties { layout, modulus: PlainModulus::new(kappa) };
        let mut job = Vec::new();
        let mut reply = Vec::new();
        let key = parties.encrypt(&problem, DataScale::default(), &gamma, &mut job).unwrap();
        parties.evaluate(&mut &job[..], &mut reply).unwrap();
        assert_eq!(parties.decrypt(&key, &mut &reply[..]).unwrap(), exact_sums(&data));
        assert_eq!([job.len() as u64, reply.len() as u64], [parties.lengths().job, parties.lengths().reply]);
    }
}

#[test]
fn a_short_record_takes_two_polynomials_and_a_long_one_a_column_for_each() {
    let layout = |samples: usize| Layout::smallest(Size { order: 4, rows: 4 * samples });
    assert_eq!([layout(50).left_columns, layout(50).right_columns], [5, 4]);
    assert_eq!([layout(50_000).left_columns, layout(50_000).right_columns], [1, 1]);
    assert!(2 * layout(50_000).job_bytes() < 40_000_000);
}
