//! NumPy's `.npy` files, and `.npz` archives of them.

use std::io::{self, Cursor, Read};

use npyz::{DType, NpyFile, NpyHeader, Order, TypeChar};
use zip::ZipArchive;

use super::variable::{Array, Room, Variable};
use crate::error::{Error, Result, input, require};

/// NumPy's own limit on a header.
const MAX_HEADER: usize = 10_000;

fn damaged(error: impl std::fmt::Display) -> Error {
    let cause = error.to_string();
    input!("cannot read it as NumPy's format ({}); save it again", cause.lines().next().unwrap_or(""))
}

pub(super) fn single(bytes: &[u8]) -> Result<Vec<Variable>> {
    variables_of("", bytes, &mut Room::new())
}

/// `None` for an archive of anything else, such as a workbook.
pub(super) fn archive(bytes: &[u8]) -> Option<Result<Vec<Variable>>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let names: Vec<String> = archive.file_names().flatten().map(Into::into).collect();
    let (mut room, mut unpacked_room) = (Room::new(), Room::new());
    let stems: Vec<_> = names.iter().filter_map(|name| name.strip_suffix(".npy")).collect();
    let read = |stem: &&str| {
        let (mut bytes, member) = (Vec::new(), archive.by_name(&format!("{stem}.npy")).map_err(damaged)?);
        member.take(unpacked_room.left() + 1).read_to_end(&mut bytes).map_err(damaged)?;
        unpacked_room.take(bytes.len() as u64)?;
        variables_of(stem, &bytes, &mut room).map_err(|error| error.at(stem.escape_debug()))
    };
    (!stems.is_empty()).then(|| Ok(stems.iter().map(read).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect()))
}

/// The array, or each field of a structured one.
fn variables_of(name: &str, mut bytes: &[u8], room: &mut Room) -> Result<Vec<Variable>> {
    check_header(bytes)?;
    let header = NpyHeader::from_reader(&mut bytes).map_err(damaged)?;
    let fields = match header.dtype() {
        DType::Record(fields) => fields.into_iter().map(|field| (field.name, field.dtype)).collect(),
        plain => vec![(name.to_owned(), plain)],
    };
    let (record, mut offset) = (header.dtype().num_bytes().unwrap_or(0), 0);
    let variable = |(name, dtype): (String, DType)| {
        let start = offset;
        offset += dtype.num_bytes().unwrap_or(0);
        let (Some(read), 1..) = (reader(&dtype), record) else {
            let advice = format!("of type {}; save it as real numbers, with astype(float)", dtype.descr());
            return Ok(Variable { name, content: Err(advice) });
        };
        room.take_shape(header.shape())?;
        let records = bytes.chunks_exact(record).take(header.len() as usize);
        let packed: Vec<u8> = records.flat_map(|record| &record[start..offset]).copied().collect();
        let values = read(&dtype, header.len(), &packed).map_err(damaged)?;
        Ok(Variable { name, content: Array::new(header.shape(), values, header.order() == Order::Fortran) })
    };
    fields.into_iter().map(variable).collect()
}

/// npyz trusts the header's length, its depth of brackets and the product of its numbers.
fn check_header(bytes: &[u8]) -> Result<()> {
    let start = if bytes.get(6) == Some(&1) { 10 } else { 12 };
    let length =
        bytes.get(8..start).map(|length| length.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)));
    let text = length.filter(|&length| length <= MAX_HEADER).and_then(|length| bytes.get(start..start + length));
    let text = String::from_utf8_lossy(text.ok_or_else(|| damaged("its header is cut short or too long"))?);
    let depths = text.chars().scan(0, |depth, c| {
        *depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c) && *depth > 0);
        Some(*depth)
    });
    require!(depths.max() <= Some(5), "{}", damaged("its header is nested too deeply"));
    let size = |tuple: &str| {
        tuple
            .split([',', ')'])
            .filter_map(|length| length.trim().parse().ok())
            .map(|length: f64| length.max(1.0))
            .product()
    };
    let largest = text.split('(').map(size).fold(1.0, f64::max);
    Room::new().take(largest as u64)
}

type Reader = fn(&DType, u64, &[u8]) -> io::Result<Vec<f64>>;

/// Reads a run of values of one type, if that is a type of real numbers or of times.
fn reader(dtype: &DType) -> Option<Reader> {
    fn read<T: npyz::Deserialize>(
        dtype: &DType,
        count: u64,
        bytes: &[u8],
        convert: fn(T) -> f64,
    ) -> io::Result<Vec<f64>> {
        let text = format!("{{'descr': {}, 'fortran_order': False, 'shape': ({count},)}}\n", dtype.descr());
        let header = [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat();
        NpyFile::new(header.chain(bytes))?.data().map_err(io::Error::other)?.map(|value| value.map(convert)).collect()
    }
    macro_rules! by_type {
        ($plain:ident: $($kind:pat, $size:literal => $type:ty;)*) => {
            match ($plain.type_char(), $plain.size_field()) {
                (TypeChar::Float, 8) => |dtype, count, bytes| read(dtype, count, bytes, |value: f64| value),
                $(($kind, $size) => |dtype, count, bytes| read(dtype, count, bytes, |value: $type| value as f64),)*
                _ => return None,
            }
        };
    }
    let DType::Plain(plain) = dtype else { return None };
    Some(by_type! { plain:
        TypeChar::Float, 4 => f32;
        TypeChar::Int, 1 => i8;
        TypeChar::Int, 2 => i16;
        TypeChar::Int, 4 => i32;
        TypeChar::Int | TypeChar::TimeDelta | TypeChar::DateTime, 8 => i64;
        TypeChar::Uint, 1 => u8;
        TypeChar::Uint, 2 => u16;
        TypeChar::Uint, 4 => u32;
        TypeChar::Uint, 8 => u64;
    })
}
