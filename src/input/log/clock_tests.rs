//! Which column is the clock, and what its cells and its unit mean.

use proptest::prelude::*;

use super::tests::{CLEAN, assert_clean, assert_says, layout, read, tenths, timed};
use super::*;
use crate::testing::seeded;

#[test]
fn a_unit_is_read_whole() {
    let period = |name: &str| assert_clean(timed(name, |k| (4 * k).to_string()), "");
    for name in ["time [10 ms]", "t (x0.01 s)", "Zeit/10ms", "time_10ms", "t [1/100 s]", "t (UTC) [1e-2 sec.]"] {
        assert_eq!(period(name), Period::Stated(0.04), "{name}");
    }
    for name in [
        "speed [rad/s]",
        "flow (l/h)",
        "rate [1/s]",
        "speed_rad_s",
        "counts/s",
        "impulse [N s]",
        "x_min",
        "h",
        "time_2_s",
    ] {
        assert_eq!(period(name), Period::Unknown, "{name}");
    }
}

#[test]
fn what_says_that_it_is_time_beats_what_only_rises() {
    let both = |header: &str| timed(header, |k| format!("{},{}", k as f64 / 4.0, tenths(k)));
    for header in ["setpoint,t [s]", "delay [s],t [s]", "T,time [s]", "Sollwert,Zeit [s]", "t_amb,t [s]", "ramp,loop_s"]
    {
        assert_eq!(assert_clean(both(header), ""), Period::Stated(0.1), "{header}");
    }
    let named_alike = |names: &str| both(names).replacen("u,x1,x2,x3", "u_theta,x_theta,y_theta,z_theta", 1);
    for (names, period) in [("theta,t [s]", 0.1), ("t_theta [s],t [s]", 0.25)] {
        assert_eq!(assert_clean(named_alike(names), "u_theta|x_theta|y_theta|z_theta"), Period::Stated(period));
    }
    assert_says(&both("a,b"), "", "column 1 (a) gives 0.25, which is used, and column 2 (b) gives 0.1");
}

#[test]
fn only_what_is_surely_time_turns_a_log_round() {
    let falling = |name: &str| {
        layout(&format!("u,x1,x2,x3,{name}"), |k, cells| format!("{},{}", cells.join(","), 9.0 - tenths(k)), "")
    };
    for name in ["speed [rad/s]", "T [°C]", "time left [s]"] {
        assert_eq!(assert_clean(falling(name), ""), Period::Unknown, "{name}");
    }
    for name in ["delay [s]", "T", "level"] {
        let log = read(falling(name), "").unwrap();
        assert!(
            log.signals == read(CLEAN, "").unwrap().signals && log.warnings[0].kind().word() == "row-order",
            "{name}"
        );
    }
}

#[test]
fn dates_are_instants() {
    let formats = [
        ("date", "%Y-%m-%dT%H:%M:%S", 6),
        ("date", "%d.%m.%Y %H:%M", 12),
        ("date", "%m/%d/%y %I:%M:%S %p", 1),
        ("date,clock", "%d-%b-%Y,%H:%M", 8),
        ("date", "%d/%m/%Y", 24),
        ("date", "%Y%m%d %H:%M:%S", 48),
        ("clock", "%H:%M:%S", 6),
    ];
    for (header, format, hours) in formats {
        let start = chrono::NaiveDate::from_ymd_opt(2028, 2, 28).unwrap().and_hms_opt(0, 0, 0).unwrap();
        let stamp = |hours: usize| {
            let mut text = String::new();
            (start + chrono::TimeDelta::hours(hours as i64)).format(format).write_to(&mut text).unwrap();
            text
        };
        assert_eq!(
            assert_clean(timed(header, |k| stamp(k * hours)), ""),
            Period::Stated(3600.0 * hours as f64),
            "{format}"
        );
        if header != "clock" {
            // Three days are lost at a midnight.
            assert_says(
                &timed(header, |k| stamp(k * hours + if k < 24 { 0 } else { 72 })),
                "",
                "line 26: the time column is uneven",
            );
        }
    }
}

/// Sample k of a column that nobody asked for.
fn bystander(shape: usize, scale: f64, k: usize) -> f64 {
    let k = k as f64;
    scale * [k, 50.0 - k, k * k, (k / 5.0).floor(), k.sin(), 1.0, k + f64::from(k > 20.0), 1.7e9 - k, k % 16.0][shape]
}

fn as_text(columns: &[(String, Vec<f64>)]) -> String {
    let mut lines = vec![columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(",")];
    for k in 0..columns[0].1.len() {
        lines.push(columns.iter().map(|(_, values)| values[k].to_string()).collect::<Vec<_>>().join(","));
    }
    lines.join("\n")
}

