//! How near decryption comes to the rate at which this CPU can issue IFMA instructions.

#[cfg(not(target_arch = "x86_64"))]
pub fn share_reached() {
    println!("SKIPPED: this CPU lacks AVX-512 IFMA");
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub fn share_reached() {
    use std::arch::x86_64::{_mm512_madd52lo_epu64, _mm512_set1_epi64};
    use std::hint::black_box;

    use cfrit_sweep::{Backend, probes};

    use crate::measure::{Race, group, heading, runs_here, time};

    /// Independent chains, so that no instruction waits for another.
    const CHAINS: usize = 12;
    /// For eight exponentiations at κ = 280 with a typical key, as `docs/arithmetic.md` counts them.
    const INSTRUCTIONS: usize = 276 * 53 + 60 * 83;
    const EXPONENTIATIONS: usize = 38_400;

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn issue(instructions: usize) {
        let (factor, mut sums) = black_box((_mm512_set1_epi64(3), [_mm512_set1_epi64(1); CHAINS]));
        for _ in 0..instructions / CHAINS {
            for sum in &mut sums {
                *sum = _mm512_madd52lo_epu64(*sum, factor, factor);
            }
        }
        black_box(sums);
    }

    if !runs_here(Backend::Ifma) {
        return;
    }
    // SAFETY: `runs_here` has detected both features.
    let bare = || unsafe { issue(INSTRUCTIONS * EXPONENTIATIONS / 8) };
    let decrypt = probes::decryption(group(280), Backend::Ifma, 256).unwrap();
    let (problem, gamma) = (probes::problem(None).unwrap(), crate::points::gamma_for(280));
    let decryption = || (0..EXPONENTIATIONS / 512).for_each(|_| _ = black_box(decrypt()));
    let point = || _ = black_box(cfrit_sweep::Setup::default().run(&problem, group(280), &gamma));

    heading(&["κ = 280, `ifma`", "time", "its IFMA instructions alone", "share of the limit"]);
    for (name, work) in [("38,400 decryptions", &decryption as &dyn Fn()), ("a whole point", &point)] {
        let race = Race::run(21, 0.1, work, &bare);
        println!("| {name} | {} | {} | {:.0}% |", time(race.ours), time(race.theirs), 100.0 * race.ratio);
    }
}
