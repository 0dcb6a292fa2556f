//! Layouts of instruments, made from one simulated record.

use encoding_rs::{GBK, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use proptest::prelude::*;

use super::*;
use crate::input::table::{ColumnKey, TableOptions};
use crate::review::time_unit::Unitless;
use crate::testing::{assert_explained, mutated, seeded};

pub(super) const CLEAN: &str = include_str!("../../../tests/data/inputs/clean.csv");

/// `row` writes sample k from its four signals.
pub(super) fn layout(above: &str, row: impl Fn(usize, [&str; 4]) -> String, below: &str) -> String {
    let cells = |line: &'static str| line.split(',').skip(1).collect::<Vec<_>>().try_into().unwrap();
    let rows: String = CLEAN.lines().skip(1).enumerate().map(|(k, line)| row(k, cells(line)) + "\n").collect();
    format!("{above}\n{rows}{below}")
}

pub(super) fn timed(header: &str, time: impl Fn(usize) -> String) -> String {
    layout(&format!("{header},u,x1,x2,x3"), |k, cells| format!("{},{}", time(k), cells.join(",")), "")
}

/// `keys` has the input and the states, with bars between, or is empty.
pub(super) fn read(bytes: impl AsRef<[u8]>, keys: &str) -> Result<Log> {
    let key = |key: &str| key.parse().map_or(ColumnKey::Name(key.into()), ColumnKey::Number);
    let (input, states) = keys.split_once('|').unzip();
    let wanted = Wanted::new(input.map(key), states.map(|states| states.split('|').map(key).collect()), 3);
    if let Some(arrays) = Arrays::from_bytes(bytes.as_ref(), &wanted.names())? {
        return read_log_of_arrays(&arrays, None, &wanted);
    }
    let table = Table::from_bytes(bytes.as_ref(), &TableOptions::default())?;
    read_log(&table, &wanted)
}

#[track_caller]
pub(super) fn assert_clean(bytes: impl AsRef<[u8]>, keys: &str) -> Period {
    let text = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let log = read(bytes, keys).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert!(
        log.signals == read(CLEAN, "").unwrap().signals && log.warnings.is_empty(),
        "{} {:?}\n{text}",
        log.account,
        log.warnings
    );
    log.period
}

#[track_caller]
pub(super) fn assert_says(text: &str, keys: &str, words: &str) {
    let said = read(text, keys)
        .map_or_else(|error| error.to_string(), |log| log.warnings.iter().map(Doubt::to_string).collect());
    assert!(said.contains(words), "{said:?}\n{text}");
}

pub(super) fn tenths(k: usize) -> f64 {
    k as f64 / 10.0
}

#[test]
fn a_sample_at_an_edge_is_not_dropped_for_text_around_its_time() {
    let last = CLEAN.lines().count() - 2;
    for edge in [0, last] {
        for form in ["about #", "~#", "#*", "(#)"] {
            let time = |k| if k == edge { form } else { "#" }.replace('#', &format!("{:.1}", tenths(k)));
            match read(timed("t", time), "") {
                Ok(log) => assert!(log.signals == read(CLEAN, "").unwrap().signals, "{form}: {}", log.account),
                Err(error) => assert!(error.to_string().contains(&format!("line {}", edge + 2)), "{form}: {error}"),
            }
        }
    }
}

#[test]
fn settings_headers_labels_and_footers() {
    let above = "trace_size,36,36,36,36,36\ntype,f64,f64,f64,f64,f64\nname,Time,Out1,Out1,Pos,Out1\n\
                 path,,Root/Drive,Root/Arm/a,Root/Arm/b,Root/Arm/c\nunit,s,V,m,m/s,A\nscale,1,1,1,1,1";
    let label = |k| if k == 0 { "trace_values" } else { "" };
    let text = layout(above, |k, cells| format!("{},{},{}", label(k), tenths(k), cells.join(",")), "");
    assert_eq!(assert_clean(text, "Root/Drive|Root/Arm/a|Pos|Root/Arm/c"), Period::Stated(0.1));

    let above = "\"Model\",\"DL\"\n\"TraceName\",\"u\",\"x1\",\"x2\",\"x3\"\n\"BlockSize\",36,36,36,36\n\"HResolution\",0.1,0.1,0.1,0.1";
    assert_clean(layout(above, |_, cells| format!(",{}", cells.join(",")), ""), "");
    let above = "[LOGGING];RD81;2;3;4\nDATETIME[YYYY/MM/DD hh:mm:ss.s];INDEX;FLOAT[DEC.7];FLOAT[DEC.7];FLOAT[DEC.7];FLOAT[DEC.7]\nTIME;INDEX;D0;D2;D4;D6";
    let row = |k, cells: [&str; 4]| {
        format!("2026/01/05 10:00:{:04.1};{};{}", tenths(k), k + 1, cells.join(";").replace('.', ","))
    };
    assert_eq!(assert_clean(layout(above, row, "END;36"), "D0|D2|D4|D6"), Period::Stated(0.1));

    let plain = |k, cells: [&str; 4]| format!("{},{}", tenths(k), cells.join(","));
    for below in
        ["Min,-0.5,-1,-1,-1\nMax,1,1,1,1", "\n*** end ***\nSamples,36\n36", "36 samples", "Stopped,2026-01-05,10:00:04"]
    {
        assert_clean(layout("Rate,Gain,Range,Bits,Count\n10,1,2,16,36\nt,u,x1,x2,x3", plain, below), "");
    }
    let settings: String = (0..200).map(|k| format!("Setting {k}: {k}, {k}\n")).collect();
    for separator in [",", " ", "\t"] {
        assert_clean(settings.clone() + &layout("t,u,x1,x2,x3", plain, "").replace(',', separator), "");
    }
    assert_clean(layout("t,u,x1,x2,x3", |k, cells| format!("DATA,{}", plain(k, cells)), ""), "");
    assert_clean(layout("time u x1 x2 x3", |k, cells| format!("05.01.2026 10:00:{k:02} {}", cells.join(" ")), ""), "");
    assert_clean(layout("u,x1,x2,x3", |_, [u, a, b, c]| format!("{u} V,{a}°,{b},{c}mA"), ""), "");
}

#[test]
fn stamps_and_pairs() {
    let rows: [fn(usize, [&str; 4]) -> String; 6] = [
        |k, [u, a, b, c]| format!("[2026-01-05 10:00:{:06.3}] u={u} x1={a} x2={b} x3={c}", tenths(k)),
        |k, [u, a, b, c]| format!("10:00:{:06.3} > x3: {c}\tu: {u}\tx1: {a}\tx2: {b}", tenths(k)),
        |k, [u, a, b, c]| format!("t = {} s, u = {u} V, x1 = {a} m, x2 = {b}, x3 = {c}", tenths(k)),
        |k, [u, a, b, c]| {
            format!(
                "{{\"time\": \"2026-01-05T10:00:{:04.1}Z\", \"u\": {u}, \"x1\": {a}, \"x2\": {b}, \"x3\": {c}}}",
                tenths(k)
            )
        },
        |k, [u, a, b, c]| format!("ms={};u={u};x1={a};x2={b};x3={c}", k * 100).replace('.', ","),
        |k, [u, a, b, c]| format!("t: {}s u: {u} V x1: {a} rad x2: {b} x3: {c}", tenths(k)),
    ];
    for row in rows {
        let text = layout("Booting v1.2\nKp=1.5 Ki=0.2", row, "done");
        assert_eq!(assert_clean(&text, ""), Period::Stated(0.1));
        assert_says(&text.replacen("0.163883", "", 1).replacen("0,163883", "", 1), "", "line 12");
    }
    let stamped = |k, cells: [&str; 4]| format!("[10:00:{:04.1}] {}", tenths(k), cells.join(";"));
    assert_eq!(assert_clean(layout("u;x1;x2;x3", stamped, ""), "1|2|3|4"), Period::Stated(0.1));
}

#[test]
fn damage_and_second_blocks_are_errors() {
    let damaged = |text: &'static str| {
        layout(
            "Rate,10\nt,u,x1,x2,x3",
            move |k, cells| if k == 20 { text.into() } else { format!("{k},{}", cells.join(",")) },
            "",
        )
    };
    for text in [
        "buffer overrun",
        "t,u,x1,x2,x3",
        "20,1,2",
        "20,1,,2,3",
        "20,1,2,3,4,5",
        "2?,1,2,3,4",
        "20,a,b,c,d",
        ",1,2,3,4",
    ] {
        assert!(read(damaged(text), "").err().is_some_and(|error| error.to_string().contains("line 23")), "{text}");
    }
    assert_says(&format!("{CLEAN}Run 2\n{CLEAN}"), "", "second block");
    assert_says(&format!("{CLEAN}t,v\n0,1\n1,2\n2,3\n"), "", "second block");
    assert_says(&format!("{CLEAN}3.6,0,OVER,OVER,OVER\n"), "", "line 38, column 3");
    assert_says("u,x1,x2,x3\nO,0,0,0\n1,0,0,0\n1,1,2,3\n1,2,2,3\n", "", "line 2, column 1");
}

