//! The search for the largest κ-bit q with q and 2q + 1 both prime.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;
use num_traits::One;

use crate::crypto::{Kappa, Progress};
use crate::modular::{Backend, Exponent, FAMILY_SIZE, Field, powers_of_two};

/// 2^κ − q is below 2^this. Its mean is about 0.36·κ², which is under 2²³.
pub(super) const OFFSET_BITS: u32 = 40;

/// From this κ on, a search takes some milliseconds, which is worth starting threads for.
const PARALLEL_FROM: u32 = 256;

const WITNESSES: [u8; 16] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];

pub(super) fn largest_order(kappa: Kappa, progress: &dyn Progress) -> BigUint {
    let bits = kappa.bits();
    // One parallel search at a time, or many waiting points would each start every thread.
    static TURN: Mutex<()> = Mutex::new(());
    let turn = (bits >= PARALLEL_FROM).then(|| TURN.lock());
    let threads = if turn.is_some() { rayon::current_num_threads() } else { 1 };

    // A test costs about κ³, so a deeper sieve pays as κ grows. It stays below q itself.
    let depth = (u64::from(bits).pow(3) / 512).clamp(100, 1 << 25) as usize;
    let residues: Vec<_> = odd_primes(depth).map(|prime| (prime, power_of_two(bits, prime))).collect();
    let window = u64::from(bits).pow(2) / 4;
    let top = BigUint::one() << bits;
    let exponent = Exponent::new(&top.to_u64_digits());
    let found = (0..1 << OFFSET_BITS).step_by(2 * window as usize).find_map(|start| {
        let offsets = sieve(start, window, &residues);
        let families: Vec<_> = offsets.chunks(FAMILY_SIZE).collect();
        // A thread should have a few tests to do.
        first_found(families.len(), threads.min(families.len() / 4), |position| {
            let orders: Vec<_> = families[position].iter().map(|offset| &top - offset).collect();
            let found = probable_primes(&orders, &top, &exponent).into_iter().find(is_safe);
            progress.searched(kappa, orders.len() as u64);
            found
        })
    });
    found.expect("safe primes are far denser than one in 2^40")
}

fn odd_primes(below: usize) -> impl Iterator<Item = u64> {
    // Index i stands for 2i + 1.
    let mut composite = vec![false; below / 2];
    for i in 1..below.isqrt() / 2 + 1 {
        if !composite[i] {
            composite.iter_mut().skip(2 * i * (i + 1)).step_by(2 * i + 1).for_each(|mark| *mark = true);
        }
    }
    (1..below / 2).filter(move |&i| !composite[i]).map(|i| 2 * i as u64 + 1)
}

fn power_of_two(exponent: u32, modulus: u64) -> u64 {
    (0..=exponent.ilog2()).rev().fold(1, |power, bit| ((power * power) << (exponent >> bit & 1)) % modulus)
}

/// The `count` odd offsets after `start`, less those where a small prime divides q or 2q + 1.
fn sieve(start: u64, count: u64, residues: &[(u64, u64)]) -> Vec<u64> {
    let mut open = vec![true; count as usize];
    for &(prime, top) in residues {
        let half = prime.div_ceil(2);
        // q = 2^κ − (start + 1 + 2i) must be neither 0 nor −1/2.
        for forbidden in [0, prime - half] {
            let first = (top + 2 * prime - forbidden - (start + 1) % prime) * half % prime;
            open.iter_mut().skip(first as usize).step_by(prime as usize).for_each(|mark| *mark = false);
        }
    }
    (0..count).filter(|&i| open[i as usize]).map(|i| start + 1 + 2 * i).collect()
}

/// What the least position yields. It uses threads of its own, because a rayon worker that
/// waited here could pick up a point that needs this very group, and block itself.
fn first_found<T: Send>(count: usize, threads: usize, test: impl Fn(usize) -> Option<T> + Sync) -> Option<T> {
    let next = AtomicUsize::new(0);
    let end = AtomicUsize::new(count);
    let work = || {
        let mut untested = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&i| i < end.load(Relaxed));
        untested
            .find_map(|position| Some((position, test(position)?)))
            .inspect(|&(position, _)| _ = end.fetch_min(position, Relaxed))
    };
    std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
        let joined = helpers.into_iter().map(|helper| helper.join().expect("a test does not panic"));
        let finds = std::iter::once(work()).chain(joined).flatten();
        finds.min_by_key(|&(position, _)| position).map(|(_, found)| found)
    })
}

/// Fermat's test to base 2. For q = 2^κ − offset it reads 2^(2^κ) ≡ 2^(offset + 1), in which the
/// long `exponent`, which is `top` = 2^κ, is the same for every candidate, so that they can share a vector.
fn probable_primes(orders: &[BigUint], top: &BigUint, exponent: &Exponent) -> Vec<BigUint> {
    let powers = powers_of_two(orders, exponent, Backend::Auto).expect("every CPU has some backend");
    let short_power = |q: &BigUint| {
        let short = top - q + 1u8;
        (0..short.bits()).rev().fold(BigUint::one(), |power, bit| ((&power * &power) << u8::from(short.bit(bit))) % q)
    };
    orders.iter().zip(powers).filter(|(q, power)| *power == short_power(q)).map(|(q, _)| q.clone()).collect()
}

/// If q is prime and 3 ∤ p, then 2^(p−1) ≡ 1 proves p prime (Pocklington).
fn is_safe(q: &BigUint) -> bool {
    passes_miller_rabin(&(q * 2u8 + 1u8), &[2]) && passes_miller_rabin(q, &WITNESSES)
}

fn passes_miller_rabin(n: &BigUint, witnesses: &[u8]) -> bool {
    let minus_one = n - 1u8;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let field = Field::new(n, Backend::Auto).expect("every CPU has some backend");
    let mut powers = field.batch(&witnesses.iter().map(|&witness| witness.into()).collect::<Vec<_>>());
    field.pow(&mut powers, &Exponent::new(&(&minus_one >> twos).to_u64_digits()));
    field.values(&powers).into_iter().all(|power| {
        power.is_one()
            || std::iter::successors(Some(power), |x| Some(x * x % n)).take(twos as usize).any(|x| x == minus_one)
    })
}
