//! How near decryption comes to the rate at which this CPU can issue the kernels' multiplying instructions.

#[cfg(not(target_arch = "x86_64"))]
pub fn share_reached() {
    println!("SKIPPED: the bare loops are written for x86");
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub fn share_reached() {
    use std::arch::x86_64::*;
    use std::hint::black_box;

    use cfrit_sweep::{Backend, probes};

    use crate::measure::{Race, group, heading, runs_here, time};

    /// Independent chains, so that no instruction waits for another.
    const CHAINS: usize = 12;
    const EXPONENTIATIONS: usize = 38_400;

    macro_rules! bare_loop {
        ($name:ident, $features:literal, $start:expr, $step:expr) => {
            #[target_feature(enable = $features)]
            fn $name(instructions: usize) {
                let (factor, mut sums) = black_box(($start, [$start; CHAINS]));
                for _ in 0..instructions / CHAINS {
                    for sum in &mut sums {
                        *sum = $step(*sum, factor, factor);
                    }
                }
                black_box(sums);
            }
        };
    }
    bare_loop!(ifma, "avx512f,avx512ifma", _mm512_set1_epi64(3), _mm512_madd52lo_epu64);
    bare_loop!(avx2, "avx2,fma", _mm256_set1_pd(1.0), _mm256_fmadd_pd);

    heading(&["38,400 decryptions at κ = 280", "time", "their multiply-adds alone", "share of the limit"]);
    // The instructions in a squaring and in a multiplication, as `docs/arithmetic.md` counts them, and the lanes.
    let kernels: [(_, unsafe fn(usize), _); 2] =
        [(Backend::Ifma, ifma, (53, 83, 8)), (Backend::Avx2, avx2, (72, 102, 4))];
    for (backend, issue, (squaring, product, lanes)) in kernels.into_iter().filter(|kernel| runs_here(kernel.0)) {
        // SAFETY: `runs_here` has detected the features.
        let bare = || unsafe { issue((276 * squaring + 60 * product) * EXPONENTIATIONS / lanes) };
        let decrypt = probes::decryption(group(280), backend, 256).unwrap();
        let race = Race::run(21, 0.1, &|| (0..EXPONENTIATIONS / 512).for_each(|_| _ = black_box(decrypt())), &bare);
        println!("| `{backend}` | {} | {} | {:.0}% |", time(race.ours), time(race.theirs), 100.0 * race.ratio);
    }
}
