//! MAT-files of versions 5 to 7, as in MathWorks' "MAT-File Format".
//!
//! The matfile crate decodes the numbers. It unpacks without limit and passes over all else in silence,
//! so the variables are framed, unpacked and named here, and handed to it one at a time.

use std::io::Read;

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::variable::{Array, Room, Variable, matlab_advice};
use crate::error::{Result, input};

pub(super) const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const COMPLEX: u32 = 0x800;

/// A run of tagged elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    little_endian: bool,
}

impl<'a> Elements<'a> {
    fn word(self, at: usize) -> Option<u32> {
        let bytes = *self.bytes.get(4 * at..)?.first_chunk()?;
        Some(if self.little_endian { u32::from_le_bytes(bytes) } else { u32::from_be_bytes(bytes) })
    }

    /// The type and the content of the next element. A short one has its size inside its tag.
    fn next(&mut self) -> Option<(u32, Self)> {
        let tag = self.word(0)?;
        let (start, size) = if tag >> 16 == 0 { (8, self.word(1)? as usize) } else { (4, tag as usize >> 16) };
        let bytes = self.bytes.get(start..)?.get(..size)?;
        let end = if tag == COMPRESSED { start + size } else { (start + size).next_multiple_of(8) };
        self.bytes = self.bytes.get(end..).unwrap_or(&[]);
        Some((tag & 0xffff, Self { bytes, ..*self }))
    }

    fn text(&mut self) -> Option<String> {
        self.next().map(|(_, text)| String::from_utf8_lossy(text.bytes).into())
    }
}

pub(super) fn variables(file: &[u8]) -> Result<Vec<Variable>> {
    let (header, bytes) = file.split_at(HEADER);
    let (mut elements, mut room, mut variables) =
        (Elements { bytes, little_endian: header.ends_with(b"IM") }, Room::new(), Vec::new());
    while !elements.bytes.is_empty() {
        let at = file.len() - elements.bytes.len();
        let damaged = || input!("byte {at}: the MAT-file is cut short or damaged; save it again");
        let (mut unpacked, mut element) = (Vec::new(), elements.next().ok_or_else(damaged)?);
        if element.0 == COMPRESSED {
            ZlibDecoder::new(element.1.bytes)
                .take(room.left() + 1)
                .read_to_end(&mut unpacked)
                .map_err(|_| damaged())?;
            Room::take(&mut room, unpacked.len() as u64)?;
            element = Elements { bytes: &unpacked, ..elements }.next().ok_or_else(damaged)?;
        }
        let mut shape = Vec::new();
        let (name, class) = describe(element.1, &mut shape).filter(|_| element.0 == MATRIX).ok_or_else(damaged)?;
        // What objects share is stored as a last variable with no name.
        if !name.is_empty() {
            let content = match class {
                Some(class) => Err(matlab_advice(&name, &class)),
                None => {
                    // Its unpacked bytes are counted already.
                    let doubles = shape.iter().fold(8, |bytes: u64, &length| bytes.saturating_mul(length.max(1)));
                    room.take(doubles.saturating_sub(unpacked.len() as u64))?;
                    Array::new(&shape, numbers(header, element.1).ok_or_else(damaged)?, true)
                }
            };
            variables.push(Variable { name, content });
        }
    }
    Ok(variables)
}

/// The name of a variable and, unless it is an array of real numbers, its class.
fn describe(mut parts: Elements, shape: &mut Vec<u64>) -> Option<(String, Option<String>)> {
    let flags = parts.next()?.1.word(0)?;
    if flags & 0xff == 17 {
        // An opaque object has no shape, and names its type system before its class.
        return Some((parts.text()?, parts.text().and(parts.text()).or(Some("unknown".into()))));
    }
    let lengths = parts.next()?.1;
    shape.extend((0..).map_while(|at| lengths.word(at)).map(u64::from));
    let name = parts.text()?;
    let class = match flags & 0xff {
        6..=15 if flags & COMPLEX == 0 => return Some((name, None)),
        6..=15 => "complex".into(),
        1 => "cell".into(),
        2 => "struct".into(),
        3 => parts.text()?,
        4 => "char".into(),
        5 => "sparse".into(),
        _ => "function_handle".into(),
    };
    Some((name, Some(class)))
}

fn numbers(header: &[u8], matrix: Elements) -> Option<Vec<f64>> {
    let mut parts = matrix;
    let (stored, _) = (0..4).map(|_| parts.next()).last()??;
    // matfile converts few stored types to their class, and int32 to none, so it is given the class that is stored.
    let class = [(1, 8), (2, 9), (3, 10), (4, 11), (5, 6), (6, 13), (7, 7), (9, 6), (12, 14), (13, 15)];
    let class = class.into_iter().find(|pair| pair.0 == stored)?.1;
    let word = |word: u32| if matrix.little_endian { word.to_le_bytes() } else { word.to_be_bytes() };
    let tag = [MATRIX, matrix.bytes.len() as u32].map(word);
    let parts = [header, tag.as_flattened(), matrix.bytes.get(..8)?, &word(class), matrix.bytes.get(12..)?];
    let file = MatFile::parse(&parts.concat()[..]).ok()?;
    macro_rules! doubles {
        ($($class:ident)*) => {
            match file.arrays().first()?.data() {
                NumericData::Double { real, .. } => real.clone(),
                $(NumericData::$class { real, .. } => real.iter().map(|&value| value as f64).collect(),)*
            }
        };
    }
    Some(doubles!(Single Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64))
}
