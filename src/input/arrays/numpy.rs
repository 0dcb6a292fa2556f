//! NumPy's `.npy` files, and `.npz` archives of them.

use std::io::Cursor;

use npyz::{DType, Endianness, NpyHeader, Order, TimeUnits, TypeChar, TypeStr};
use zip::ZipArchive;

use super::numbers::{ByteOrder, Stored};
use super::variable::{Content, Layout, Room, Unpacking, Variable, too_large};
use crate::error::{Error, Result, input, require};
use crate::input::archive::with_times_agreeing;
use crate::input::text::MAX_INPUT_BYTES;

/// NumPy's own limit on a header.
const MAX_HEADER: usize = 10_000;
/// Of the brackets in a header. A structured array takes three, and two more for each struct inside it.
const MAX_BRACKETS: i32 = 6;

fn damaged(error: impl std::fmt::Display) -> Error {
    let cause = error.to_string();
    input!("cannot read it as NumPy's format ({}); save it again", cause.lines().next().unwrap_or(""))
}

pub(super) fn single(bytes: &[u8]) -> Result<Vec<Variable>> {
    variables_of("", bytes, &mut Room::new())
}

/// `None` for an archive of anything else, such as a workbook.
pub(super) fn archive(bytes: &[u8]) -> Option<Vec<Variable>> {
    let mut archive = ZipArchive::new(Cursor::new(with_times_agreeing(bytes))).ok()?;
    let members: Vec<String> = archive.file_names().flatten().map(Into::into).collect();
    let mut room = Room::new();
    let mut unpacking = Unpacking::new();
    let mut variables = Vec::new();
    for member in &members {
        let Some(name) = member.strip_suffix(".npy") else { continue };
        let read = archive.by_name(member).map_err(damaged).and_then(|packed| unpacking.read(packed).map_err(damaged));
        let unread = |cause: String| vec![Variable { name: name.into(), content: Err(cause) }];
        variables.extend(match read {
            Ok((_, false)) => unread(too_large()),
            read => read
                .and_then(|(bytes, _)| variables_of(name, &bytes, &mut room))
                .unwrap_or_else(|error| unread(format!("not read: {error}"))),
        });
    }
    Some(variables).filter(|variables| !variables.is_empty())
}

/// The array, or each field of a structured one.
fn variables_of(name: &str, bytes: &[u8], room: &mut Room) -> Result<Vec<Variable>> {
    let (header, data) = split_header(bytes)?;
    let dtype = header.dtype();
    let mut fields = Vec::new();
    let record = list_fields(&dtype, "", &[], 0, &mut fields);
    require!(
        fields.iter().all(|field| field.kind.type_char() != TypeChar::Object),
        "it holds Python objects, so NumPy has pickled all of it; save the numbers alone, with astype(float)"
    );
    let variable = |field: Field| Variable {
        content: field.read(&header, data, record, room),
        name: if field.name.is_empty() { name.into() } else { field.name },
    };
    Ok(fields.into_iter().map(variable).collect())
}

/// Numbers of one type within each record. A plain array has one field, with no name.
struct Field {
    name: String,
    kind: TypeStr,
    /// Of its numbers within one record.
    shape: Vec<u64>,
    offset: usize,
}

/// Lists the fields of a type that starts at `offset`, and returns where it ends.
fn list_fields(dtype: &DType, name: &str, shape: &[u64], offset: usize, fields: &mut Vec<Field>) -> usize {
    match dtype {
        // Padding has no name.
        DType::Plain(kind) if kind.type_char() == TypeChar::RawData => {}
        DType::Plain(kind) => fields.push(Field { name: name.into(), kind: kind.clone(), shape: shape.into(), offset }),
        DType::Array(length, inner) => _ = list_fields(inner, name, &[shape, &[*length]].concat(), offset, fields),
        DType::Record(members) if shape.is_empty() => {
            let mut start = offset;
            for member in members {
                let path = if name.is_empty() { member.name.clone() } else { format!("{name}.{}", member.name) };
                start = list_fields(&member.dtype, &path, &[], start, fields);
            }
        }
        DType::Record(_) => {}
    }
    offset.saturating_add(dtype.num_bytes().unwrap_or(0))
}

