//! MAT-files of level 4, as in MathWorks' "MAT-File Format". Quanser's and Dymola's tools write them.
//!
//! A file is a run of matrices, each with five words, a name and its values. Nothing marks the file itself.

use super::matlab::Found;
use super::numbers::{ByteOrder, Stored};
use super::variable::{Array, Axis, Variable, name_of};
use crate::error::{Result, input};

const HEADER: usize = 20;

struct Matrix<'a> {
    /// With the zero that ends it.
    name: &'a [u8],
    shape: [u64; 2],
    stored: Stored,
    order: ByteOrder,
    /// Unless it is one of real numbers.
    class: Option<&'static str>,
    is_complex: bool,
}

impl<'a> Matrix<'a> {
    fn at_start_of(bytes: &'a [u8]) -> Option<Self> {
        // The first word's decimal digits are the byte order, a zero, the type of number and the kind of matrix.
        let order = if ByteOrder::Little.word(bytes, 0)? < 1000 { ByteOrder::Little } else { ByteOrder::Big };
        let word = |at: usize| order.word(bytes, at);
        let digits = word(0)?.checked_sub(if order == ByteOrder::Big { 1000 } else { 0 })?;
        let types = [
            Stored::Float(8),
            Stored::Float(4),
            Stored::Signed(4),
            Stored::Signed(2),
            Stored::Unsigned(2),
            Stored::Unsigned(1),
        ];
        let stored = *types.get(digits as usize / 10)?;
        let is_complex = *[false, true].get(word(3)? as usize)?;
        let class = *[is_complex.then_some("complex"), Some("char"), Some("sparse")].get(digits as usize % 10)?;
        let name = bytes.get(HEADER..)?.get(..word(4)? as usize).filter(|name| name.ends_with(b"\0"))?;
        Some(Self { name, shape: [word(1)?.into(), word(2)?.into()], stored, order, class, is_complex })
    }

    fn value_bytes(&self) -> Option<usize> {
        let count = usize::try_from(self.shape[0] * self.shape[1]).ok()?;
        count.checked_mul(self.stored.size() * (1 + usize::from(self.is_complex)))
    }
}

pub(super) fn is_level_4(bytes: &[u8]) -> bool {
    Matrix::at_start_of(bytes).is_some_and(|matrix| !matrix.name[0].is_ascii_control())
}

pub(super) fn variables<'a>(file: &'a [u8], mut found: Found<'a>) -> Result<Vec<Variable<'a>>> {
    let mut rest = file;
    while !rest.is_empty() {
        let at = file.len() - rest.len();
        let damaged = || input!("byte {at}: the MAT-file is cut short or damaged; save it again");
        let matrix = Matrix::at_start_of(rest).ok_or_else(damaged)?;
        rest = &rest[HEADER + matrix.name.len()..];
        let values = matrix.value_bytes().and_then(|length| rest.split_off(..length)).ok_or_else(damaged)?;
        let name = name_of(matrix.name);
        match matrix.class {
            Some(class) => found.add_unread(name, class),
            None => {
                let source = Box::new(move || Ok(matrix.stored.decode(values, matrix.order)));
                found.add(name, Array::new(Axis::by_column(&matrix.shape, 1), source));
            }
        }
    }
    Ok(found.finish())
}
