//! Drawing a million points, against an earlier release that `RELEASED` names.

use std::path::Path;
use std::process::Command;

use crate::measure::{Race, released};
use crate::program::{PROGRAM, chain};

pub fn against_a_release() {
    let Some(released) = released() else { return };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("it.toml"), chain(2, 12)).unwrap();
    let run = |program: &Path, args: &str| {
        let output = Command::new(program).args(args.split(' ')).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    Race::heading();
    for (grid, name) in
        [("60..159 --gamma-steps 10000", "100 × 10,000"), ("60..1059 --gamma-steps 1000", "1,000 × 1,000")]
    {
        // Each draws the table that it wrote itself.
        let programs = [(Path::new(PROGRAM), "ours"), (&released, "theirs")];
        for (program, name) in programs {
            run(program, &format!("it.toml --engine plain --no-plots --gamma-log 4..9 --kappa {grid} --name {name}"));
        }
        for format in ["svg,png", "html"] {
            let [ours, theirs] = programs
                .map(|(program, name)| move || run(program, &format!("plot results/{name}.csv --format {format}")));
            Race::run(5, 0.0, &ours, &theirs).report(&format!("{name} points as {format}"), 1.0);
        }
    }
}