/// A MAT-file of level 4, whose variables are given column by column.
fn mat_file(variables: &[(String, Vec<Vec<f64>>)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (name, columns) in variables {
        let words = [0, columns[0].len(), columns.len(), 0, name.len() + 1];
        bytes.extend(words.iter().flat_map(|&word| (word as u32).to_le_bytes()));
        bytes.extend(name.bytes().chain([0]));
        bytes.extend(columns.iter().flatten().flat_map(|value| value.to_le_bytes()));
    }
    bytes
}

fn outcome(bytes: impl AsRef<[u8]>) -> (crate::control::Signals, Period, Vec<&'static str>) {
    let log = read(bytes, "").unwrap();
    (log.signals, log.period, log.warnings.iter().map(|doubt| doubt.kind().word()).collect())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_column_or_a_variable_that_is_not_asked_for_changes_nothing(
        name in prop::sample::select(vec!["speed", "k", "T", "T1", "h", "s", "seq", "t_amb", "delay", "min", "été"]),
        unit in prop::sample::select(vec!["", " [rad/s]", " (l/h)", " [s]", "_ms", " [°C]", " [10 m]"]),
        shape in 0..9usize,
        scale in prop::sample::select(vec![1.0, 0.1, 0.012, -0.5, 1000.0]),
        position in 0..6usize,
        copies in prop::sample::select(vec![1, 1, 1, 2, 300]),
        length in prop::sample::select(vec![36, 36, 36, 1, 500]),
        step in prop::sample::select(vec![0.1, -0.1, 1.0]),
        has_lost_sample: bool,
    ) {
        // T [s] does say that it is time.
        prop_assume!(!(["T", "T1"].contains(&name) && [" [s]", "_ms"].contains(&unit)));
        let name = format!("{name}{unit}");
        let signals = read(CLEAN, "").unwrap().signals;
        let times = (0..36).map(|k| step * (k + usize::from(has_lost_sample && k > 9)) as f64).collect();
        let names = ["t", "u", "x1", "x2", "x3"].map(String::from);
        let plain: Vec<_> = names.into_iter().zip([times].into_iter().chain(signals.all().cloned())).collect();
        let unused = |length| (0..length).map(|k| bystander(shape, scale, k)).collect::<Vec<_>>();

        let mut columns = plain.clone();
        columns.splice(position..position, vec![(name.clone(), unused(36)); copies]);
        prop_assert_eq!(outcome(as_text(&columns)), outcome(as_text(&plain)));

        let mut variables: Vec<_> = plain.into_iter().map(|(name, values)| (name, vec![values])).collect();
        let expected = outcome(mat_file(&variables));
        variables.insert(position, (name, vec![unused(length); copies]));
        prop_assert_eq!(outcome(mat_file(&variables)), expected);
    }
}

#[test]
fn the_parts_of_a_stamp_are_one_time() {
    for (names, in_a_second) in
        [("stamp.sec,stamp.nanosec", 1_000_000_000), ("tv_sec,tv_usec", 1_000_000), ("s,ms", 1000)]
    {
        let stamp = |k: usize| format!("{},{}", 1_772_618_396 + (k + 7) / 25, (k + 7) % 25 * (in_a_second / 25));
        assert_eq!(assert_clean(timed(names, stamp), ""), Period::Stated(0.04), "{names}");
    }
    let over_midnight = |k: usize| {
        let seconds = (86_100 + 20 * k) % 86_400;
        format!("{},{},{}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    };
    assert_eq!(assert_clean(timed("hour,min,sec", over_midnight), ""), Period::Stated(20.0));
    // These are the same time twice.
    let twice = timed("time_s,time_ms", |k| format!("{},{}", 2 * k, 2000 * k));
    assert_eq!(assert_clean(twice, ""), Period::Stated(2.0));
}

#[test]
fn four_fields_are_read_in_the_way_that_is_even() {
    let with_days = |step: usize| {
        let cell = |seconds: usize| {
            format!("{}:{:02}:{:02}:{:02}", seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60)
        };
        timed("time", |k| cell(step * k))
    };
    for step in [10, 30, 3600] {
        assert_eq!(assert_clean(with_days(step), ""), Period::Stated(step as f64));
    }
    assert_says(&with_days(60), "", "dd:hh:mm:ss");
    let hundredths = timed("time", |k| format!("10:00:{:02}:{:02}", k / 2, k % 2 * 50));
    assert_eq!(assert_clean(hundredths, ""), Period::Stated(0.5));
}

#[test]
fn durations_do_not_start_over_and_an_hour_in_spring_is_named() {
    for hours in [22, 24, 48] {
        assert_eq!(
            assert_clean(timed("time", |k| format!("{}:00:00", hours * k)), ""),
            Period::Stated(3600.0 * hours as f64)
        );
    }
    let spring = |k: usize| format!("2026-03-29 {:02}:{:02}:00", k / 4 + usize::from(k >= 8), k % 4 * 15);
    assert_says(&timed("time", spring), "", "line 10");
    assert_says(&timed("time", spring), "", "the clocks were changed");
}

#[test]
fn a_time_that_cannot_be_read_is_named_unless_another_says_that_it_is_time() {
    let forms: [fn(usize) -> String; 3] = [
        |k| format!("20260105T10{:02}{:02}Z", k / 6, k % 6 * 10),
        |k| format!("2026010510{:02}{:02}", k / 6, k % 6 * 10),
        |k| format!("Mon Jan 05 10:{:02}:{:02} UTC 2026", k / 6, k % 6 * 10),
    ];
    for form in forms {
        let beside = |names: &str| timed(names, |k| format!("{},{}", form(k), tenths(k)));
        assert_says(&timed("time", form), "", "cannot be read as times");
        assert_says(&beside("time,ramp"), "", "The sample time is that of column 2 (ramp)");
        assert_eq!(assert_clean(beside("timestamp,t [s]"), ""), Period::Stated(0.1));
    }
}

#[test]
fn a_spelled_date_that_the_time_key_names_is_said_to_be_unread() {
    let log = timed("taken", |k| format!("2026010510{:02}{:02}", k / 6, k % 6 * 10));
    let mut wanted = Wanted::new(None, None, 3);
    wanted.time = Some(TimeKey::Column(ColumnKey::Name("taken".into())));
    let table = Table::from_bytes(log.as_bytes(), &Default::default()).unwrap();
    assert!(read_log(&table, &wanted).unwrap().warnings[0].to_string().contains("cannot be read as times"));
}