impl Field {
    fn read(&self, header: &NpyHeader, data: &[u8], record: usize, room: &mut Room) -> Content {
        let stored = self
            .stored()
            .ok_or_else(|| format!("of type {}; save it as real numbers, with astype(float)", self.kind))?;
        let order = if self.kind.endianness() == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
        let is_by_column = header.order() == Order::Fortran && self.shape.is_empty();
        let layout = if is_by_column { Layout::ByColumn } else { Layout::ByRow };
        let mut array = room.array(&[header.shape(), &self.shape].concat(), layout, || {
            let length = stored.size() * self.shape.iter().product::<u64>() as usize;
            let records = data.chunks_exact(record.max(1)).take(header.len() as usize);
            let packed =
                records.filter_map(|record| record.get(self.offset..)?.get(..length)).collect::<Vec<_>>().concat();
            Ok(if self.kind.time_units().is_some() {
                since_the_first(&packed, order)
            } else {
                stored.decode(&packed, order)
            })
        })?;
        array.seconds = self.kind.time_units().and_then(seconds_in);
        Ok(array)
    }

    fn stored(&self) -> Option<Stored> {
        match (self.kind.type_char(), self.kind.size_field() as usize) {
            (TypeChar::Float, size @ (4 | 8)) => Some(Stored::Float(size)),
            (TypeChar::Int | TypeChar::TimeDelta | TypeChar::DateTime, size @ 1..=8) => Some(Stored::Signed(size)),
            (TypeChar::Uint | TypeChar::Bool, size @ 1..=8) => Some(Stored::Unsigned(size)),
            _ => None,
        }
    }
}

/// Times less the first, as a double cannot hold the nanoseconds since 1970. The least integer is NumPy's "not a time".
fn since_the_first(bytes: &[u8], order: ByteOrder) -> Vec<f64> {
    let ticks = || bytes.chunks_exact(8).map(|bytes| Some(order.signed(bytes)).filter(|&tick| tick != i64::MIN));
    let first = ticks().flatten().next().unwrap_or(0);
    ticks().map(|tick| tick.map_or(f64::NAN, |tick| (i128::from(tick) - i128::from(first)) as f64)).collect()
}

/// Months and years have no one length.
fn seconds_in(unit: TimeUnits) -> Option<f64> {
    let units = [
        ("W", 604_800.0),
        ("D", 86_400.0),
        ("h", 3600.0),
        ("m", 60.0),
        ("s", 1.0),
        ("ms", 1e-3),
        ("us", 1e-6),
        ("ns", 1e-9),
        ("ps", 1e-12),
    ];
    units.into_iter().find(|(symbol, _)| *symbol == unit.to_str()).map(|(_, seconds)| seconds)
}

/// The header, and the data after it. Versions 1 and 2 are in Latin-1, which npyz takes for UTF-8.
fn split_header(bytes: &[u8]) -> Result<(NpyHeader, &[u8])> {
    let version = bytes.get(6).copied().unwrap_or(0);
    let start = if version == 1 { 10 } else { 12 };
    let length = bytes.get(8..start).map(|length| ByteOrder::Little.unsigned(length) as usize);
    let parts =
        length.filter(|&length| length <= MAX_HEADER).and_then(|length| bytes[start..].split_at_checked(length));
    let (text, data) = parts.ok_or_else(|| damaged("its header is cut short or too long"))?;
    let text: String = if version < 3 {
        text.iter().map(|&byte| char::from(byte)).collect()
    } else {
        String::from_utf8_lossy(text).into()
    };
    check_header(&text)?;
    // A time with no unit is a plain count.
    let text = ["'<M8'", "'<m8'"].iter().fold(text, |text, unitless| text.replace(unitless, "'<i8'"));
    let as_version_3 = [b"\x93NUMPY\x03\x00", &(text.len() as u32).to_le_bytes()[..], text.as_bytes()].concat();
    Ok((NpyHeader::from_reader(&as_version_3[..]).map_err(damaged)?, data))
}

/// npyz trusts the header's depth of brackets, and the product of its numbers.
fn check_header(text: &str) -> Result<()> {
    let mut depth = 0;
    for c in text.chars() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c) && depth > 0);
        require!(depth <= MAX_BRACKETS, "{}", damaged("its header is nested too deeply"));
    }
    let size = |tuple: &str| -> f64 {
        tuple
            .split([',', ')'])
            .filter_map(|length| length.trim().parse().ok())
            .map(|length: f64| length.max(1.0))
            .product()
    };
    require!(text.split('(').map(size).all(|size| size <= MAX_INPUT_BYTES as f64), "it is {}", too_large());
    Ok(())
}
