//! The peer: the published circuit on GMP, with `mpz_powm` and shared partial products.
//!
//! Each function gives `None`, and says so, in a build without the `gmp` feature.

pub type Work = Box<dyn Fn()>;

#[cfg(not(feature = "gmp"))]
pub use absent::*;
#[cfg(feature = "gmp")]
pub use present::*;

#[cfg(not(feature = "gmp"))]
mod absent {
    use super::Work;

    pub fn point(_: &cfrit_sweep::Problem, group: cfrit_sweep::Group, _: &cfrit_sweep::Gamma) -> Option<Work> {
        decryption(group, 0)
    }

    pub fn powers(_: &num_bigint::BigUint, _: &num_bigint::BigUint, _: u32) -> Option<Work> {
        decryption(cfrit_sweep::Kappa::MIN.into(), 0)
    }

    pub fn decryption(_: cfrit_sweep::Group, _: u32) -> Option<Work> {
        println!("SKIPPED: GMP is not installed (on Debian: libgmp-dev and pkg-config)");
        None
    }
}

#[cfg(feature = "gmp")]
mod present {
    use cfrit_sweep::probes::{Quantized, modulus};
    use cfrit_sweep::{Gamma, Group, Problem};
    use rand::Rng;
    use rug::Integer;
    use rug::integer::Order;

    use super::Work;

    /// (c₁, c₂) for the sign half and for the magnitude half.
    type Ciphertext = [[Integer; 2]; 2];

    fn integer(value: &impl ToString) -> Integer {
        value.to_string().parse().unwrap()
    }

    struct Keys {
        p: Integer,
        q: Integer,
        h: Integer,
        /// q − s.
        negated_secret: Integer,
    }

    fn random_below(q: &Integer) -> Integer {
        let digits: Vec<_> = (0..q.significant_digits::<u64>() + 2).map(|_| rand::rng().next_u64()).collect();
        Integer::from_digits(&digits, Order::Lsf) % q
    }

    impl Keys {
        fn new(p: &Integer) -> Self {
            let q = Integer::from(p >> 1);
            let secret = random_below(&q);
            Self { p: p.clone(), h: Integer::from(4).pow_mod(&secret, p).unwrap(), negated_secret: &q - secret, q }
        }

        fn power(&self, base: &Integer, exponent: &Integer) -> Integer {
            base.pow_mod_ref(exponent, &self.p).unwrap().into()
        }

        fn encrypt(&self, value: &Integer) -> Ciphertext {
            [Integer::from(1 + i32::from(*value < 0)), value.clone().abs()].map(|half| {
                let message = if half.legendre(&self.p) == 1 { half } else { &self.p - half };
                let r = random_below(&self.q);
                [self.power(&4.into(), &r), self.power(&self.h, &r) * message % &self.p]
            })
        }

        fn mult(&self, a: &Ciphertext, b: &Ciphertext) -> Ciphertext {
            [0, 1].map(|half| [0, 1].map(|part| Integer::from(&a[half][part] * &b[half][part]) % &self.p))
        }

        fn decrypt(&self, ciphertext: &Ciphertext) -> Integer {
            let [zeta, z] = ciphertext.each_ref().map(|[mask, body]| {
                let message = self.power(mask, &self.negated_secret) * body % &self.p;
                if message > self.q { &self.p - message } else { message }
            });
            if zeta.mod_u(3) == 1 { z } else { -z }
        }
    }

    /// The products of the Leibniz expansion on these rows and columns, each times `start`, with their parities.
    fn expand(keys: &Keys, gram: &[&[Ciphertext]], columns: &[usize], start: Ciphertext) -> Vec<(Ciphertext, usize)> {
        let Some((row, below)) = gram.split_first() else { return vec![(start, 0)] };
        let through = |at: usize| {
            let rest = [&columns[..at], &columns[at + 1..]].concat();
            let products = expand(keys, below, &rest, keys.mult(&start, &row[columns[at]]));
            products.into_iter().map(move |(product, parity)| (product, (parity + at) % 2))
        };
        (0..columns.len()).flat_map(through).collect()
    }

    /// One whole point, checked against the sums that the library predicts.
    pub fn point(problem: &Problem, group: Group, gamma: &Gamma) -> Option<Work> {
        let factors = Quantized::new(problem, gamma);
        let order = problem.order();
        let p = integer(&modulus(group));
        let one = integer(gamma);
        let convert = |values: &[num_bigint::BigInt]| values.iter().map(integer).collect::<Vec<_>>();
        let e = convert(&factors.e);
        let gram = convert(&factors.gram);
        let sums = convert(&factors.sums);
        let w = factors.w.iter().map(|w| convert(w)).collect::<Vec<_>>();
        let inverse = integer(&factors.inverse_determinant);

        Some(Box::new(move || {
            let keys = Keys::new(&p);
            let encrypt = |values: &[Integer]| values.iter().map(|value| keys.encrypt(value)).collect::<Vec<_>>();
            let e = encrypt(&e);
            let gram = encrypt(&gram);
            let inverse = keys.encrypt(&inverse);
            let [cofactor_signs, parities] = [0, 1].map(|_| encrypt(&[one.clone(), -one.clone()]));
            let mut decrypted = vec![Integer::new(); order];
            for (l, column) in w.iter().enumerate() {
                let pairs: Vec<_> = encrypt(column).iter().zip(&e).map(|(w, e)| keys.mult(w, e)).collect();
                let columns: Vec<_> = (0..order).filter(|&column| column != l).collect();
                for (entry, sum) in decrypted.iter_mut().enumerate() {
                    let rows: Vec<_> = (0..order).filter(|&row| row != entry).map(|row| &gram[row * order..]).collect();
                    let start = keys.mult(&inverse, &cofactor_signs[(l + entry + 1) % 2]);
                    for (product, parity) in expand(&keys, &rows, &columns, start) {
                        let coefficient = keys.mult(&product, &parities[parity]);
                        pairs.iter().for_each(|pair| *sum += keys.decrypt(&keys.mult(pair, &coefficient)));
                    }
                }
            }
            assert_eq!(decrypted, sums);
        }))
    }

    /// Raises `count` numbers to one exponent.
    pub fn powers(modulus: &num_bigint::BigUint, exponent: &num_bigint::BigUint, count: u32) -> Option<Work> {
        let base = integer(&(modulus / 3u8));
        let modulus = integer(modulus);
        let exponent = integer(exponent);
        Some(Box::new(move || {
            (0..count).for_each(|_| _ = std::hint::black_box(base.clone().pow_mod(&exponent, &modulus)))
        }))
    }

    /// Decrypts encryptions of 1..=`count`.
    pub fn decryption(group: Group, count: u32) -> Option<Work> {
        let keys = Keys::new(&integer(&modulus(group)));
        let ciphertexts: Vec<_> = (1..=count).map(|value| keys.encrypt(&value.into())).collect();
        let sum = move || ciphertexts.iter().map(|ciphertext| keys.decrypt(ciphertext)).sum::<Integer>();
        Some(Box::new(move || assert_eq!(sum(), count * (count + 1) / 2)))
    }
}
