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

use crate::error::{Result, require};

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
                display.caption.note(&plain);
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
    is_sentence || line.starts_with("dt = ") || (line.starts_with(">>") && !line.contains('='))
}

impl Caption {
    fn note(&mut self, line: &str) {
        if line.contains("continuous-time") || line.contains("discrete-time") {
            self.is_continuous = Some(line.contains("continuous-time"));
        }
        let value = ["sample time:", "sampling time:", "dt ="].iter().find_map(|label| line.strip_prefix(label));
        let mut words = value.unwrap_or("").split_whitespace();
        let number =
            words.next().and_then(|word| word.parse().ok()).filter(|&period: &f64| period > 0.0 && period.is_finite());
        if number.is_some() && matches!(words.next(), None | Some("s" | "seconds")) {
            self.sample_time = number;
        }
    }
}
