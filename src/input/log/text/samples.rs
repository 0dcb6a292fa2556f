//! The values in the block's rows.

use std::ops::RangeInclusive;

use super::block::Block;
use super::header::Header;
use super::shape::is_value;
use super::track::{Track, is_lone_date};
use super::units::CellUnits;
use crate::control::check_samples;
use crate::error::{Error, Result, input};
use crate::input::log::readings::{Column, MAX_OTHERS, Readings};
use crate::input::log::time::{labelled_unit, may_be_part_of_a_stamp, mentions_time};
use crate::input::log::wanted::Wanted;
use crate::input::table::{Moment, Numbers, Row, STAMP, Table, loose_number};
use crate::input::text::excerpt;

/// After so many rows, the columns that are plainly no time are let go.
const TRIAL_ROWS: usize = 256;

pub(super) fn read(
    table: &Table,
    block: &Block,
    header: Header,
    lines: RangeInclusive<usize>,
    wanted: &Wanted,
) -> Result<Readings> {
    let mut reader = Reader::new(table, block, &header, wanted);
    let mut footer = 0;
    for row in table.rows() {
        let row = row?;
        if lines.contains(&row.line) {
            reader.read_row(&row)?;
        } else if row.line > *lines.end() && !row.is_comment() && wanted.rows.is_none() {
            footer += 1;
        }
    }
    let readings = reader.finish(footer)?;
    Ok(Readings {
        named_time: header.time,
        guess: header.guess,
        doubts: header.doubt.into_iter().collect(),
        ..readings
    })
}

struct Reader<'a> {
    table: &'a Table,
    block: &'a Block,
    header: &'a Header,
    numbers: Numbers,
    signals: Vec<Signal>,
    tracks: Vec<Track>,
    /// The columns that hold neither numbers nor clock times.
    unread: Vec<Column>,
    lines: Vec<u32>,
    /// The rows since the signals ended, while other channels go on.
    ended: Option<Stretch>,
    /// The rows since unused channels at the right ended, with the signals going on.
    short: Option<Stretch>,
}

struct Signal {
    position: usize,
    values: Vec<f64>,
    units: CellUnits,
}

/// Rows that are sound only if they reach the end of the block.
struct Stretch {
    rows: usize,
    /// What is wrong with the first, if they do not.
    error: Error,
}

impl Stretch {
    fn extend(stretch: &mut Option<Self>, error: impl FnOnce() -> Error) {
        stretch.get_or_insert_with(|| Self { rows: 0, error: error() }).rows += 1;
    }

