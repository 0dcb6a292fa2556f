//! A log in text or in a workbook, read in stages: the block of samples, its header, its edges, and its values.

mod block;
mod edges;
mod header;
mod instants;
mod long_format;
mod samples;
mod shape;
mod track;
mod turned;
mod units;

use super::readings::Readings;
use super::wanted::Wanted;
use crate::error::Result;
use crate::input::table::Table;
use block::Block;
use header::Header;

pub(super) fn read(table: &Table, wanted: &Wanted) -> Result<Readings> {
    let block = Block::find(table, wanted)?;
    let Some(rows) = turned::signals_in_rows(&block, table)? else {
        return read_block(table, &block, wanted)
            .map_err(|error| long_format::explain(table, &block, wanted).unwrap_or(error));
    };
    let turned = table.turned(rows);
    let wanted = Wanted { header: None, rows: None, ..wanted.clone() };
    let readings = Block::find(&turned, &wanted).and_then(|block| read_block(&turned, &block, &wanted));
    let mut readings =
        readings.map_err(|error| error.at("the signals seem to be saved in rows, so the table is transposed"))?;
    readings.remarks.push("transposed, as the signals are in rows".into());
    Ok(readings)
}

fn read_block(table: &Table, block: &Block, wanted: &Wanted) -> Result<Readings> {
    let header = Header::find(table, block, wanted)?;
    let lines = edges::settle(table, block, &header, wanted)?;
    samples::read(table, block, header, lines, wanted)
}
