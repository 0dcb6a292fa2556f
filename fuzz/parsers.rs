//! Gives the fuzzer's bytes to the parser that `PARSER` names. An error is fine; a panic, a stall or a flood of memory is
//! a finding.
#![no_main]

use std::sync::LazyLock;

use cfrit_sweep::probes;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("run fuzz/run.sh, which sets PARSER"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match PARSER.as_str() {
    "arrays" => probes::read_arrays(bytes),
    "tables" => probes::read_table(bytes),
    "mathematics" => probes::read_mathematics(&String::from_utf8_lossy(bytes)),
    "jobs" => answer(bytes),
    other => panic!("there is no parser {other}"),
});

fn answer(bytes: &[u8]) {
    let job = std::env::temp_dir().join("fuzzed.job");
    std::fs::write(&job, bytes).expect("the temporary folder can be written to");
    probes::answer_job(&job);
}
