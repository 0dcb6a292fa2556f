//! What calamine does not tell of an .xlsx package: its real size, its hidden rows, and whether it was ever calculated.

use std::collections::BTreeSet;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use crate::error::{Error, Result, input, require};
use crate::input::text::MAX_INPUT_BYTES;

/// A sheet is read as a stream, and its XML takes many bytes for each cell.
const MAX_SHEET_BYTES: u64 = 1_000_000_000;

pub(super) fn damaged(error: impl std::fmt::Display) -> Error {
    input!("cannot read it as an .xlsx workbook ({error}); save it again as .xlsx or CSV")
}

pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Package<'a> {
    /// Unpacks every part to nowhere, since the sizes that a file claims may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let members: Vec<String> = archive.file_names().flatten().map(Into::into).collect();
        if let Some(error) = super::foreign::of_archive(&members) {
            return Err(error);
        }
        let mut sheets = MAX_SHEET_BYTES;
        let mut others = MAX_INPUT_BYTES;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            let room =
                if part.name().is_ok_and(|name| name.contains("worksheets/")) { &mut sheets } else { &mut others };
            let size = io::copy(&mut part.take(*room + 1), &mut io::sink()).map_err(damaged)?;
            require!(
                size <= *room,
                "unpacked, the workbook is over the limit of 1000 MB of sheets and 256 MB of all else"
            );
            *room -= size;
        }
        Ok(Self(archive))
    }

    /// Programs that write formulas and cannot work them out ask for this. A spreadsheet's own save does not.
    pub fn asks_for_calculation(&mut self) -> bool {
        let mut asks = false;
        self.visit("xl/workbook.xml", "calcPr", |element| asks = is_set(element, "fullCalcOnLoad"));
        asks
    }

    /// The lines of a sheet that a filter or the user has hidden.
    pub fn hidden_lines(&mut self, sheet: &str) -> BTreeSet<usize> {
        let id = self.look_up("xl/workbook.xml", "sheet", ("name", sheet), "id");
        let target = self.look_up("xl/_rels/workbook.xml.rels", "Relationship", ("Id", &id), "Target");
        let mut hidden = BTreeSet::new();
        let mut line = 0usize;
        self.visit(&target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned), "row", |row| {
            line = attribute(row, "r").and_then(|number| number.parse().ok()).unwrap_or(line.saturating_add(1));
            if is_set(row, "hidden") {
                hidden.insert(line);
            }
        });
        hidden
    }

    /// An attribute of the element whose `key` has this value.
    fn look_up(&mut self, part: &str, element: &str, (key, value): (&str, &str), wanted: &str) -> String {
        let mut found = String::new();
        self.visit(part, element, |element| {
            if attribute(element, key).as_deref() == Some(value) {
                found = attribute(element, wanted).unwrap_or_default();
            }
        });
        found
    }

    /// Damage ends the visit. calamine reads the same parts, and reports it.
    fn visit(&mut self, part: &str, name: &str, mut visit: impl FnMut(&BytesStart)) {
        let Ok(part) = self.0.by_name(part) else { return };
        let mut reader = Reader::from_reader(BufReader::new(part));
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == name => {
                    visit(&element)
                }
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
            buffer.clear();
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}
