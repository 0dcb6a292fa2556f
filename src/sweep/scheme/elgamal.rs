//! ElGamal as a method.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::method::{Cost, Method};
use crate::cfrit::elgamal::{Factors, predict, run_encrypted, sums_without_overflow, term_cost};
use crate::cfrit::{Circuit, DataScale, Gain, Phases, Prediction};
use crate::control::Problem;
use crate::crypto::{Gamma, Group, Kappa, Progress, StandardGroup};
use crate::design::{ErrorModel, Pair, Sensitivities, Tolerance, best_scale, paper};
use crate::error::Result;
use crate::exact::Dyadic;
use crate::modular::{Backend, Exponent, Field, MAX_LANES};
use crate::sweep::stopwatch::seconds_when_busy;

pub struct ElGamal<'a> {
    problem: &'a Problem,
    circuit: Circuit,
    backend: Backend,
    /// A single point does without it.
    model: OnceLock<ErrorModel<'a>>,
}

impl<'a> ElGamal<'a> {
    pub fn new(problem: &'a Problem, circuit: Circuit, backend: Backend) -> Self {
        Self { problem, circuit, backend, model: OnceLock::new() }
    }

    /// It is built outside the lock, because a thread that waited inside could be given work that needs it.
    fn model(&self) -> &ErrorModel<'a> {
        self.model_with(&())
    }

    fn model_with(&self, progress: &dyn Progress) -> &ErrorModel<'a> {
        self.model.get().unwrap_or_else(|| {
            let model = ErrorModel::new(self.problem, progress);
            self.model.get_or_init(|| model)
        })
    }

    fn factors<'b>(&'b self, scale: DataScale, gamma: &'b Gamma) -> Factors<'b> {
        Factors::new(self.problem, self.circuit, scale, gamma)
    }
}

impl Method for ElGamal<'_> {
    fn prepare(&self, progress: &dyn Progress) {
        self.model_with(progress);
    }

    fn encrypt(
        &self,
        group: Group,
        scale: DataScale,
        gamma: &Gamma,
        phases: &Phases,
        progress: &dyn Progress,
    ) -> Result<Vec<BigInt>> {
        run_encrypted(&self.factors(scale, gamma), group, self.backend, phases, progress)
    }

    fn predict(&self, group: Group, scale: DataScale, gamma: &Gamma, progress: &dyn Progress) -> Result<Prediction> {
        predict(&self.factors(scale, gamma), group, progress)
    }

    fn unwrapped_sums(&self, scale: DataScale, gamma: &Gamma) -> Vec<BigInt> {
        sums_without_overflow(&self.factors(scale, gamma))
    }

    fn gain(&self, sums: Vec<BigInt>, gamma: &Gamma) -> Option<Gain> {
        Some(self.circuit.gain(sums, self.problem.order(), gamma.value()))
    }

    fn largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        self.factors(scale, gamma).largest_term()
    }

    fn roughly_largest(&self, scale: DataScale, gamma: &Gamma) -> BigUint {
        self.largest(scale, gamma)
    }

    fn q_bound(&self, _: DataScale, gamma: &Gamma) -> BigUint {
        paper::claimed_largest_term(self.problem.size(), &self.problem.norms, gamma)
    }

    fn exceeds(&self, group: Group, value: &BigUint) -> bool {
        group.exceeds(value)
    }

    fn smallest_above(&self, value: &BigUint) -> std::result::Result<Kappa, u64> {
        Group::smallest_above(value)
    }

    fn in_gamma(&self, tolerance: Tolerance, _: DataScale, gamma: &Gamma) -> bool {
        *gamma >= paper::least_gamma(self.problem.size(), tolerance)
    }

    fn theoretical(&self, tolerance: Tolerance, _: DataScale) -> Pair {
        paper::pair(self.problem.size(), &self.problem.norms, tolerance)
    }

    fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        Some(self.model().worst_square(scale, gamma))
    }

    fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        self.model().expected_square(scale, gamma)
    }

    fn sensitivities(&self, scale: DataScale) -> Sensitivities<'_> {
        self.model().sensitivities(scale)
    }

    fn remainder_square(&self, scale: DataScale, gamma: &Gamma) -> Option<Dyadic> {
        Some(self.model().remainder_square(scale, gamma))
    }

    fn best_scale(&self, tolerance: Tolerance) -> DataScale {
        best_scale(self.model(), tolerance, self.circuit)
    }

    fn secure(&self, needed: Kappa) -> Group {
        let usual = Group::from(StandardGroup::Ffdhe3072);
        if needed < usual.kappa() { usual } else { StandardGroup::Ffdhe4096.into() }
    }

    fn terms(&self) -> u64 {
        self.problem.terms()
    }

    fn work(&self, kappa: Kappa) -> u64 {
        (self.terms() * self.problem.order() as u64).saturating_mul(term_cost(kappa))
    }

    /// A larger group takes long to find.
    fn is_quick(&self, kappa: Kappa) -> bool {
        kappa.bits() <= 1024 && self.work(kappa) <= 50_000_000
    }

    fn cost(&self, kappa: Kappa) -> Result<Cost> {
        const LEGENDRE_SECONDS: f64 = 1e-6;
        let order = self.problem.order() as f64;
        let bits = f64::from(kappa.bits());
        let terms = self.terms() as f64 * order;
        let values = self.problem.e().len() as f64 * (order + 1.0);
        let StepSeconds { per_bit, product } = StepSeconds::measure(kappa, self.backend)?;
        let portable = StepSeconds::measure(kappa, Backend::Portable)?;
        // A term takes two exponentiations and six products. A value takes four powers from tables of 4 to 8 bits a place.
        let places = bits / if bits > 1000.0 { 4.0 } else { 6.0 };
        let of_a_term = 2.0 * bits * per_bit + 8.0 * product;
        let of_a_value = 4.0 * places * 1.3 * product + LEGENDRE_SECONDS;
        Ok(Cost {
            encrypted: terms * of_a_term + values * of_a_value,
            wrapped: terms * 6.0 * portable.product,
            // About κ²/1000 candidates outlive the sieve, and each takes κ squarings.
            preparation: bits * bits / 1000.0 * bits * per_bit,
        })
    }
}

/// The time of the two steps that all of ElGamal is made of, for one number.
struct StepSeconds {
    /// Of an exponentiation.
    per_bit: f64,
    product: f64,
}

impl StepSeconds {
    /// A modulus of the right form will do, so no prime is searched for.
    fn measure(kappa: Kappa, backend: Backend) -> Result<Self> {
        let modulus = (BigUint::one() << (kappa.bits() + 1)) - 65_535u32;
        let field = Field::new(&modulus, backend)?;
        let numbers = field.batch(&vec![&modulus / 3u8; MAX_LANES]);
        // Digits with no pattern, as a key has. A long key has a few per cent fewer products to a bit.
        let digits: Vec<_> = (1..=u64::from(kappa.bits().div_ceil(64).min(6)))
            .map(|k| k.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(17) | 1 << 63)
            .collect();
        let exponent = Exponent::new(&digits);
        let power = seconds_when_busy(|| field.pow(&mut numbers.clone(), &exponent));
        let product = seconds_when_busy(|| field.mul(&mut numbers.clone(), &numbers));
        Ok(Self { per_bit: power / (64 * digits.len() * MAX_LANES) as f64, product: product / MAX_LANES as f64 })
    }
}
