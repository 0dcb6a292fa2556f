//! The readers, on files as people save them.

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
use proptest::prelude::*;

use super::log::{Log, Wanted, read_log};
use super::matrices::Rectangle;
use super::table::{ColumnKey, Decimal, Table, TableOptions};
use crate::error::Result;
use crate::testing::{assert_explained, mutated, seeded};

const LOG: &str = include_str!("../../sweeps/log.csv");
const HEADER: &str = "time,u,x1,x2,x3";
const WORKBOOK: &[u8] = include_bytes!("../../tests/data/log.xlsx");

fn read_with(bytes: &[u8], wanted: &Wanted, decimal: Option<Decimal>) -> Result<Log> {
    read_log(&Table::from_bytes(bytes, &TableOptions { decimal, ..TableOptions::default() })?, wanted)
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Log> {
    read_with(bytes.as_ref(), &Wanted::new(None, None, 3), None)
}

#[track_caller]
fn assert_same(bytes: impl AsRef<[u8]>) {
    assert_eq!(read(bytes).unwrap().signals, read(LOG).unwrap().signals);
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, words: &[&str]) {
    let message = read(text).err().expect("the file should be refused").to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn headed(header: &str) -> String {
    LOG.replace(HEADER, header)
}

/// Rewrites the cells of every line; the header is line 1.
fn by_line(change: impl Fn(usize, Vec<&str>) -> String) -> String {
    LOG.lines().zip(1..).map(|(line, number)| change(number, line.split(',').collect()) + "\n").collect()
}

fn with_line(at: usize, text: &str) -> String {
    by_line(|line, cells| if line == at { text.into() } else { cells.join(",") })
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn the_clean_log_is_read_whole_with_no_warning() {
    let Log { signals, warnings, .. } = read(LOG).unwrap();
    assert_eq!((signals.input.len(), signals.input[1], signals.states[1][0]), (60, 0.95, -0.0033));
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{LOG}");
    assert_same(&marked);
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_same(utf16(&marked, order));
        assert_refused(utf16(LOG, order), &["UTF-16 with no byte-order mark", "UTF-8"]);
    }
    assert_same(WINDOWS_1252.encode(&format!("Größe – é\n{}", headed("t,u [°],x1 [µm],x2 [m/s²],x3 [é]"))).0);
    assert_same(SHIFT_JIS.encode(&format!("実験データ\n{}", headed("時間,ｕ（電圧）,x1[ソ],x2,x3"))).0);
}

#[test]
fn named_columns_in_legacy_code_pages() {
    for (encoding, names) in
        [(SHIFT_JIS, ["入力", "位置", "速度", "電流"]), (WINDOWS_1252, ["débit", "Höhe", "Größe", "µ"])]
    {
        let [input, states @ ..] = names.map(|name| ColumnKey::Name(name.into()));
        let text = headed(&format!("t,{}", names.join(",")));
        let wanted = Wanted::new(Some(input), Some(states.into()), 3);
        assert_eq!(read_with(&encoding.encode(&text).0, &wanted, None).unwrap().signals, read(LOG).unwrap().signals);
    }
}

#[test]
fn a_name_in_a_code_page_that_was_not_guessed_has_a_way_out() {
    let log = encoding_rs::MACINTOSH.encode(&headed("t,débit,x1,x2,x3")).0.into_owned();
    let with = |input| read_with(&log, &Wanted::new(Some(input), None, 3), None);
    let message = with(ColumnKey::Name("débit".into())).err().unwrap().to_string();
    assert!(message.contains("as UTF-8, or give the column's number"), "{message}");
    assert_eq!(with(ColumnKey::Number(2.try_into().unwrap())).unwrap().signals, read(LOG).unwrap().signals);
}

#[test]
fn separators_and_decimal_commas() {
    for separator in [";", "\t", " ", "   ", " ; ", " \t "] {
        assert_same(LOG.replace(',', separator));
        assert_same(LOG.replace(',', separator).replace('.', ","));
    }
    assert_same(LOG.replace(',', " , "));
    assert_same(format!("sep=;\n{}", LOG.replace(',', ";")));
}

#[test]
fn line_ends() {
    for end in ["\r\n", "\r", "\r\r\n"] {
        assert_same(LOG.replace('\n', end));
    }
    assert_same(LOG.trim_end());
}

#[test]
fn quotes() {
    for (separator, mark) in [("\",\"", "."), ("\",\"", ","), ("\" \"", "."), ("\", \"", ".")] {
        assert_same(by_line(|_, cells| format!("\"{}\"", cells.join(separator).replace('.', mark))));
    }
    assert_same(headed("time,\"u\n(V)\",\"x1 (m, raw)\",x2,x3"));
}

#[test]
fn titles_comments_and_a_header_behind_a_mark() {
    assert_same(format!("Run 7, 20 December\nrate,10\n2026\n\n# u, x1, x2, x3 follow\n% from the rig\n{LOG}# end\n"));
    for header in ["#time,u,x1,x2,x3", "# time,u,x1,x2,x3", "# time u (V) x1 x2 x3", "% time, u, x1, x2, x3"] {
        assert_same(headed(header));
        assert_same(LOG.replace(',', " ").replace("time u x1 x2 x3", header));
    }
}

#[test]
fn spellings_of_names() {
    for header in ["Time , U , X1 , x_2 , x 3", "t [s],u (V),X1 [m],x2/m,x3(t)", "t,u,x(1),x[2],x₃", "t,u,x1 [1],x2,x3"]
    {
        assert_same(headed(header));
    }
    assert_same(LOG.replace(',', " ").replace("time u x1 x2 x3", "t [s] u (V) X1 [m] x2 [m per s] x3"));
    assert_same(headed("time,u,x1,x2,x3\ns,V,m,1/s,-"));
}

#[test]
fn any_order_with_other_columns() {
    let note = |line| if line == 1 { "note" } else { "20 Dec 2026" };
    for separator in [",", "\t"] {
        assert_same(by_line(|line, c| [c[4], note(line), c[2], c[1], c[0], c[3]].join(separator)));
    }
}

#[test]
fn empty_rows_and_trailing_separators() {
    assert_same(LOG.replace('\n', ",,\n\n,,,,\n"));
    assert_same(by_line(|line, cells| cells.join(";") + if line > 1 { ";" } else { "" }));
}

#[test]
fn no_header_is_read_with_a_warning_or_refused_if_ambiguous() {
    let bare = |columns: &[usize]| {
        by_line(|line, cells| columns.iter().filter(|_| line > 1).map(|&at| cells[at]).collect::<Vec<_>>().join(","))
    };
    for columns in [&[0, 1, 2, 3, 4][..], &[1, 2, 3, 4]] {
        assert_same(bare(columns));
        assert!(read(bare(columns)).unwrap().warnings[0].to_string().contains("no header"));
    }
    for columns in [&[0, 2, 3, 4][..], &[1, 2, 3, 4, 4], &[2, 3, 4, 1]] {
        assert_refused(bare(columns), &["ambiguous"]);
    }
    let [input, states @ ..] = [4, 1, 2, 3].map(|number: usize| ColumnKey::Number(number.try_into().unwrap()));
    let numbered = read_with(bare(&[2, 3, 4, 1]).as_bytes(), &Wanted::new(Some(input), Some(states.into()), 3), None);
    assert_eq!(numbered.unwrap().signals, read(LOG).unwrap().signals);
}

#[test]
fn workbooks() {
    assert_same(WORKBOOK);
    assert_refused(&WORKBOOK[..900], &[".xlsx"]);
    let missing = Table::from_bytes(WORKBOOK, &TableOptions { sheet: Some("Runs".into()), ..TableOptions::default() });
    assert!(missing.err().unwrap().to_string().contains("no sheet \"Runs\""));
}

#[test]
fn a_damaged_sample_is_an_error_at_its_line_and_column() {
    for line in [2, 30, 61] {
        let place = format!("line {line}, column 4");
        for row in ["0,1,2,,4", "0,1,2,NaN,4", "0,1,2,1e999,4", "0,1,2,#N/A,4", "0,1,2,3 m,4", "0,1,2"] {
            assert_refused(with_line(line, row), &[&place]);
            assert_refused(with_line(line, row).replace('\n', "\r"), &[&place]);
        }
    }
    assert_refused(with_line(30, "\n\n0,1,2,,4"), &["line 32, column 4"]);
    assert_refused(with_line(2, "NaN,NaN,NaN,NaN,NaN"), &["line 2", "not a finite number"]);
    assert_refused(with_line(9, "#N/A,#N/A,#N/A,#N/A,#N/A"), &["line 9", "not a finite number"]);
    assert_refused(with_line(9, "# 0.7,1,2,3,4"), &["line 9", "commented out"]);
    assert_refused(with_line(30, "mean,1,2,3,4"), &["line 30", "no time"]);
    assert_refused(with_line(9, "0.7,1,2,3,4,\"5 inch"), &["line 9", "quotation mark"]);
    assert_refused(format!("0,1,0,3,4\n{LOG}"), &["line 1", "above the header"]);
}

#[test]
fn ambiguity_is_named() {
    assert_refused(headed("u (cmd),u (meas),x1,x2,x3"), &["column 1", "column 2", "both"]);
    assert_refused(headed("time,u,x1,x2,y"), &["no column \"x3\""]);
    assert_refused(headed("x4,u,x1,x2,x3"), &["x4", "3 numerators"]);
    assert_refused(LOG.replace('.', ","), &["line 2", "decimal commas"]);
    assert_refused(with_line(9, "0.7,1,\"2,5\",3,4"), &["line 9, column 3", "decimal comma"]);

    let grouped = "u;x1;x2;x3\n1.250;0;0;0\n12.000;1;2;3\n";
    assert_refused(grouped, &["\"1.250\" is ambiguous"]);
    for (decimal, value) in [(Decimal::Point, 1.25), (Decimal::Comma, 1250.0)] {
        let log = read_with(grouped.as_bytes(), &Wanted::new(None, None, 3), Some(decimal)).unwrap();
        assert_eq!(log.signals.input[0], value);
    }
}

#[test]
fn uneven_time_is_warned_of() {
    assert!(read(with_line(20, "")).unwrap().warnings[0].to_string().contains("line 21: the time column is uneven"));
}

#[test]
fn matrices_as_matlab_and_numpy_write_them() {
    let forms = [
        "0.5,-2\n1e-3,4\n",
        "   5.0000000e-01  -2.0000000e+00\r\n   1.0000000e-03   4.0000000e+00\r\n",
        "   5.0e-01\t  -2.0e+00\t\n   1.0e-03\t   4.0e+00\t\n",
        "# W, 2 by 2\n5.000000000000000000e-01 -2.000000000000000000e+00\n1.000000000000000021e-03 4.0e+00\n",
        "w1;w2\n0,5;-2\n0,001;4\n",
    ];
    for text in forms {
        let table = Table::from_bytes(text.as_bytes(), &TableOptions::default()).unwrap();
        let block = Rectangle::read(&table, |_, _| Ok(())).unwrap();
        assert_eq!([block.column(0), block.column(1)], [[0.5, 0.001], [-2.0, 4.0]], "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn table_readers_never_panic(bytes in prop_oneof![
        mutated(&LOG.as_bytes()[..140]),
        mutated(&LOG.as_bytes()[16..140]),
        mutated(WORKBOOK),
        mutated(&include_bytes!("../../tests/data/v1/results/small.csv")[..500]),
        prop::collection::vec(any::<u8>(), 0..60),
    ]) {
        assert_explained(read(&bytes));
        if let Ok(table) = Table::from_bytes(&bytes, &TableOptions::default()) {
            assert_explained(Rectangle::read(&table, |_, _| Ok(())));
        }
    }
}
