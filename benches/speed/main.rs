//! The benchmark behind `docs/performance.md`. It prints Markdown tables; arguments choose sections.
//!
//! Every speed is a ratio of two things timed in turn in this one run, so that a machine whose
//! speed drifts affects both alike.

mod boundary;
mod commands;
mod decryption;
mod drawing;
mod gmp;
mod lattice;
mod limit;
mod measure;
mod points;
mod program;
mod review;
mod seal;

const SECTIONS: [(&str, fn()); 16] = [
    ("points", points::against_gmp),
    ("phases", points::phases),
    ("limit", limit::share_reached),
    ("standard", decryption::standard_group),
    ("sizes", decryption::every_size),
    ("seal", lattice::against_seal),
    ("bfv", lattice::points),
    ("boundary", boundary::search),
    ("scaling", program::scaling),
    ("growth", program::growth),
    ("logs", program::logs),
    ("review", review::against_a_release),
    ("peak", review::by_peak),
    ("drawing", drawing::against_a_release),
    ("scan", program::scan),
    ("commands", commands::each),
];

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = asked.iter().find(|name| SECTIONS.iter().all(|section| section.0 != *name)) {
        eprintln!("there is no section {unknown}; choose from {:?}", SECTIONS.map(|section| section.0));
        std::process::exit(2);
    }
    for (name, section) in SECTIONS {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            println!("\n## {name}\n");
            measure::threads(1).install(section);
        }
    }
}
