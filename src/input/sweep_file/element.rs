//! One element of a key's list or matrix: `poles[0]` and `a[0][1]` count from 0, and `a(1,2)` from 1.

use toml::Value;

use crate::error::{Result, input, require};
use crate::input::maths::Matrix;

/// A key without its subscripts, and those counted from 0.
pub(super) fn split(key: &str) -> Result<(&str, Vec<usize>)> {
    let (name, mut rest) = key.split_at(key.find(['[', '(']).unwrap_or(key.len()));
    let wrong = || {
        input!("an element is written as in poles[0] or a[0][1], which count from 0, or a(1,2), which counts from 1")
    };
    let (open, close, first) = if rest.starts_with('(') { ('(', ')', 1) } else { ('[', ']', 0) };
    let mut indices = Vec::new();
    while !rest.is_empty() {
        let (inner, after) = rest.strip_prefix(open).and_then(|rest| rest.split_once(close)).ok_or_else(wrong)?;
        for index in inner.split(',') {
            indices
                .push(index.trim().parse::<usize>().ok().and_then(|index| index.checked_sub(first)).ok_or_else(wrong)?);
        }
        rest = after;
    }
    Ok((name, indices))
}

/// `has_pairs` is for poles, where an inner list is one complex number and no row.
pub(super) fn replace(list: &mut Value, indices: &[usize], new: &Value, has_pairs: bool) -> Result<()> {
    if list.is_str() {
        let matrix =
            Matrix::try_from(list.clone()).map_err(|error| input!("{error}; write the file's value as a list"))?;
        *list = matrix.vector().ok().filter(|_| indices.len() == 1).map_or(matrix.rows.into(), Value::from);
    }
    // One subscript is enough for a row or a column.
    if let ([_], Value::Array(rows), false) = (indices, &*list, has_pairs)
        && let Ok(vector) = Matrix::try_from(list.clone()).and_then(|matrix| matrix.vector())
        && rows.iter().any(Value::is_array)
        && !new.is_array()
    {
        *list = vector.into();
    }
    let [index, deeper @ ..] = indices else { return Ok(()) };
    let items = list.as_array_mut().ok_or_else(|| input!("there are more subscripts than the file's value has"))?;
    let count = items.len();
    let item = items.get_mut(*index).ok_or_else(|| {
        input!(
            "there are only {count} to choose from; [0] and (1) are the first, and [{}] and ({count}) the last",
            count.max(1) - 1
        )
    })?;
    if !deeper.is_empty() {
        return replace(item, deeper, new, false);
    }
    require!(
        has_pairs || !item.is_array() || new.is_array(),
        "that is a whole row; give a row and a column, as in a(1,2)"
    );
    *item = new.clone();
    Ok(())
}
