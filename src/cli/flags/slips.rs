//! Command lines that are mistyped in a way that clap would word badly, or take for something else.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::error::{Error, Result, input};

const FLAGS_WITH_LISTS: [&str; 5] = ["--kappa", "--gamma", "--gamma-log", "--vary", "--format"];

/// Refuses `--kappa 128 192` and `desing`, in which a word would be taken for a sweep file that is not there.
pub fn check(arguments: &[OsString], program: &Command) -> Result<()> {
    let words: Vec<_> = arguments.iter().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if let Some(first) = words.first()
        && let Some(meant) = command_like(first, program)
    {
        return Err(input!("there is no command or file {first:?}; did you mean {meant}?"));
    }
    (0..words.len()).find_map(|at| list_with_spaces(&words[at..])).map_or(Ok(()), Err)
}

/// To clap, any second word beside a sweep's flags or file is a subcommand in the wrong place.
pub fn explain(error: &clap::Error, arguments: &[OsString], program: &Command) -> Option<Error> {
    let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand) else { return None };
    if error.kind() != ErrorKind::ArgumentConflict {
        return None;
    }
    let first = arguments.get(1)?.to_string_lossy();
    let meant = program.find_subcommand(word).map(|_| word.clone()).or_else(|| command_like(word, program));
    Some(match meant {
        Some(command) => input!("a command comes first; did you mean cfrit-sweep {command} …?"),
        None if is_bare_word(&first) => input!(
            "there is no command or file {first:?}; did you mean cfrit-sweep {word}? A sweep needs no command, and \
             --help lists the others"
        ),
        None => input!("a sweep takes one file, and {word:?} would be another; did you mean scan, plot or merge?"),
    })
}

/// Neither a flag, nor a file that is there, nor the name of one.
fn is_bare_word(word: &str) -> bool {
    !word.starts_with('-') && !word.contains(['.', '/', '\\']) && !Path::new(word).is_file()
}

/// The command that clap would suggest for a word, if no sweep file could stand in its place.
fn command_like(word: &str, program: &Command) -> Option<String> {
    if !is_bare_word(word) {
        return None;
    }
    // Otherwise `run` would be taken for `tune`.
    let starts_alike = |command: &&Command| word.to_lowercase().starts_with(&command.get_name()[..1]);
    let commands = program.get_subcommands().filter(starts_alike).cloned();
    let error = Command::new("").no_binary_name(true).subcommands(commands).try_get_matches_from([word]).err()?;
    match error.get(ContextKind::SuggestedSubcommand)? {
        ContextValue::Strings(likeliest_last) => likeliest_last.last().cloned(),
        _ => None,
    }
}

/// An error if these words begin with a flag, its value, and further values.
fn list_with_spaces(words: &[String]) -> Option<Error> {
    let (flag, value, rest) = match words[0].split_once('=') {
        Some((flag, value)) => (flag, value, &words[1..]),
        None => (words[0].as_str(), words.get(1)?.as_str(), &words[2..]),
    };
    if !FLAGS_WITH_LISTS.contains(&flag) {
        return None;
    }
    let is_numeric = |word: &str| word.chars().all(|c| c.is_ascii_digit() || "+-.,:eE".contains(c)) && word != "--";
    let takes_words = flag == "--format" || (flag == "--vary" && value.ends_with(char::is_alphabetic));
    let is_value =
        |word: &&str| (is_numeric(word) && !Path::new(word).is_file()) || (takes_words && is_bare_word(word));
    let more: Vec<_> = rest.iter().map(String::as_str).take_while(is_value).collect();
    let stray = more.first()?;
    let items = std::iter::once(value).chain(more.iter().copied()).map(|item| item.trim_matches(','));
    let items: Vec<_> = items.filter(|item| !item.is_empty()).collect();
    let is_range = more.iter().chain([&value]).any(|word| word.starts_with("..") || word.ends_with(".."));
    let joined = match flag {
        _ if is_range => items.concat(),
        "--gamma-log" => format!("{}..{}", items.first()?, items.last()?),
        _ => items.join(","),
    };
    Some(input!("{stray:?} stands alone, since a space ends the value of {flag}; did you mean {flag} {joined}?"))
}
