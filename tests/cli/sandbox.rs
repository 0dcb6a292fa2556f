//! An empty folder to run the program in.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_cfrit-sweep");

/// A file of this repository.
pub fn shipped(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// A path as the program prints it on this system.
pub fn native(path: &str) -> String {
    path.replace('/', std::path::MAIN_SEPARATOR_STR)
}

/// The rows of a results file, as maps from column to cell.
pub fn rows(csv: &str) -> Vec<std::collections::BTreeMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// A run of spaces counts as one, so that no test pins the columns of a report.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let squeezed = |text: &str| {
        let mut letters: Vec<_> = text.chars().collect();
        letters.dedup_by(|next, last| *next == ' ' && *last == ' ');
        String::from_iter(letters)
    };
    let whole = squeezed(text);
    for part in parts {
        assert!(whole.contains(&squeezed(part)), "{part:?} is not in:\n{text}");
    }
}

pub struct Sandbox(tempfile::TempDir);

pub struct Said {
    pub out: String,
    pub err: String,
}

impl Said {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Sandbox {
    /// With a copy of everything in `sweeps/`.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.copy_in("sweeps", "");
        sandbox
    }

    pub fn copy_in(&self, folder: &str, to: &str) {
        fs::create_dir_all(self.path(to)).unwrap();
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap().flatten() {
            if entry.path().is_file() {
                fs::copy(entry.path(), self.path(to).join(entry.file_name())).unwrap();
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes `to`: the file `from` with one piece replaced.
    #[track_caller]
    pub fn edit(&self, from: &str, to: &str, old: &str, new: &str) {
        assert_has(&self.read(from), &[old]);
        self.write(to, self.read(from).replace(old, new));
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program, with arguments that spaces separate.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(args.split_whitespace());
        command
    }

    #[track_caller]
    pub fn run(&self, args: &str) -> Said {
        finish(&mut self.command(args), 0)
    }

    #[track_caller]
    pub fn fails(&self, status: i32, args: &str) -> Said {
        finish(&mut self.command(args), status)
    }

    /// Runs a sweep with no figures, and returns its results file.
    #[track_caller]
    pub fn csv(&self, args: &str) -> String {
        self.run(&format!("{args} --no-plots --out scratch --name it"));
        self.read("scratch/results/it.csv")
    }
}

#[track_caller]
pub fn finish(command: &mut Command, status: i32) -> Said {
    let output = command.assert().code(status).get_output().clone();
    Said { out: String::from_utf8(output.stdout).unwrap(), err: String::from_utf8(output.stderr).unwrap() }
}

/// Writes directly, because the test harness would swallow `eprintln!`.
pub fn skipped(what: &str) {
    std::io::stderr().write_all(format!("SKIPPED: {what}\n").as_bytes()).unwrap();
}

/// An .xlsx file, from the XML within its one sheet and within its list of shared strings.
pub fn workbook(sheet: &str, strings: &str) -> Vec<u8> {
    let parts = [
        ("_rels/.rels", r#"<Relationships><Relationship Id="w" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>"#.to_owned()),
        ("xl/workbook.xml", r#"<workbook xmlns:r="r"><sheets><sheet name="a" sheetId="1" r:id="s"/></sheets></workbook>"#.to_owned()),
        ("xl/_rels/workbook.xml.rels", r#"<Relationships><Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>"#.to_owned()),
        ("xl/sharedStrings.xml", format!("<sst>{strings}</sst>")),
        ("xl/worksheets/sheet1.xml", format!("<worksheet>{sheet}</worksheet>")),
    ];
    let mut workbook = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        workbook.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        workbook.write_all(content.as_bytes()).unwrap();
    }
    workbook.finish().unwrap().into_inner()
}
