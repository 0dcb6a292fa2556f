//! The files that a name with `*` or `?` stands for.

use std::path::{Path, PathBuf};

use crate::error::{Result, input, require};

pub fn is_in(name: &str) -> bool {
    name.contains(['*', '?'])
}

/// In sorted order, and at least one. A relative pattern starts from `folder`, whose own name is no pattern.
pub fn files(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    // Brackets are common in names, and are no wildcards on Windows.
    let escaped: String =
        pattern.chars().map(|c| if matches!(c, '[' | ']') { format!("[{c}]") } else { c.into() }).collect();
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(escaped);
    let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
    let found =
        glob::glob_with(&whole.to_string_lossy(), options).map_err(|error| input!("{pattern}: {}", error.msg))?;
    let mut paths: Vec<_> =
        found.collect::<std::result::Result<_, _>>().map_err(|error| input!("{pattern}: {error}"))?;
    // As in a shell, only a pattern that starts with a dot finds a hidden file, such as the ._run.csv that macOS leaves.
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    paths.retain(|path| !path.is_dir() && (is_hidden(Path::new(pattern)) || !is_hidden(path)));
    paths.sort();
    require!(!paths.is_empty(), "{pattern}: no file matches this");
    Ok(paths)
}
