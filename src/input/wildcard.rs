//! The files that a name with `*` or `?` stands for.

use std::path::{Path, PathBuf};

use crate::error::{Result, input, require};

pub fn is_in(name: &str) -> bool {
    name.contains(['*', '?'])
}

/// In sorted order, and at least one. A relative pattern starts from `folder`, whose own name is no pattern.
pub fn files(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let paths = matches(folder, pattern)?;
    require!(!paths.is_empty(), "{pattern}: no file matches this");
    Ok(paths)
}

/// The same, though there may be none.
pub fn matches(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    // Brackets are common in names, and are no wildcards on Windows.
    let escaped: String =
        pattern.chars().map(|c| if matches!(c, '[' | ']') { format!("[{c}]") } else { c.into() }).collect();
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(escaped);
    let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
    check_all_named(&whole, options).map_err(|error| error.at(pattern))?;
    let found =
        glob::glob_with(&whole.to_string_lossy(), options).map_err(|error| input!("{pattern}: {}", error.msg))?;
    let mut paths: Vec<_> =
        found.collect::<std::result::Result<_, _>>().map_err(|error| input!("{pattern}: {error}"))?;
    paths.retain(|path| !path.is_dir() && (is_hidden(Path::new(pattern)) || !is_hidden(path)));
    paths.sort();
    Ok(paths)
}

/// As in a shell, only a pattern that starts with a dot finds a hidden file, such as the `._run.csv` that macOS leaves.
/// Excel hides its lock on an open workbook too, as `~$run.xlsx`.
fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| [".", "~$"].iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())))
}

/// The search passes over a name that is not UTF-8 without a word, so each folder on its way is looked at here.
fn check_all_named(pattern: &Path, options: glob::MatchOptions) -> Result<()> {
    for part in pattern.ancestors() {
        let name = part.file_name().unwrap_or_default().to_string_lossy();
        let Ok(wanted) = glob::Pattern::new(&name) else { continue };
        let parent = part.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let folders = glob::glob_with(&parent.to_string_lossy(), options).into_iter().flatten().flatten();
        for entry in folders.filter(|_| is_in(&name)).filter_map(|folder| folder.read_dir().ok()).flatten().flatten() {
            let found = entry.file_name();
            require!(
                found.to_str().is_some()
                    || is_hidden(&entry.path())
                    || !wanted.matches_with(&found.to_string_lossy(), options),
                "{:?} matches this, but its name is not UTF-8, so no table could name it; rename it",
                entry.path()
            );
        }
    }
    Ok(())
}

/// With `/` on every system, so that a scan's rows are the same on each.
pub fn portable(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The path that leads from a folder to a file. It is absolute only if no other does, as between two drives.
pub fn seen_from(folder: &Path, file: &Path) -> String {
    // `..` goes up from where a link leads, so the links among the folders are followed first.
    let real = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
    let between = || pathdiff::diff_paths(real(file.parent()?)?, real(folder)?);
    let relative = between().zip(file.file_name()).map(|(between, name)| between.join(name));
    let relative = relative.filter(|path| path.is_relative() && folder.join(path).exists());
    portable(&relative.unwrap_or_else(|| std::path::absolute(file).unwrap_or(file.into())))
}
