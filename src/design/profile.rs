//! Sensitivities to a family of quantized values, added up by the size of the value.
//!
//! A value below half a step becomes one whole step, so its rounding is a bias and may be twice
//! the usual. Which values those are depends on γ; sums by binade answer that for any γ at once.

use std::collections::BTreeMap;

use crate::exact::Dyadic;

/// Sums over values x with sensitivities s.
#[derive(Clone, Default)]
struct Sums {
    /// Σ|s|.
    absolute: Dyadic,
    /// Σs².
    square: Dyadic,
    /// Σs·sign x, with + for zero.
    signed: Dyadic,
    /// Σs·x.
    weighted: Dyadic,
}

impl Sums {
    fn add(&mut self, other: Self) {
        self.absolute += other.absolute;
        self.square += other.square;
        self.signed += other.signed;
        self.weighted += other.weighted;
    }
}

/// The sums for each binade of x, while they are gathered.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<i64, Sums>);

impl Tally {
    pub fn add(&mut self, value: &Dyadic, sensitivity: &Dyadic) {
        let s = sensitivity.rounded_outwards();
        let absolute = s.abs();
        let square = s.squared();
        let weighted = &s * value;
        let signed = if value.is_negative() { -s } else { s };
        self.0.entry(value.binade()).or_default().add(Sums { absolute, square, signed, weighted });
    }

    /// Adds another tally, with each of its sensitivities multiplied by `factor`.
    pub fn add_scaled(&mut self, other: &Self, factor: &Dyadic) {
        let factor = factor.rounded_outwards();
        for (&binade, sums) in &other.0 {
            self.0.entry(binade).or_default().add(Sums {
                absolute: &sums.absolute * &factor.abs(),
                square: &sums.square * &factor.squared(),
                signed: &sums.signed * &factor,
                weighted: &sums.weighted * &factor,
            });
        }
    }

    pub fn finish(self) -> Profile {
        let mut running = Sums::default();
        let mut below = vec![Sums::default()];
        for sums in self.0.values() {
            running.add(sums.clone());
            let Sums { absolute, square, signed, weighted } = &running;
            let [absolute, square, signed, weighted] =
                [absolute, square, signed, weighted].map(Dyadic::rounded_outwards);
            below.push(Sums { absolute, square, signed, weighted });
        }
        Profile { binades: self.0.into_keys().collect(), below }
    }
}

pub(super) struct Profile {
    binades: Vec<i64>,
    /// The sums over the first k binades, for k from 0.
    below: Vec<Sums>,
}

impl Profile {
    /// The sums over the values that count as tiny at this step. Every value below half a step counts, and none that
    /// reaches a whole step.
    fn tiny(&self, step: &Dyadic) -> &Sums {
        &self.below[self.binades.partition_point(|&binade| binade < step.binade())]
    }

    fn all(&self) -> &Sums {
        &self.below[self.binades.len()]
    }

    /// Σ|s|·ρ(x), where ρ is a step for a tiny value and half a step for any other.
    pub fn worst_case(&self, step: &Dyadic) -> Dyadic {
        &(self.all().absolute.clone() + self.tiny(step).absolute.clone()) * &step.shifted(-1)
    }

    /// Σs·δx over the tiny values, each of which becomes ±step.
    pub fn bias(&self, step: &Dyadic) -> Dyadic {
        let tiny = self.tiny(step);
        &(&tiny.signed * step) - &tiny.weighted
    }

    /// The variance of Σs·δx over the others, with δx uniform within half a step.
    pub fn variance(&self, step: &Dyadic) -> Dyadic {
        &(&(&self.all().square - &self.tiny(step).square) * &step.squared()) * &(1.0 / 12.0).into()
    }
}
