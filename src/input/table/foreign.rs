//! Formats that are not read. Each is named as what it is, with the way to a table.

use serde::de::IgnoredAny;

use crate::error::{Error, Result, input, require};

const AS_CSV: &str = "export the signals as CSV";

/// The first bytes, the format, and the cure.
const SIGNATURES: [(&[u8], &str, &str); 14] = [
    (b"\xd0\xcf\x11\xe0", "an .xls workbook", "save the table as CSV or .xlsx"),
    (b"MATLAB ", "a MAT-file", "save the table as CSV or .xlsx"),
    (b"\x93NUMPY", "an .npy file", "save the table as CSV or .xlsx"),
    (b"TDSm", "a TDMS file", "save the table as CSV or .xlsx"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it first"),
    (b"PAR1", "a Parquet file", "convert it with pandas.read_parquet(...).to_csv(...)"),
    (b"ARROW1", "an Arrow or Feather file", AS_CSV),
    (b"ULog\x01\x12\x35", "a ULog file", "convert it with pyulog's ulog2csv"),
    (b"MDF     ", "an MDF file", AS_CSV),
    (b"SQLite format 3", "an SQLite database", AS_CSV),
    (b"#ROSBAG", "a ROS bag", AS_CSV),
    (b"\x89MCAP", "an MCAP file", AS_CSV),
];

/// Text may start with the same letters, but has no zero bytes.
pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    match SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature)) {
        Some((_, format, cure)) if bytes.iter().take(4096).any(|&byte| byte == 0) => {
            Err(input!("this is {format}; {cure}"))
        }
        _ => Ok(()),
    }
}

pub(super) fn refuse_json(text: &str) -> Result<()> {
    let is_json = text.trim_start().starts_with(['{', '[']) && serde_json::from_str::<IgnoredAny>(text).is_ok();
    require!(!is_json, "this is a JSON document, which is read only if it has one flat record on each line; {AS_CSV}");
    Ok(())
}

/// What a zip archive with these members is, unless it is an .xlsx workbook.
pub(super) fn of_archive(members: &[String]) -> Option<Error> {
    let has = |end: &str| members.iter().any(|member| member.to_lowercase().ends_with(end));
    if has("workbook.xml") || has("workbook.xml.rels") {
        None
    } else if has("mimetype") && has("content.xml") {
        Some(input!("this is an OpenDocument file (.ods); save the table as CSV or .xlsx"))
    } else if has("workbook.bin") {
        Some(input!("this is an .xlsb workbook; save the table as CSV or .xlsx"))
    } else {
        Some(input!(
            "this is a zip archive of {:?}; unzip it, and name the table itself",
            &members[..members.len().min(5)]
        ))
    }
}
