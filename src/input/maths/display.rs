//! The lines that MATLAB, Octave and python-control print around a model.
//!
//! ```text
//! H =
//!     0.1
//!   -------
//!   z - 0.8
//! Sample time: 0.1 seconds
//! Discrete-time transfer function.
//! ```

use crate::error::{Result, input, require};
use crate::input::text::excerpt;
use crate::input::time_units::seconds_in;

/// A line that starts with a word and has one of these is prose. None of them can stand in a model.
const PROSE: [&str; 9] =
    ["time", "function", "model", "properties", "input", "output", "transferfunction", "statespace", "states"];

/// What the prose says of the model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Caption {
    pub is_continuous: Option<bool>,
    pub sample_time: Option<f64>,
}

pub(super) struct Display<'a> {
    /// Those that hold the model.
    pub lines: Vec<&'a str>,
    pub caption: Caption,
}

impl<'a> Display<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut display = Self { lines: Vec::new(), caption: Caption::default() };
        for line in text.lines() {
            let plain = line.split(['%', '#']).next().unwrap_or("").trim().to_lowercase();
            require!(
                !plain.contains("delay"),
                "it has a delay that is printed apart; write the model in z, where z^-k delays by k samples"
            );
            if is_prose(&plain) {
                display.caption.note(&plain)?;
            } else {
                display.lines.push(line);
            }
        }
        Ok(display)
    }

    /// The expression with no name before it, and with a fraction's bar as a slash.
    pub fn on_one_line(&self) -> Result<String> {
        let is_bar =
            |line: &&str| line.contains("---") || (line.contains('-') && line.trim().bytes().all(|byte| byte == b'-'));
        let unnamed = |text: &str| text.rsplit(['=', ':']).next().unwrap_or("").trim().trim_end_matches(';').to_owned();
        let Some(at) = self.lines.iter().position(is_bar) else {
            let text = self.lines.join("\n");
            return Ok(text.split_once('=').map_or(&*text, |(_, body)| body).trim().trim_end_matches(';').into());
        };
        require!(!self.lines[at + 1..].iter().any(is_bar), "it has several fractions; give one for each state");
        // A name or a factor may stand before the bar, as in `y1: ----` and `z^(-2) * ----`.
        let before_bar = self.lines[at].trim_end().trim_end_matches('-');
        require!(!before_bar.contains("---"), "something stands after the bar of the fraction; write it on one line");
        let numerator = unnamed(&self.lines[..at].join(" "));
        Ok(format!(
            "{}(({numerator})/({}))",
            unnamed(before_bar),
            self.lines[at + 1..].join(" ").trim().trim_end_matches(';')
        ))
    }
}

fn is_prose(line: &str) -> bool {
    let has_word = line
        .split(|c: char| !c.is_alphabetic())
        .any(|word| PROSE.contains(&word.trim_end_matches('s')) || PROSE.contains(&word));
    let is_sentence = line.starts_with(|c: char| c.is_alphabetic() || c == '<') && has_word && !line.contains('=');
    // Julia's `2×2 Matrix{Float64}:`.
    let is_type = line.contains('{') && line.ends_with(':');
    is_sentence || is_type || printed_period(line).is_some() || (line.starts_with(">>") && !line.contains('='))
}

/// What follows the words for the sample time.
fn printed_period(line: &str) -> Option<&str> {
    let after_words = ["sample time", "sampling time", "sample period", "sampling period"]
        .iter()
        .find_map(|words| Some(line.split_once(words)?.1));
    let after_symbol =
        ["dt", "ts"].iter().find_map(|symbol| line.strip_prefix(symbol)?.trim_start().strip_prefix(['=', ':']));
    after_words.or(after_symbol.filter(|value| !value.contains(['/', 'z']) && !value.trim().is_empty()))
}

impl Caption {
    fn note(&mut self, line: &str) -> Result<()> {
        if line.contains("continuous-time") || line.contains("discrete-time") {
            self.is_continuous = Some(line.contains("continuous-time"));
        }
        // With no digit it is "unspecified" or the like.
        let Some(value) = printed_period(line).filter(|value| value.contains(|c: char| c.is_ascii_digit())) else {
            return Ok(());
        };
        let value = value.trim_start_matches([' ', ':', '=']).trim_end_matches([' ', ';', ',', '.', ')']);
        let number = value.trim_end_matches(|c: char| !c.is_ascii_digit());
        let unit = value[number.len()..].trim_matches([' ', '(']);
        let unit = if unit.is_empty() { Some(1.0) } else { seconds_in(unit) };
        let period = number.parse::<f64>().ok().zip(unit).map(|(number, unit)| number * unit);
        let period = period.filter(|period| period.is_finite()).ok_or_else(|| {
            input!("the sample time in {} cannot be read; write it as \"Sample time: 0.1 seconds\"", excerpt(line))
        })?;
        // MATLAB has -1 for one that is not given, and 0 for continuous time.
        self.sample_time = Some(period).filter(|&period| period > 0.0);
        Ok(())
    }
}
