//! The sums that the server forms.

/// The inner product of a column of [Ŵ Ê] with a column of Ŵ.
#[derive(Clone, Copy)]
pub struct Sum {
    pub left: usize,
    pub right: usize,
}

/// All n(n+3)/2 of them: the upper triangle of Ψ̂ column by column, and then Ŝ.
pub fn sums(order: usize) -> impl Iterator<Item = Sum> {
    (0..=order).flat_map(move |left| (0..order.min(left + 1)).map(move |right| Sum { left, right }))
}