    fn refuse(stretch: &mut Option<Self>) -> Result<()> {
        stretch.take().map_or(Ok(()), |stretch| Err(stretch.error))
    }
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table, block: &'a Block, header: &'a Header, wanted: &Wanted) -> Self {
        // A channel may have ended by the row that the shape is taken from.
        let model = |column: usize| {
            Some(&block.shape.model).filter(|row| is_value(row.cell(column))).unwrap_or(&block.run.first[0])
        };
        let width = block.shape.end().max(block.run.first[0].width());
        let is_watched = |&column: &usize| {
            let row = model(column);
            (is_value(row.cell(column)) || is_lone_date(row, column)) && !header.used.contains(&column)
        };
        let mut watched: Vec<_> = match wanted.seeks_time() {
            true => std::iter::once(STAMP).chain(0..width).filter(is_watched).collect(),
            false => header.time.into_iter().collect(),
        };
        let is_unread = |column: &usize| {
            wanted.seeks_time()
                && !is_watched(column)
                && !header.used.contains(column)
                && !model(*column).cell(*column).is_empty()
        };
        let unread = |column: usize| {
            let cell = excerpt(model(column).cell(column));
            let cause = format!("{cell} is no number, and no stamp like 2026-01-05 10:00:00");
            Column::unread(header.name(column), &table.column_place(column), cause)
        };
        let unread = (0..width).filter(is_unread).take(MAX_OTHERS).map(unread).collect();
        if watched.len() > MAX_OTHERS {
            watched.sort_by_cached_key(|&column| {
                !mentions_time(header.name(column)) && Moment::parse(model(column).cell(column)).is_none()
            });
            watched.truncate(MAX_OTHERS);
        }
        let signal = |&position: &usize| Signal {
            position,
            values: Vec::new(),
            units: CellUnits::like(model(position).cell(position)),
        };
        Self {
            table,
            block,
            header,
            numbers: table.numbers(),
            signals: header.used.iter().map(signal).collect(),
            tracks: watched.into_iter().map(|column| Track::new(column, model(column))).collect(),
            unread,
            lines: Vec::new(),
            ended: None,
            short: None,
        }
    }

    fn read_row(&mut self, row: &Row) -> Result<()> {
        let Self { table, header, .. } = *self;
        let place = |column: usize| table.place(row.line, column, header.name(column));
        if row.is_remark(header.used.len())? {
            return Ok(());
        }
        if !self.lines.is_empty() && header.used.iter().all(|&column| row.cell(column).is_empty()) {
            Stretch::extend(&mut self.ended, || Numbers::refusal("").at(place(header.used[0])));
            return Ok(());
        }
        Stretch::refuse(&mut self.ended)?;
        self.check_width(row)?;
        for Signal { position, values, units } in &mut self.signals {
            let cell = units.strip(row.cell(*position)).map_err(|error| error.at(place(*position)))?;
            values.push(self.numbers.read(cell, || place(*position))?);
        }
        self.lines.push(row.line as u32);
        check_samples(self.lines.len())?;
        self.tracks.iter_mut().for_each(|track| track.push(table, row));
        if self.lines.len() == TRIAL_ROWS {
            let is_declared = |column| {
                let name = header.name(column);
                Some(column) == header.time || mentions_time(name) || may_be_part_of_a_stamp(name)
            };
            self.tracks.retain(|track| track.may_be_time() || is_declared(track.position));
        }
        Ok(())
    }

    /// A cell too few or too many may have moved the others.
    fn check_width(&mut self, row: &Row) -> Result<()> {
        let Self { table, block, header, .. } = *self;
        let cells = row.width();
        let needed = header.named().unwrap_or(usize::MAX).min(block.shape.end());
        if cells < needed {
            let place = || table.place(row.line, cells, header.name(cells));
            Stretch::extend(&mut self.short, || {
                input!("{}: the row is short: it has {cells} cells, but the others have {needed}", place())
            });
            let lacks_a_signal = header.used.iter().any(|&column| column >= cells);
            return if lacks_a_signal { Stretch::refuse(&mut self.short) } else { Ok(()) };
        }
        Stretch::refuse(&mut self.short)?;

        // Settings may stand at the right, each behind its label.
        let allowed = header.named().unwrap_or(block.shape.model.width().max(block.run.first[0].width()));
        let mut beyond =
            (allowed..cells).take_while(|&column| row.cell(column).is_empty() || is_value(row.cell(column)));
        let Some(extra) = beyond.find(|&column| loose_number(row.cell(column)).is_some()) else { return Ok(()) };
        let source = header.line().map_or("the other rows have".into(), |line| format!("line {line} names"));
        let has_points =
            block.run.first.iter().chain([row, &block.shape.model]).flat_map(Row::cells).any(|cell| cell.contains('.'));
        Err(input!(
            "{}: the row has {cells} cells, with a number beyond the {allowed} columns that {source}; {}",
            table.place(row.line, extra, ""),
            match has_points {
                true => "give every column a name, a row's number too, or remove the extra cells",
                false => "give every column a name, or with decimal commas, separate the cells by semicolons or tabs",
            }
        ))
    }

    fn finish(mut self, footer: usize) -> Result<Readings> {
        let Self { table, block, header, .. } = self;
        // A last row alone that is short was cut off, perhaps within a number.
        Stretch::refuse(&mut self.short.take().filter(|short| short.rows == 1))?;
        self.numbers.finish()?;
        let (Some(first), Some(last)) = (self.lines.first(), self.lines.last()) else {
            return Err(input!("the file holds no samples"));
        };
        let mut extent = format!(" on {}s {first} to {last}", table.row_word());
        if let Some(sheet) = table.sheet() {
            extent += &format!(" of sheet {sheet:?}");
        }
        if let Some(ended) = self.ended {
            extent += &format!(", with {} more that hold no signal", ended.rows);
        }
        if footer > 0 {
            extent += &format!(", above a footer of {footer}");
        }

        let column = |position: usize| Column {
            position,
            name: header.name(position).into(),
            place: table.column_place(position),
            ..Column::default()
        };
        let mut readings = Readings {
            first_position: Some(block.shape.values[0]),
            unread: self.unread,
            lines: self.lines,
            row_word: table.row_word(),
            settings: block.above.iter().map(|row| row.cells().take(MAX_OTHERS).map(str::to_owned).collect()).collect(),
            extent,
            ..Readings::default()
        };
        for Signal { position, mut values, units } in self.signals {
            let signal = column(position);
            if let Some(unit) = units.convert(&mut values).map_err(|error| error.at(signal.describe()))? {
                readings.remarks.push(format!("{} is in several units, and is read in {unit}", signal.title()));
            }
            readings.signals.push(Column { values, ..signal });
        }
        for track in self.tracks {
            let seconds = labelled_unit(header.name(track.position), header.labels(track.position));
            let labelled = Column { seconds, ..column(track.position) };
            readings.others.extend(track.finish(labelled));
        }
        Ok(readings)
    }
}
