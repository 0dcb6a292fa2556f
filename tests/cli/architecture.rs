//! The source keeps to the rules of ARCHITECTURE.md.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::shipped;

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The code of each file below a folder, without its comments and its tests.
fn files_in(folder: &Path) -> BTreeMap<PathBuf, String> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_in(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs")
            && !path.to_str().unwrap().ends_with("tests.rs")
        {
            let text = fs::read_to_string(&path).unwrap();
            let code = text
                .lines()
                .take_while(|line| *line != "mod tests {")
                .filter(|line| !line.trim_start().starts_with("//"));
            files.insert(path, code.collect::<Vec<_>>().join("\n"));
        }
    }
    files
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// What directly follows a prefix such as `super::`, wherever that stands: one name, or each of those in braces.
fn names_after<'a>(prefix: &str, code: &'a str) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    for (at, _) in code.match_indices(prefix).filter(|(at, _)| !code[..*at].ends_with("::")) {
        let rest = &code[at + prefix.len()..];
        let items =
            if rest.starts_with('{') { rest.split(';').next().unwrap().split(',').collect() } else { vec![rest] };
        names.extend(items.into_iter().filter_map(|item| words(item).next()));
    }
    names
}

#[test]
fn a_room_uses_only_those_above_it() {
    let page = shipped("ARCHITECTURE.md");
    let table = page.lines().skip_while(|line| !line.starts_with("| room |")).take_while(|line| line.starts_with('|'));
    let rooms: Vec<_> = table.skip(2).map(|row| words(row).next().unwrap()).collect();

    let entries = fs::read_dir(source_folder()).unwrap().map(|entry| entry.unwrap().path());
    for folder in entries.filter(|path| path.is_dir() && !path.ends_with("testing")) {
        let place = rooms.iter().position(|room| folder.ends_with(room));
        let below = &rooms[place.unwrap_or_else(|| panic!("{folder:?} is not in the table of rooms")) + 1..];
        for (path, code) in files_in(&folder) {
            let used = names_after("crate::", &code);
            assert!(!below.iter().any(|room| used.contains(room)), "{path:?} uses a room below its own: {used:?}");
        }
    }
}

#[test]
fn no_two_files_import_each_other() {
    let files = files_in(&source_folder());
    let mut imports = BTreeSet::new();
    for (path, code) in files.iter().filter(|(path, _)| !path.ends_with("mod.rs")) {
        let folder = path.parent().unwrap();
        let Some(list) = files.get(&folder.join("mod.rs")) else { continue };
        let module: Vec<_> = words(folder.strip_prefix(source_folder()).unwrap().to_str().unwrap()).collect();
        let mut names = names_after("super::", code);
        names.extend(names_after(&format!("crate::{}::", module.join("::")), code));
        // A name is that of a file, or of something that the folder's list takes from one.
        for sibling in files.keys().filter(|other| other.parent() == Some(folder) && *other != path) {
            let stem = sibling.file_stem().unwrap().to_str().unwrap();
            if names.contains(stem) || !names.is_disjoint(&names_after(&format!("use {stem}::"), list)) {
                imports.insert((path, sibling));
            }
        }
    }
    let mutual: Vec<_> = imports.iter().filter(|&&(from, to)| from < to && imports.contains(&(to, from))).collect();
    assert!(imports.len() > 500 && mutual.is_empty(), "{mutual:#?}");
}

#[test]
fn only_the_command_line_prints() {
    for (path, code) in files_in(&source_folder()) {
        let prints = ["print!", "println!", "stdout()", "stderr()"].iter().any(|call| code.contains(call));
        let may_print = ["cli", "testing"].iter().any(|room| path.starts_with(source_folder().join(room)));
        assert!(may_print || !prints, "{path:?}");
    }
}
