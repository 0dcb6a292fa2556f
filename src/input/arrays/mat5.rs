//! MAT-files of versions 5 to 7, as in MathWorks' "MAT-File Format".
//!
//! No crate serves: matfile passes over structs in silence, and matrw panics on a damaged file. Both unpack without limit.

use flate2::read::ZlibDecoder;

use super::matlab::{Found, cell_name, field_name};
use super::numbers::{ByteOrder, Stored};
use super::variable::{EMPTY, Layout, Unpacking, Variable, too_large};
use crate::error::{Result, input};

pub(super) const HEADER: usize = 128;

/// Types of element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// Classes of matrix, and the flag that stands beside them.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const OBJECT: u32 = 3;
const CHAR: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const COMPLEX: u32 = 0x800;

/// A run of tagged elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    order: ByteOrder,
}

impl Elements<'_> {
    fn word(self, at: usize) -> Option<u32> {
        self.order.word(self.bytes, at)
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

    fn content(&mut self) -> Option<Self> {
        self.next().map(|(_, content)| content)
    }

    fn text(&mut self) -> Option<String> {
        self.content().map(|text| String::from_utf8_lossy(text.bytes).into())
    }
}

/// A matrix element, read as far as its name.
struct Matrix<'a> {
    flags: u32,
    shape: Vec<u64>,
    /// Empty inside a struct or a cell.
    name: String,
    rest: Elements<'a>,
}

impl<'a> Matrix<'a> {
    fn new(mut parts: Elements<'a>) -> Option<Self> {
        let flags = parts.content()?.word(0)?;
        let mut shape = Vec::new();
        if flags & 0xff != OPAQUE {
            let lengths = parts.content()?;
            shape.extend((0..).map_while(|at| lengths.word(at)).map(u64::from));
        }
        Some(Self { flags, shape, name: parts.text()?, rest: parts })
    }
}

pub(super) fn variables(file: &[u8]) -> Result<Vec<Variable>> {
    let (header, bytes) = file.split_at(HEADER);
    let order = if header.ends_with(b"IM") { ByteOrder::Little } else { ByteOrder::Big };
    let mut elements = Elements { bytes, order };
    let mut unpacking = Unpacking::new();
    let mut found = Found::new();
    while !elements.bytes.is_empty() {
        let at = file.len() - elements.bytes.len();
        add_variable(&mut elements, &mut unpacking, &mut found)
            .ok_or_else(|| input!("byte {at}: the MAT-file is cut short or damaged; save it again"))?;
    }
    Ok(found.variables)
}

/// Reads the next element of the file. `None` means damage, here and below.
fn add_variable(elements: &mut Elements, unpacking: &mut Unpacking, found: &mut Found) -> Option<()> {
    let unpacked;
    let parts = match elements.next()? {
        (MATRIX, parts) => parts,
        (COMPRESSED, packed) => {
            let is_whole;
            (unpacked, is_whole) = unpacking.read(ZlibDecoder::new(packed.bytes)).ok()?;
            if !is_whole {
                found.add(Matrix::new(Elements { bytes: &unpacked[8..], ..packed })?.name, Err(too_large()));
                return Some(());
            }
            Elements { bytes: &unpacked, ..packed }.next().filter(|(kind, _)| *kind == MATRIX)?.1
        }
        _ => return None,
    };
    let matrix = Matrix::new(parts)?;
    let name = matrix.name.clone();
    // What objects share is stored as a last variable with no name.
    if !name.is_empty() && add_matrix(name.clone(), matrix, 0, found).is_none() {
        found.add(name, Err("damaged; save it again".into()));
    }
    Some(())
}

fn add_matrix(name: String, matrix: Matrix, depth: usize, found: &mut Found) -> Option<()> {
    let Matrix { flags, shape, mut rest, .. } = matrix;
    let elements = shape.iter().fold(1, |count: u64, &length| count.saturating_mul(length));
    match flags & 0xff {
        class if NUMERIC.contains(&class) && flags & COMPLEX != 0 => found.add_unread(name, "complex"),
        class if NUMERIC.contains(&class) => {
            let (kind, values) = rest.next()?;
            let stored = stored(kind)?;
            let content = found.room.array(&shape, Layout::ByColumn, || Ok(stored.decode(values.bytes, values.order)));
            found.add(name, content);
        }
        CELL | STRUCT if !found.may_enter(&name, depth, elements) => {}
        CELL => {
            for element in 0..elements {
                add_inner(cell_name(&name, element), &mut rest, depth, found)?;
            }
        }
        STRUCT => {
            let fields = field_names(&mut rest)?;
            for element in 0..elements {
                for field in &fields {
                    add_inner(field_name(&name, element, elements, field), &mut rest, depth, found)?;
                }
            }
        }
        OBJECT => found.add_unread(name, &rest.text()?),
        // It names its type system before its class.
        OPAQUE => found.add_unread(name, &rest.text().and(rest.text()).unwrap_or("unknown".into())),
        CHAR => found.add_unread(name, "char"),
        SPARSE => found.add_unread(name, "sparse"),
        _ => found.add_unread(name, "function_handle"),
    }
    Some(())
}

/// The next field of a struct, or the next cell.
fn add_inner(name: String, elements: &mut Elements, depth: usize, found: &mut Found) -> Option<()> {
    let parts = elements.content()?;
    if parts.bytes.is_empty() {
        found.add(name, Err(EMPTY.into()));
    } else if Matrix::new(parts).and_then(|matrix| add_matrix(name.clone(), matrix, depth + 1, found)).is_none() {
        found.add(name, Err("damaged; save it again".into()));
    }
    Some(())
}

/// They are padded with zeros to one length, which comes first. MATLAB's own limit on it is 64.
fn field_names(parts: &mut Elements) -> Option<Vec<String>> {
    let length = parts.content()?.word(0).filter(|&length| length <= 4096)?;
    let name =
        |padded: &[u8]| String::from_utf8_lossy(padded.split(|&byte| byte == 0).next().unwrap_or(padded)).into_owned();
    Some(parts.content()?.bytes.chunks(length.max(1) as usize).take(1 << 16).map(name).collect())
}

/// A matrix of any class may be stored in a smaller type.
fn stored(kind: u32) -> Option<Stored> {
    Some(match kind {
        1 => Stored::Signed(1),
        2 => Stored::Unsigned(1),
        3 => Stored::Signed(2),
        4 => Stored::Unsigned(2),
        5 => Stored::Signed(4),
        6 => Stored::Unsigned(4),
        7 => Stored::Float(4),
        9 => Stored::Float(8),
        12 => Stored::Signed(8),
        13 => Stored::Unsigned(8),
        _ => return None,
    })
}
