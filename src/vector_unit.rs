//! Running one source on the widest vectors that the CPU has. The compiler does the vectorizing.
//!
//! Rust neither fuses nor reorders operations on floats, so every unit gives the same bits.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VectorUnit(Width);

/// Private, so that there is no unit which the CPU lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Width {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// What every CPU of the architecture has: NEON or SSE2.
    Baseline,
}

/// Work that is compiled once for each unit. Its `run` must be `#[inline(always)]`.
pub trait Vectorized {
    type Output;

    /// `LANES` is how many numbers of 32 bits to work on side by side. It is 16 or 64.
    fn run<const LANES: usize>(self) -> Self::Output;
}

impl VectorUnit {
    /// Those of this CPU, the widest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq")).then_some(Width::Avx512),
            is_x86_feature_detected!("avx2").then_some(Width::Avx2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [Option<Width>; 0] = [];
        wide.into_iter().flatten().chain([Width::Baseline]).map(Self)
    }

    pub fn widest() -> Self {
        Self::available().next().unwrap_or(Self(Width::Baseline))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => "AVX2",
            Width::Baseline if cfg!(target_arch = "aarch64") => "NEON",
            Width::Baseline => "baseline",
        }
    }

    #[allow(unsafe_code)]
    pub fn run<W: Vectorized>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512dq")]
        fn on_avx512<W: Vectorized>(work: W) -> W::Output {
            work.run::<64>()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2")]
        fn on_avx2<W: Vectorized>(work: W) -> W::Output {
            work.run::<16>()
        }
        match self.0 {
            // SAFETY: a unit comes only from `available`, which has detected its features.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { on_avx512(work) },
            // SAFETY: the same.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { on_avx2(work) },
            Width::Baseline => work.run::<16>(),
        }
    }
}
