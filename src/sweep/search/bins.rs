//! The bins of γ: twenty a decade, each starting at ⌈10^(k/20)⌉.

use num_bigint::BigUint;

use crate::crypto::Gamma;

const IN_A_DECADE: u32 = 20;

/// The whole numbers from one to another, with both.
#[derive(Clone)]
pub struct Span {
    pub from: Gamma,
    pub to: Gamma,
}

impl Span {
    pub fn width(&self) -> BigUint {
        self.to.value() + 1u8 - self.from.value()
    }
}

/// From 1 up to `last`.
pub(super) fn bins(last: &Gamma) -> impl Iterator<Item = Span> {
    let ten = BigUint::from(10u8);
    let decades = last.log10() as u32 + 2;
    // Only a power of ten has a whole root, so any other start is one more than the leading digits of its root.
    let root = |step| ten.pow(IN_A_DECADE * decades + step).nth_root(IN_A_DECADE);
    let roots: Vec<_> = (0..IN_A_DECADE).map(root).collect();
    let starts = (0..=decades).flat_map(move |decade| {
        let dropped = ten.pow(decades - decade);
        roots.iter().enumerate().map(|(step, root)| root / &dropped + u8::from(step > 0)).collect::<Vec<_>>()
    });

    let mut from = BigUint::from(1u8);
    starts.filter_map(move |next| {
        if next <= from || from > *last.value() {
            return None;
        }
        let to = (&next - 1u8).min(last.value().clone());
        let [from, to] = [std::mem::replace(&mut from, next), to].map(|end| Gamma::at_least_one(end.into()));
        Some(Span { from, to })
    })
}
