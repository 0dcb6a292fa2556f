//! A column of products, summed exactly in two doubles. `docs/arithmetic.md` has the proof.

use super::vector::Vector;

/// 1.5·2⁵²: a double within 2⁵¹ of it has a last bit of 1.
const CENTRE: f64 = (3u64 << 51) as f64;

/// The size w of a limb. A *limb* is a whole number from −2ʷ to 2ʷ.
#[derive(Clone, Copy)]
pub(super) struct Radix {
    pub bits: u32,
    /// 2ʷ and 2⁻ʷ.
    pub unit: f64,
    pub inverse: f64,
    /// `CENTRE`·2ʷ, whose last bit is the next limb's unit.
    anchor: f64,
    /// That less `CENTRE`, which is exact.
    start: f64,
}

impl Radix {
    pub fn new(bits: u32) -> Self {
        let unit = (1u64 << bits) as f64;
        Self { bits, unit, inverse: unit.recip(), anchor: CENTRE * unit, start: CENTRE * unit - CENTRE }
    }

    /// A digit as what is within 2ʷ⁻¹, and a multiple of 2ʷ.
    #[inline(always)]
    pub fn split<V: Vector>(self, digit: V) -> (V, V) {
        let excess = digit.plus(V::splat(self.anchor)).minus(V::splat(self.anchor));
        (digit.minus(excess), excess)
    }

    /// The same for a digit plus a·b. The rest may be a little larger, and the multiple is negated: it is a *debt*.
    #[inline(always)]
    pub fn split_sum<V: Vector>(self, digit: V, a: V, b: V) -> (V, V) {
        let debt = V::splat(self.anchor).minus(digit.plus_product(a, b).plus(V::splat(self.anchor)));
        (debt.plus_product(a, b).plus(digit), debt)
    }

    /// Whether a column can hold so many products of two limbs, and its carries.
    pub fn holds(self, products: usize) -> bool {
        (products as u64 + 1) << self.bits <= 1 << 51 && 8 * products as u64 <= 1 << self.bits
    }
}

/// Worth (`high` − anchor) + (`low` + `CENTRE`). The two constants cancel when the high part below is carried in.
#[derive(Clone, Copy)]
pub(super) struct Column<V> {
    high: V,
    low: V,
}

impl<V: Vector> Column<V> {
    #[inline(always)]
    pub fn new(radix: Radix) -> Self {
        Self { high: V::splat(radix.anchor), low: V::splat(-CENTRE) }
    }

    /// The same as `new` and `add`, with one addition fewer.
    #[inline(always)]
    pub fn of(a: V, b: V, radix: Radix) -> Self {
        let high = V::splat(radix.anchor).plus_product(a, b);
        Self { high, low: V::splat(radix.start).minus(high).plus_product(a, b) }
    }

    /// The first fused step rounds a·b to a multiple of 2ʷ, and the second gives exactly what that left out.
    #[inline(always)]
    pub fn add(&mut self, a: V, b: V) {
        let high = self.high.plus_product(a, b);
        self.low = self.low.plus(self.high.minus(high).plus_product(a, b));
        self.high = high;
    }

    #[inline(always)]
    pub fn merge(&mut self, other: Self, radix: Radix) {
        self.high = self.high.plus(other.high.minus(V::splat(radix.anchor)));
        self.low = self.low.plus(other.low.plus(V::splat(CENTRE)));
    }

    #[inline(always)]
    pub fn double(&mut self, radix: Radix) {
        self.high = V::splat(-radix.anchor).plus_product(self.high, V::splat(2.0));
        self.low = V::splat(CENTRE).plus_product(self.low, V::splat(2.0));
    }

    /// The low part, with the high part of the column below carried in. It may be up to 2⁵² in size.
    #[inline(always)]
    pub fn digit(self, below: Self, radix: Radix) -> V {
        self.low.plus_product(below.high, V::splat(radix.inverse))
    }

    /// Gives way to the column above, and returns that one's digit.
    #[inline(always)]
    pub fn advance(&mut self, above: Self, radix: Radix) -> V {
        above.digit(std::mem::replace(self, above), radix)
    }

    /// Moves all of a digit into the high part but the rest, which is within 2ʷ⁻¹ and is returned.
    #[inline(always)]
    pub fn absorb(&mut self, digit: V) -> V {
        let high = self.high.plus(digit);
        let rest = digit.plus(self.high.minus(high));
        self.high = high;
        rest
    }

    /// Makes the column worth its high part plus this digit.
    #[inline(always)]
    pub fn set_low(&mut self, digit: V) {
        self.low = digit.minus(V::splat(CENTRE));
    }

    /// The high part, in units of 2ʷ.
    #[inline(always)]
    pub fn carry(self, radix: Radix) -> V {
        Self::new(radix).digit(self, radix)
    }
}

/// The columns of a product.
pub(super) trait Product<V> {
    fn column(&self, index: usize, radix: Radix) -> Column<V>;
}

/// Of two numbers of one length.
pub(super) struct Times<'a, V>(pub &'a [V], pub &'a [V]);

/// A product aᵢ·aⱼ with i < j is taken once, and doubled.
pub(super) struct Square<'a, V>(pub &'a [V]);

/// Adds aᵢ·b_(index − i) for each i in a range.
#[inline(always)]
pub(super) fn add_run<V: Vector>(column: &mut Column<V>, a: &[V], b: &[V], index: usize, end: usize) {
    let start = (index + 1).saturating_sub(b.len());
    if start < end {
        for (&a, &b) in a[start..end].iter().zip(b[index + 1 - end..=index - start].iter().rev()) {
            column.add(a, b);
        }
    }
}

impl<V: Vector> Product<V> for Times<'_, V> {
    #[inline(always)]
    fn column(&self, index: usize, radix: Radix) -> Column<V> {
        let last = index.min(self.0.len() - 1);
        let mut column = Column::of(self.0[last], self.1[index - last], radix);
        add_run(&mut column, self.0, self.1, index, last);
        column
    }
}

impl<V: Vector> Product<V> for Square<'_, V> {
    #[inline(always)]
    fn column(&self, index: usize, radix: Radix) -> Column<V> {
        let (mut column, a) = (Column::new(radix), self.0);
        add_run(&mut column, a, a, index, index.div_ceil(2));
        column.double(radix);
        if index.is_multiple_of(2) {
            column.add(a[index / 2], a[index / 2]);
        }
        column
    }
}

/// Stores limbs whose value is not negative and fits them, each from 0 to 2ʷ − 1, at strides of `lanes`.
#[inline(always)]
pub(super) fn store<V: Vector>(limbs: &[V], radix: Radix, words: &mut [u64], lanes: usize) {
    let mut carry = V::ZERO;
    for (place, &limb) in limbs.iter().enumerate() {
        let sum = limb.plus(carry);
        carry = V::ZERO.plus_product(sum, V::splat(radix.inverse)).floor();
        sum.plus_product(carry, V::splat(-radix.unit)).to_words(&mut words[place * lanes..]);
    }
}
