//! The few instructions that the kernels use, on doubles.

/// Several doubles. Code that uses one must run inside `enabled`, and only if `is_available`.
pub(super) trait Vector: Copy + Send + Sync + 'static {
    const LANES: usize;
    const ZERO: Self;

    /// Whether this CPU has the instructions, a fused multiply-add among them.
    fn is_available() -> bool;

    /// Runs work, which must be inlined, with the instructions enabled.
    fn enabled(work: impl FnOnce());

    fn splat(value: f64) -> Self;

    /// Takes `LANES` words below 2⁵².
    fn from_words(words: &[u64]) -> Self;

    /// Gives whole numbers from 0 to 2⁵² − 1.
    fn to_words(self, words: &mut [u64]);

    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    /// This plus a·b, rounded once.
    fn plus_product(self, a: Self, b: Self) -> Self;

    fn floor(self) -> Self;
}

/// `W` vectors side by side, which give the CPU as many chains of work that do not wait for each other.
#[derive(Clone, Copy)]
pub(super) struct Wide<V, const W: usize>([V; W]);

/// A plain loop, since a closure would not take on the target features.
macro_rules! each {
    (|$i:ident| $operation:expr) => {{
        let mut result = Self::ZERO;
        for $i in 0..W {
            result.0[$i] = $operation;
        }
        result
    }};
}

impl<V: Vector, const W: usize> Vector for Wide<V, W> {
    const LANES: usize = W * V::LANES;
    const ZERO: Self = Self([V::ZERO; W]);

    fn is_available() -> bool {
        V::is_available()
    }

    #[inline(always)]
    fn enabled(work: impl FnOnce()) {
        V::enabled(work);
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([V::splat(value); W])
    }

    #[inline(always)]
    fn from_words(words: &[u64]) -> Self {
        each!(|i| V::from_words(&words[i * V::LANES..]))
    }

    #[inline(always)]
    fn to_words(self, words: &mut [u64]) {
        for i in 0..W {
            self.0[i].to_words(&mut words[i * V::LANES..]);
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        each!(|i| self.0[i].plus(other.0[i]))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        each!(|i| self.0[i].minus(other.0[i]))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        each!(|i| self.0[i].plus_product(a.0[i], b.0[i]))
    }

    #[inline(always)]
    fn floor(self) -> Self {
        each!(|i| self.0[i].floor())
    }
}
