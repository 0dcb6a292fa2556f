//! MAT-files of versions 5 to 7, as in MathWorks' "MAT-File Format".
//!
//! No crate serves: matfile passes over structs in silence, and matrw panics on a damaged file. Both unpack without limit.

use super::mat5_stream::{Bookmark, Packed, Stream};
use super::matlab::{Found, MAX_LABEL, cell_name, field_name, is_label};
use super::numbers::{ByteOrder, Stored};
use super::variable::{Array, Axis, DAMAGED, EMPTY, Variable, entry_count, name_of};
use crate::error::{Result, input};

pub(super) const HEADER: usize = 128;

/// Types of element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;

/// Classes of matrix, and the flag that stands beside them.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const OBJECT: u32 = 3;
const CHAR: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const COMPLEX: u32 = 0x800;

/// No shape, name or list of fields takes more bytes than this.
const MAX_DESCRIPTION: u64 = 1 << 22;

pub(super) fn variables<'a>(file: &'a [u8], mut found: Found<'a>) -> Result<Vec<Variable<'a>>> {
    let order = if file[..HEADER].ends_with(b"IM") { ByteOrder::Little } else { ByteOrder::Big };
    let bookmark = Bookmark::default();
    let mut rest = &file[HEADER..];
    while !rest.is_empty() {
        let at = file.len() - rest.len();
        let packed = next_element(&mut rest, order)
            .ok_or_else(|| input!("byte {at}: the MAT-file is cut short or damaged; save it again"))?;
        let mut lister = Lister { stream: Stream::new(packed), order, bookmark: &bookmark, found: &mut found };
        if lister.add_variable().is_none() {
            found.add(format!("what starts at byte {at}"), Err(DAMAGED.into()));
        }
    }
    Ok(found.finish())
}

fn next_element<'a>(rest: &mut &'a [u8], order: ByteOrder) -> Option<Packed<'a>> {
    let end = 8 + order.word(rest, 1)? as usize;
    let is_compressed = order.word(rest, 0).filter(|kind| [MATRIX, COMPRESSED].contains(kind))? == COMPRESSED;
    let bytes = rest.get(if is_compressed { 8 } else { 0 }..end)?;
    *rest = rest.get(if is_compressed { end } else { end.next_multiple_of(8) }..).unwrap_or(&[]);
    Some(Packed { bytes, is_compressed })
}

/// What stands before the content of an element.
struct Tag {
    kind: u32,
    size: u64,
    /// Where the next element starts.
    end: u64,
}

/// A matrix element, read as far as its name.
struct Matrix {
    flags: u32,
    shape: Vec<u64>,
    /// Empty inside a struct or a cell.
    name: String,
    /// Where its tag says that it ends. Octave overstates that for a matrix of characters.
    end: u64,
}

/// Lists one variable and what it holds. `None` means damage.
struct Lister<'a, 'b> {
    stream: Stream<'a>,
    order: ByteOrder,
    bookmark: &'b Bookmark<'a>,
    found: &'b mut Found<'a>,
}

impl Lister<'_, '_> {
    fn add_variable(&mut self) -> Option<()> {
        let tag = self.tag().filter(|tag| tag.kind == MATRIX)?;
        let matrix = self.matrix(&tag)?;
        let name = matrix.name.clone();
        // What objects share is stored as a last variable with no name.
        if name.is_empty() {
            return Some(());
        }
        let before = self.found.count();
        let Some(has_entered) = self.add_matrix(&name, &matrix, 0) else {
            self.found.spoil_from(before, name);
            return Some(());
        };
        if has_entered && self.stream.check_to_the_end().is_none() {
            self.found.spoil_from(before, name);
        }
        Some(())
    }

    /// Says whether it looked inside. Below the top level, it leaves the stream at the matrix's end.
    fn add_matrix(&mut self, name: &str, matrix: &Matrix, depth: usize) -> Option<bool> {
        let elements = entry_count(matrix.shape.iter().copied());
        let to_unpack = if depth == 0 && self.stream.packed.is_compressed { matrix.end } else { 0 };
        let mut end = matrix.end;
        let mut has_entered = false;
        match matrix.flags & 0xff {
            // Some writers give an empty matrix no element for its values.
            _ if self.stream.position >= matrix.end => self.found.add(name.into(), Err(EMPTY.into())),
            class if NUMERIC.contains(&class) && matrix.flags & COMPLEX != 0 => {
                self.found.add_unread(name.into(), "complex")
            }
            class if NUMERIC.contains(&class) => self.add_numbers(name, matrix, depth)?,
            CELL | STRUCT if !self.found.may_enter(name, depth, elements, to_unpack) => {}
            class @ (CELL | STRUCT) => {
                has_entered = true;
                let fields = if class == STRUCT { Some(self.field_names()?) } else { None };
                if self.add_contents(name, elements, fields.as_deref(), depth)? {
                    end = self.stream.position;
                }
            }
            CHAR => end = self.add_text(name, elements).unwrap_or(end),
            OBJECT => {
                let class = self.name()?;
                self.found.add_unread(name.into(), &class);
            }
            OPAQUE => {
                // It names its type system before its class.
                let class = self.name().and(self.name()).unwrap_or("unknown".into());
                self.found.add_unread(name.into(), &class);
            }
            SPARSE => self.found.add_unread(name.into(), "sparse"),
            _ => self.found.add_unread(name.into(), "function_handle"),
        }
        if depth > 0 {
            self.stream.skip_to(end)?;
        }
        Some(has_entered)
    }

