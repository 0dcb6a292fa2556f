//! A problem that is given as E and W.

use super::outcome::Prepared;
use crate::control::Problem;
use crate::error::Result;
use crate::input::{EAndW, Matrices, read_matrices};
use crate::review::{Warning, residual};

pub(super) fn prepare(matrices: &Matrices) -> Result<Prepared> {
    let EAndW { e, w, mut warnings } = read_matrices(matrices)?;
    let files = format!("{} and {}", matrices.e.path.display(), matrices.w.path.display());
    let problem = Problem::from_columns(e, w).map_err(|error| error.at(files))?;
    let (figures, doubt) = residual::judge(&problem);
    warnings.extend(doubt.map(Warning::from));
    Ok(Prepared { problem, responses: None, controller: None, notes: Vec::new(), figures, warnings })
}
