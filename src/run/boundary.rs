//! Writing a boundary. Its search takes seconds, so it has no journal and no shards.

use crate::error::Result;
use crate::plot::boundary_figures;
use crate::store::{BoundaryManifest, CsvStyle, Output, PlottedBin, Written};

pub fn publish_boundary(
    manifest: &mut BoundaryManifest,
    style: CsvStyle,
    is_drawn: bool,
    output: &Output,
) -> Result<Written> {
    let csv = manifest.complete(style);
    // From the table as it is stored, so that `plot` draws the same.
    let figures = if is_drawn { boundary_figures(manifest, &PlottedBin::parse(&csv)?)? } else { Vec::new() };
    output.write(manifest, &[&csv], &figures)
}
