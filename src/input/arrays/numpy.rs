//! NumPy's `.npy` files, and `.npz` archives of them.

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{Cursor, Read};
use std::rc::Rc;

use npyz::{DType, Endianness, NpyHeader, Order, TimeUnits, TypeChar, TypeStr};
use zip::ZipArchive;

use super::npy_header::{self, damaged};
use super::numbers::{ByteOrder, Stored};
use super::variable::{Array, Axis, Content, Variable, entry_count, name_of, too_large};
use crate::error::{Result, require};
use crate::input::archive::with_times_agreeing;
use crate::input::text::MAX_INPUT_BYTES;

/// All the bytes of a `.npy` file.
type Bytes<'a> = Rc<Cow<'a, [u8]>>;

/// Gives those bytes when a field is read, or says why it cannot.
type Member<'a> = Rc<dyn Fn() -> std::result::Result<Bytes<'a>, String> + 'a>;

pub(super) fn single(bytes: &[u8]) -> Result<Vec<Variable<'_>>> {
    variables_of("", bytes, Rc::new(move || Ok(Rc::new(bytes.into()))))
}

/// `None` for an archive of anything else, such as a workbook.
pub(super) fn archive(bytes: &[u8]) -> Option<Vec<Variable<'_>>> {
    let zip = ZipArchive::new(Cursor::new(with_times_agreeing(bytes))).ok()?;
    let members: Vec<String> = zip.file_names().flatten().map(Into::into).collect();
    let archive = Rc::new(RefCell::new(Archive { zip, last: None }));
    let mut variables = Vec::new();
    for member in members {
        let Some(name) = member.strip_suffix(".npy").map(|name| name_of(name.as_bytes())) else { continue };
        let head = archive.borrow_mut().unpack(&member, npy_header::MAX_BYTES);
        let archive = Rc::clone(&archive);
        let whole = Rc::new(move || archive.borrow_mut().whole(&member));
        match head.and_then(|head| variables_of(&name, &head, whole)) {
            Ok(fields) => variables.extend(fields),
            Err(error) => variables.push(Variable::new(name, Err(format!("not read: {error}")))),
        }
    }
    Some(variables).filter(|variables| !variables.is_empty())
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<Cow<'a, [u8]>>>,
    /// The member that was last unpacked, which its other fields will want too.
    last: Option<(String, Bytes<'a>)>,
}

impl<'a> Archive<'a> {
    fn unpack(&mut self, member: &str, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.zip.by_name(member).map_err(damaged)?.take(limit).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }

    fn whole(&mut self, member: &str) -> std::result::Result<Bytes<'a>, String> {
        let bytes = match self.last.take().filter(|(name, _)| name == member) {
            Some((_, bytes)) => bytes,
            None => {
                Rc::new(self.unpack(member, MAX_INPUT_BYTES + 1).map_err(|error| format!("not read: {error}"))?.into())
            }
        };
        self.last = Some((member.into(), Rc::clone(&bytes)));
        if bytes.len() as u64 > MAX_INPUT_BYTES { Err(too_large()) } else { Ok(bytes) }
    }
}

/// The array, or each field of a structured one. `head` reaches at least to the end of the header.
fn variables_of<'a>(name: &str, head: &[u8], member: Member<'a>) -> Result<Vec<Variable<'a>>> {
    let (header, start) = npy_header::parse(head)?;
    let mut fields = Vec::new();
    let size = list_fields(&header.dtype(), "", &[], 0, &mut fields);
    require!(
        fields.iter().all(|field| field.kind.type_char() != TypeChar::Object),
        "it holds Python objects, so NumPy has pickled all of it; save the numbers alone, with astype(float)"
    );
    let records = Records { member, start, size, count: header.len() as usize };
    let variable = |field: Field| {
        let content = field.array(&header, records.clone());
        let own = name_of(field.name.as_bytes());
        match (name, own.as_str()) {
            (name, "") | ("", name) => Variable::new(name.into(), content),
            _ => Variable { name: format!("{name}.{own}"), alias: Some(own), content },
        }
    };
    Ok(fields.into_iter().map(variable).collect())
}

/// Where the records of a file lie.
#[derive(Clone)]
struct Records<'a> {
    member: Member<'a>,
    start: usize,
    size: usize,
    count: usize,
}

impl Records<'_> {
    /// So many bytes from the same place in each record, end to end.
    fn gather(&self, offset: usize, length: usize) -> std::result::Result<Vec<u8>, String> {
        let bytes = (self.member)()?;
        let records = bytes.get(self.start..).unwrap_or_default().chunks_exact(self.size.max(1)).take(self.count);
        let mut gathered = Vec::new();
        for part in records.filter_map(|record| record.get(offset..)?.get(..length)) {
            gathered.extend_from_slice(part);
        }
        Ok(gathered)
    }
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
    fn array<'a>(&self, header: &NpyHeader, records: Records<'a>) -> Content<'a> {
        let stored = self
            .stored()
            .ok_or_else(|| format!("of type {}; save it as real numbers, with astype(float)", self.kind))?;
        let order = if self.kind.endianness() == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
        // Fortran's order is that of the records alone. Within one, the numbers are always in C's.
        let in_a_record = entry_count(self.shape.iter().copied());
        let of_records = if header.order() == Order::Fortran { Axis::by_column } else { Axis::by_row };
        let axes = [of_records(header.shape(), in_a_record), Axis::by_row(&self.shape, 1)].concat();

        let cost = (records.size as u64).saturating_mul(records.count as u64);
        let offset = self.offset;
        let time_units = self.kind.time_units();
        let source = move || {
            let packed = records.gather(offset, stored.size() * in_a_record as usize)?;
            Ok(if time_units.is_some() { since_the_first(&packed, order) } else { stored.decode(&packed, order) })
        };
        let mut array = Array::new(axes, Box::new(source))?;
        array.cost = array.cost.max(cost);
        array.seconds = time_units.and_then(seconds_in);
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
