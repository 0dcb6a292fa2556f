//! What a shell does with the words of a command: its quoting, and its wildcards.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::input::wildcard;

/// A word of a command that is shown for the user to run. This system's shell reads it as this text.
pub fn word(text: &str) -> String {
    if cfg!(windows) { for_cmd(text) } else { for_sh(text) }
}

/// The same for a path, which must not pass for a flag.
pub fn path(path: &Path) -> String {
    let is_like_a_flag = path.to_string_lossy().starts_with('-');
    word(&if is_like_a_flag { Path::new(".").join(path) } else { path.into() }.to_string_lossy())
}

/// No argument holds a zero byte, which is all that cannot be quoted.
fn for_sh(text: &str) -> String {
    shlex::try_quote(text).unwrap_or_default().into()
}

/// cmd knows only double quotes, and expands %NAME% even inside them. So each % stands between two quoted parts, where it
/// names no variable. The program then splits the line by the rules of Microsoft's C library: a quote is doubled, and so
/// is each backslash that comes before one.
fn for_cmd(text: &str) -> String {
    if !text.is_empty()
        && !text.starts_with('=')
        && text.chars().all(|c| c.is_alphanumeric() || r"-_./\:+=".contains(c))
    {
        return text.into();
    }
    let mut quoted = String::from('"');
    let mut backslashes = 0;
    for c in text.chars() {
        match c {
            '"' => quoted += &format!("{}\"\"", "\\".repeat(backslashes)),
            '%' => quoted += &format!("{}\"%\"", "\\".repeat(backslashes)),
            // A line break would end the command.
            '\n' | '\r' => quoted.push(' '),
            c => quoted.push(c),
        }
        backslashes = if c == '\\' { backslashes + 1 } else { 0 };
    }
    format!("{quoted}{}\"", "\\".repeat(backslashes))
}

/// Expands `*` and `?`, as cmd and PowerShell leave that to the program. A file of the very name is taken as it is.
pub fn expand_wildcards(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut expanded = Vec::new();
    for path in paths {
        match path.to_str().filter(|text| wildcard::is_in(text) && !path.exists()) {
            Some(pattern) => expanded.extend(wildcard::files(Path::new(""), pattern)?),
            None => expanded.push(path.clone()),
        }
    }
    Ok(expanded)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_quoted_as_cmd_needs() {
        let cases = [
            (r"results\rig.csv", r"results\rig.csv"),
            ("it's mine & yours", "\"it's mine & yours\""),
            (r"C:\my runs\", r#""C:\my runs\\""#),
            (r#"5" \"a"#, r#""5"" \\""a""#),
            ("%PATH%", r#"""%"PATH"%"""#),
            ("", "\"\""),
        ];
        for (text, quoted) in cases {
            assert_eq!(for_cmd(text), quoted);
        }
    }
}