#[test]
fn time_is_found_by_its_shape() {
    type Form = (&'static str, fn(usize) -> String, Period);
    let forms: [Form; 15] = [
        ("Zeit [ms]", |k| (k * 20).to_string(), Period::Stated(0.02)),
        ("ElapsedUs", |k| (k * 500 + 7).to_string(), Period::Stated(5e-4)),
        ("czas (min)", |k| (k as f64 / 2.0).to_string(), Period::Stated(30.0)),
        ("時間(秒)", |k| tenths(k).to_string(), Period::Stated(0.1)),
        (
            "tempo",
            |k| (1_767_607_200.0 + tenths(k)).to_string(),
            Period::Unitless(Unitless { step: 0.1, start: 1_767_607_200.0, is_called_time: true }),
        ),
        ("time", |k| (k * 100).to_string(), Period::Unknown),
        ("time [ticks]", |k| k.to_string(), Period::Unknown),
        ("seq", |k| ((k + 240) % 256).to_string(), Period::Unknown),
        ("ms", |k| (k as f64 * 10.0 / 3.0).round().to_string(), Period::Stated(0.00333)),
        ("heure", |k| format!("{:02}:{:02}:00", (23 + (40 + k) / 60) % 24, (40 + k) % 60), Period::Stated(60.0)),
        (
            "when",
            |k| format!("1/5/2026 {}:{:02}:00 {}", 11 + (40 + k) / 60, (40 + k) % 60, if k < 20 { "AM" } else { "PM" }),
            Period::Stated(60.0),
        ),
        (
            "dst",
            |k| {
                if k < 20 {
                    format!("2026-03-29T01:59:{}+01:00", 40 + k)
                } else {
                    format!("2026-03-29T03:00:{:02}+02:00", k - 20)
                }
            },
            Period::Stated(1.0),
        ),
        ("plc", |k| format!("10:00:{:02}:{}00", k / 10, k % 10), Period::Stated(0.1)),
        ("delta", |k| format!("0 days 00:00:{:09.6}", tenths(k)), Period::Stated(0.1)),
        ("coarse", |k| format!("10:00:{:02}", k / 4), Period::Unknown),
    ];
    for (name, time, period) in forms {
        assert_eq!(assert_clean(timed(name, time), ""), period, "{name}");
        let lost = timed(name, |k| time(k + usize::from(k >= 14)));
        assert_says(&lost, "", "uneven");
        assert_says(lost.split_once('\n').unwrap().1, "2|3|4|5", "uneven");
    }
    assert_says(&timed("k", |k| (35 - k).to_string()), "", "backwards");
    assert_says(&timed("date,clock", |k| format!("2026-01-0{},10:00:{k:02}", 5 + k / 20)), "", "uneven");
    assert_clean(timed("setpoint,load", |k| format!("{},{}", k / 12, (k as f64).sin())), "");
}

#[test]
fn time_columns_are_held_against_each_other() {
    let two = |names: [&str; 2], other: fn(usize) -> f64| {
        layout(
            &format!("{},u,{},x1,x2,x3", names[0], names[1]),
            |k, [u, a, b, c]| format!("{},{u},{},{a},{b},{c}", tenths(k), other(k)),
            "",
        )
    };
    assert_says(&two(["t_u", "t_x"], |k| tenths(k + 2)), "", "2 samples apart");
    assert_says(&two(["Zeit", "Zeit"], |k| tenths(2 * k)), "", "the other by 0.2");
    assert_clean(two(["t", "k"], |k| k as f64 + 1.0), "");
    assert_clean(two(["t", "ms"], |k| 1e12 + 100.0 * k as f64), "");
}

#[test]
fn never_the_wrong_column() {
    let headed = |header: &str| CLEAN.replace("time,u,x1,x2,x3", header);
    for header in ["t,u,x[0] (m),x[1] (m/s),x[2]", "t,u(0),x(0),x(1),x(2)", "t,u,x0,x1,x2", ",u,x1,x2,x3"] {
        assert_clean(headed(header), "");
    }
    assert_says(&headed("x[0],u,x[1],x[2],x[3]"), "", "counts from x0");
    assert_says(&headed("t,speed (load),x1,x2,x3"), "speed (motor)|x1|x2|x3", "no column \"speed (motor)\"");
    assert_says(&headed("t,q[0],x1,x2,x3"), "q[1]|x1|x2|x3", "no column \"q[1]\"");
    assert_says(&headed(",a,b,c,d"), "1|2|3|4", "index");
    assert_says(&headed("t,a,b,c,d"), "1|2|3|4", "as time does");
    for header in ["0,1,2,3,4", ",0,1,2,3", "1,2,3,4,5", "0,2,3,5,8"] {
        assert_clean(headed(header), "2|3|4|5");
    }
    let pages = [
        (WINDOWS_1252, "ação|rotação|tensión|côté’s"),
        (WINDOWS_1250, "napięcie|położenie|prędkość|prąd"),
        (WINDOWS_1251, "вход|угол|скорость|ток"),
        (GBK, "电压|位置|速度|电流"),
    ];
    for (page, keys) in pages {
        assert_clean(page.encode(&headed(&format!("t,{}", keys.replace('|', ",")))).0, keys);
    }
    assert_eq!(crate::input::text::decode(&WINDOWS_1252.encode("posição; driver’s").0).unwrap(), "posição; driver’s");

    let line = |column: usize| {
        CLEAN.lines().map(|line| line.split(',').nth(column).unwrap()).collect::<Vec<_>>().join(";") + "\n"
    };
    let in_rows: String = [3, 0, 1, 2, 4].map(line).concat();
    assert_clean(&in_rows, "");
    assert_says(&in_rows.replace("0.163883", "x"), "", "column 11, line 1 (x2)");
}

#[test]
fn the_period_is_the_slope_of_the_stamps() {
    let period = |time: &dyn Fn(f64) -> String| {
        let text: String = (0..400).map(|k| format!("{},0,{k},0,0\n", time(f64::from(k)))).collect();
        let log = read(format!("t [s],u,x1,x2,x3\n{text}"), "").unwrap();
        (log.period, log.warnings.iter().map(|doubt| doubt.kind().word()).collect::<Vec<_>>())
    };
    for true_period in [0.0125, 0.015, 0.017, 0.0075, 0.004] {
        assert_eq!(period(&|k| format!("{:.2}", k * true_period)), (Period::Stated(true_period), vec![]));
    }
    // Stamps that are up to 30% late, and now and then by two and a half periods, which those after them wait for.
    let with_delays = |delays: &[f64]| {
        let delay = |k: f64| delays.get(k as usize % 57).filter(|_| k > 9.0 && k < 390.0).unwrap_or(&0.0);
        let late = |k: f64| k + 0.3 * (k * k).sin().abs() + delay(k);
        let (Period::Stated(found), doubts) = period(&|k| format!("{:.5}", 0.02 * late(k))) else { panic!() };
        assert!((found - 0.02).abs() < 1e-5, "{found}");
        doubts
    };
    assert!(with_delays(&[2.5, 1.9, 1.3, 0.7]).is_empty());
    // Here some stamps go back in time, which is said, but does not move the period.
    assert_eq!(with_delays(&[2.5, 1.6, 0.7]), ["uneven-time"]);

    let lost = |k: f64| k + [31.0, 90.0, 97.0, 250.0, 333.0].iter().filter(|&&at| k > at).count() as f64;
    assert_eq!(period(&|k| format!("{:.2}", 0.01 * lost(k))), (Period::Stated(0.01), vec!["uneven-time"]));
    assert_eq!(period(&|k| format!("{:.4}", 0.01 * (k + 0.4 * (k - 200.0).max(0.0)))).1, ["uneven-time"]);
}

#[test]
fn a_unit_among_the_settings_counts_if_it_is_of_the_times() {
    let with =
        |setting: &str| assert_clean(format!("{setting}\n{}", timed("time", |k| (k as f64 * 2.5).to_string())), "");
    for setting in
        ["Time Units,ms", "HUnit: ms", "Sampling interval,2.5ms", "Sample rate,400,Hz", "Period [s] = 0.0025"]
    {
        assert_eq!(with(setting), Period::Stated(0.0025), "{setting}");
    }
    for setting in ["Timeout,2.5 ms", "Sampling interval,7 ms", "Units,V"] {
        assert!(matches!(with(setting), Period::Unitless(_)), "{setting}");
    }
}

#[test]
fn rows_that_are_doubled_or_newest_first() {
    let row = |k, cells: [&str; 4]| format!("{},{}", cells.join(","), tenths(k));
    // The first of each pair has the input from before the event.
    let doubled = |k, [u, a, b, c]: [&str; 4]| format!("{}\n{}", row(k, ["7", a, b, c]), row(k, [u, a, b, c]));
    assert_clean(layout("u,x1,x2,x3,Zeit", doubled, ""), "");

    let reversed = |header: &str| {
        let text = layout("", row, "");
        format!("{header}\n{}", text.lines().rev().collect::<Vec<_>>().join("\n"))
    };
    assert_eq!(assert_clean(reversed("u,x1,x2,x3,t [s]"), ""), Period::Stated(0.1));
    assert_says(&reversed("u,x1,x2,x3,k"), "", "runs backwards");
}

#[test]
fn channels_have_their_own_times_and_lengths() {
    let channels = |k: usize, cells: [&str; 4]| cells.map(|cell| format!("{},{cell}", 100 * k)).join(",");
    let header = "t [ms],u,t [ms],x1,t [ms],x2,t [ms],x3";
    let unused = |k: usize| format!("{},{}", 5 * k, k * k % 7);
    let blank = |k: usize| if k < 20 { unused(k) } else { ",".into() };
    let longer =
        |before: &str, after: &str| (36..400).map(|k| format!("{before}{}{after}\n", unused(k))).collect::<String>();
    let layouts = [
        layout(&format!("t [ms],i,{header}"), |k, cells| format!("{},{}", blank(k), channels(k, cells)), ""),
        layout(
            &format!("{header},t [ms],i"),
            |k, cells| format!("{},{}", channels(k, cells), blank(k)).trim_end_matches(',').into(),
            "",
        ),
        layout(
            &format!("t [ms],i,{header}"),
            |k, cells| format!("{},{}", unused(k), channels(k, cells)),
            &longer("", ""),
        ),
        layout(
            &format!("{header},t [ms],i"),
            |k, cells| format!("{},{}", channels(k, cells), unused(k)),
            &longer(",,,,,,,,", ""),
        ),
    ];
    for text in layouts {
        assert_eq!(assert_clean(text, ""), Period::Stated(0.1));
    }
}

#[test]
fn no_sample_is_lost_to_the_settings_beside_it() {
    let settings =
        ["Record Length,36", "Sample Interval,0.1", ",", "Source,CH1", "Vertical Units,V", ",", "Probe Atten,10"];
    let beside = |k: usize| *settings.get(k).unwrap_or(&",");
    let each = |k, cells: [&str; 4]| cells.map(|cell| format!("{},,{},{cell}", beside(k), tenths(k))).join(",,");
    assert_clean(layout("", each, ""), "5|11|17|23");
    assert_clean(layout("", |k, cells| format!("{},,{}", beside(k), cells.join(",")), ""), "4|5|6|7");
    let at_the_right =
        |k, cells: [&str; 4]| format!("{},{},,{}", tenths(k), cells.join(","), beside(k)).trim_end_matches(',').into();
    assert_clean(layout("t,u,x1,x2,x3", at_the_right, ""), "");
}

#[test]
fn signs_apart_and_prefixes() {
    let apart = |cell: &str| cell.strip_prefix('-').map_or(format!("+  {cell}"), |digits| format!("-  {digits}"));
    for separator in [";", "   "] {
        assert_clean(
            layout(&["u", "x1", "x2", "x3"].join(separator), |_, cells| cells.map(apart).join(separator), ""),
            "",
        );
    }
    let log = read("u,x1,x2,x3\n0 V,0 A,0,0\n500 mV,2 A,1,1\n1.5 V,2 A,1,2\n250 µV,1 A,1,2\n", "").unwrap();
    assert_eq!(log.signals.input, [0.0, 0.5, 1.5, 0.00025]);
    assert_says(
        "u,x1,x2,x3\n0 V,0,0,0\n5 mA,2,1,1\n1 V,2,1,2\n",
        "",
        "line 3, column 1 (u): \"5 mA\" has another unit",
    );
}

#[test]
fn what_is_not_read_is_named() {
    let long =
        layout("time,name,value", |k, [u, a, b, c]| format!("{k},u,{u}\n{k},x1,{a}\n{k},x2,{b}\n{k},x3,{c}"), "");
    let zipped = |members: &[&str]| {
        let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        members.iter().for_each(|name| archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap());
        archive.finish().unwrap().into_inner()
    };
    let doubles: Vec<_> = (0..500).flat_map(|k| f64::from(k).sin().to_le_bytes()).collect();
    let counts: Vec<_> = (0..500u16).flat_map(|k| (k % 90).to_le_bytes()).collect();
    let cases: [(Vec<u8>, &str); 7] = [
        (long.into(), "one row for each reading"),
        (b"ULog\x01\x12\x35\x01\0\0\0\0".into(), "a ULog file"),
        (b"{\n \"u\": [0, 1],\n \"x\": [[0, 0], [1, 2]]\n}".into(), "a JSON document"),
        (zipped(&["mimetype", "content.xml"]), ".ods"),
        (zipped(&["run.csv"]), "zip archive of [\"run.csv\"]"),
        (doubles, "a binary file"),
        (counts, "a binary file"),
    ];
    for (bytes, words) in cases {
        let said = read(bytes, "").err().unwrap().to_string();
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_zip_archives_two_times_need_not_agree() {
    let mut bytes = include_bytes!("../../../tests/data/inputs/arrays.npz").to_vec();
    bytes[10] ^= 1;
    assert!(read(bytes, "").is_ok());
}

macro_rules! samples {
    ($($path:literal),*) => { prop_oneof![$(mutated(include_bytes!(concat!("../../../tests/data/", $path)))),*] };
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn logs_never_panic(keys in prop::sample::select(vec!["", "", "2|3|4|5"]), bytes in prop_oneof![
        samples!["inputs/labview.lvm", "inputs/serial-labels.txt", "inputs/serial-stamps.txt", "inputs/lost-zoned.csv", "inputs/signals-in-rows.csv", "inputs/two-clocks.csv", "inputs/lost-dates.xlsx"],
        samples!["binary/v5.mat", "binary/v7.mat", "binary/v73.mat", "binary/table.npy", "binary/records.npy", "inputs/arrays.npz"],
        samples!["binary/structs-v7.mat", "binary/structs-v73.mat", "binary/level4.mat", "binary/latin.npy", "binary/deep.mat", "logs/nested-a.mat", "logs/zip-times-a.xlsx"],
        samples!["logs/beside-a.csv", "logs/own-times-a.csv", "logs/prefixes-a.csv", "logs/readings-a.csv", "logs/two-rows-a.csv"],
        mutated(b"t,u,x1,x2,x3\n[1.1.2026 10:00:01 PM] a=1,0,0,0,0\n0,1,2,3,4\nm,1,2,3,4\n"),
    ]) {
        assert_explained(read(bytes, keys));
    }
}