    /// The cells, or the fields of each struct. Says whether there was room for them all.
    fn add_contents(&mut self, name: &str, elements: u64, fields: Option<&[String]>, depth: usize) -> Option<bool> {
        for element in 0..elements {
            for at in 0..fields.map_or(1, <[String]>::len) {
                if !self.found.has_room_in(name) {
                    return Some(false);
                }
                let inner = fields.map_or_else(
                    || cell_name(name, element),
                    |fields| field_name(name, element, elements, &fields[at]),
                );
                let tag = self.tag()?;
                if tag.size == 0 {
                    self.found.add(inner, Err(EMPTY.into()));
                } else {
                    self.add_inner(inner, &tag, depth + 1)?;
                }
            }
        }
        Some(true)
    }

    /// A field or a cell that is damaged spoils no other, as long as its size tells where the next one starts.
    fn add_inner(&mut self, name: String, tag: &Tag, depth: usize) -> Option<()> {
        let before = self.found.count();
        if self.matrix(tag).and_then(|matrix| self.add_matrix(&name, &matrix, depth)).is_none() {
            self.found.spoil_from(before, name);
            self.stream.skip_to(tag.end)?;
        }
        Some(())
    }

    fn add_numbers(&mut self, name: &str, matrix: &Matrix, depth: usize) -> Option<()> {
        let tag = self.tag()?;
        let stored = stored(tag.kind)?;
        let Stream { packed, position, .. } = self.stream;
        let order = self.order;
        let bookmark = self.bookmark.clone();
        let elements = entry_count(matrix.shape.iter().copied());
        let read = move || {
            let size = Some(tag.size).filter(|&size| size / stored.size() as u64 == elements)?;
            let bytes = bookmark.read(packed, position, size)?;
            // A struct was checked when it was listed.
            if depth == 0 {
                bookmark.check_to_the_end()?;
            }
            Some(stored.decode(&bytes, order))
        };
        let source = Box::new(move || read().ok_or_else(|| DAMAGED.into()));
        self.found.add(name.into(), Array::new(Axis::by_column(&matrix.shape, 1), source));
        Some(())
    }

    /// Returns where the text really ends.
    fn add_text(&mut self, name: &str, characters: u64) -> Option<u64> {
        self.found.add_unread(name.into(), "char");
        let tag = self.tag()?;
        if is_label(name) && characters <= MAX_LABEL && tag.size <= 4 * MAX_LABEL {
            let bytes = self.stream.take(tag.size)?;
            let width = if tag.kind == UTF8 { 1 } else { (tag.size / characters.max(1)).clamp(1, 4) as usize };
            let character = |code: &[u8]| char::from_u32(self.order.unsigned(code) as u32);
            let text = if width == 1 { name_of(&bytes) } else { bytes.chunks(width).filter_map(character).collect() };
            self.found.add_label(name, &text);
        }
        Some(tag.end)
    }

    fn word(&mut self) -> Option<u32> {
        self.order.word(&self.stream.take(4)?, 0)
    }

    /// A short element has its size inside its first word.
    fn tag(&mut self) -> Option<Tag> {
        let start = self.stream.position;
        let first = self.word()?;
        let size = u64::from(if first >> 16 == 0 { self.word()? } else { first >> 16 });
        Some(Tag { kind: first & 0xffff, size, end: start + (self.stream.position - start + size).next_multiple_of(8) })
    }

    /// The content of the next element, which is a small one.
    fn content(&mut self) -> Option<Vec<u8>> {
        let tag = self.tag().filter(|tag| tag.size <= MAX_DESCRIPTION)?;
        let bytes = self.stream.take(tag.size)?;
        self.stream.skip_to(tag.end).map(|()| bytes)
    }

    fn name(&mut self) -> Option<String> {
        self.content().map(|bytes| name_of(&bytes))
    }

    fn matrix(&mut self, tag: &Tag) -> Option<Matrix> {
        const MAX_AXES: usize = 64;
        let flags = self.order.word(&self.content()?, 0)?;
        let lengths = if flags & 0xff == OPAQUE {
            Vec::new()
        } else {
            self.content().filter(|bytes| bytes.len() <= 4 * MAX_AXES)?
        };
        let shape = (0..).map_while(|at| self.order.word(&lengths, at)).map(u64::from).collect();
        Some(Matrix { flags, shape, name: self.name()?, end: tag.end })
    }

    /// They are padded with zeros to one length, which comes first.
    fn field_names(&mut self) -> Option<Vec<String>> {
        let length = self.order.word(&self.content()?, 0)?;
        Some(self.content()?.chunks(length.max(1) as usize).take(1 << 18).map(name_of).collect())
    }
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
