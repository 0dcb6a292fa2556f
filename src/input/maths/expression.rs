//! Expressions such as `-5000/2`, `0.2/(20 s + 1)` and `z^-2/(1 - 0.6z^-1)^2`.
//!
//! A product with no sign binds tighter than a division, so `1/s(s + 1)` is `1/(s(s + 1))`.
//! Where people disagree on that, as in `1/2 s`, the expression is refused.

use super::display::Display;
use super::ratio::Ratio;
use crate::control::Pole;
use crate::error::{Result, input, require};
use crate::input::text::{excerpt, to_ascii};
use crate::keyword::keywords;

const MAX_DEPTH: usize = 64;

/// The variable of a transfer function, or where poles are given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plane {
    S,
    Z,
}

keywords!(Plane, "plane": S = "s", Z = "z");

/// A number, or arithmetic on numbers.
pub fn constant(text: &str) -> Result<f64> {
    if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
        return Ok(value);
    }
    let value = evaluate(text).ok().filter(|(_, plane)| plane.is_none()).and_then(|(ratio, _)| ratio.as_constant());
    value.ok_or_else(|| input!("{} is not a finite number", excerpt(text)))
}

/// Arithmetic on numbers and on i, which may also be written j.
pub(super) fn complex(text: &str) -> Result<Pole> {
    // The result is a ratio of polynomials in i.
    let (ratio, _) = evaluate_in(text, Variable::Imaginary)?;
    Some(ratio.at(Pole::I)).filter(|value| value.is_finite()).ok_or_else(|| input!("it is not a finite number"))
}

/// A transfer function as it was typed or pasted. One in s is still to be sampled.
#[derive(Clone)]
pub struct Function {
    pub numerator: Vec<f64>,
    pub denominator: Vec<f64>,
    /// A constant counts as being in z.
    pub plane: Plane,
    /// The sample time that was printed with it.
    pub sample_time: Option<f64>,
}

/// It may follow a name and `=`, and may be a fraction over three lines, as MATLAB, Octave and python-control print it.
pub fn transfer_function(text: &str) -> Result<Function> {
    let in_text = |error: crate::Error| error.at(excerpt(text));
    let display = Display::parse(text).map_err(in_text)?;
    let (Ratio { numerator, denominator }, plane) =
        evaluate(&display.on_one_line().map_err(in_text)?).map_err(in_text)?;
    Ok(Function { numerator, denominator, plane: plane.unwrap_or(Plane::Z), sample_time: display.caption.sample_time })
}

/// Mathematics as a paper prints it, such as `2·[z⁻¹]`, in the signs that a keyboard has: `2*(z^-1)`.
fn as_typed(text: &str) -> String {
    let mut plain = String::new();
    let mut is_in_exponent = false;
    for c in text.replace("**", "^").chars().map(to_ascii) {
        let lowered = lowered(c);
        if lowered.is_some() && !is_in_exponent {
            plain.push('^');
        }
        is_in_exponent = lowered.is_some();
        plain.push(lowered.unwrap_or(match c {
            '[' | '{' => '(',
            ']' | '}' => ')',
            '·' | '×' | '⋅' => '*',
            _ => c,
        }));
    }
    plain
}

/// The digit or the sign that a superscript stands for.
fn lowered(c: char) -> Option<char> {
    let place = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().position(|raised| raised == c)?;
    "0123456789-".chars().nth(place)
}

/// What the letters of an expression may stand for.
#[derive(Clone, Copy, PartialEq)]
enum Variable {
    OfAPlane,
    Imaginary,
}

fn evaluate(text: &str) -> Result<(Ratio, Option<Plane>)> {
    evaluate_in(text, Variable::OfAPlane)
}

fn evaluate_in(text: &str, variable: Variable) -> Result<(Ratio, Option<Plane>)> {
    let plain = as_typed(text);
    let mut parser = Parser { rest: &plain, variable, plane: None, depth: 0 };
    let ratio = parser.sum()?;
    require!(parser.peek().is_none(), "{} is out of place", excerpt(parser.rest));
    Ok((ratio, parser.plane))
}

struct Parser<'a> {
    rest: &'a str,
    variable: Variable,
    plane: Option<Plane>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(sign);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn take_bytes(&mut self, count: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        taken
    }

    fn sum(&mut self) -> Result<Ratio> {
        let mut sum = self.product()?;
        while matches!(self.peek(), Some('+' | '-')) {
            sum = sum.plus(self.product()?)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Ratio> {
        let mut product = self.factors(false)?;
        loop {
            product = match () {
                () if self.take('*') => product.times(&self.factors(false)?)?,
                () if self.take('/') => product.over(self.factors(true)?)?,
                () if self.is_at_i() => product.times(&self.factors(false)?)?,
                () => return Ok(product),
            };
        }
    }

    /// A signed run of factors with no sign between them.
    fn factors(&mut self, divides: bool) -> Result<Ratio> {
        let negative = self.signs();
        let first = self.peek();
        let mut product = self.power()?;
        let mut count = 1;
        while let Some(next) = self.peek().filter(|&c| c == '(' || c.is_alphabetic()) {
            // `1/2i` is half of i. Dividing by i instead would give the other pole of the same pair.
            if divides && self.is_at_i() {
                break;
            }
            let is_clear = first.is_some_and(|first| first.is_alphabetic() || (first == '(' && next == '('));
            require!(
                !divides || is_clear,
                "it is unclear whether {} divides or multiplies; add brackets",
                excerpt(self.rest)
            );
            product = product.times(&self.power()?)?;
            count += 1;
        }
        require!(!divides || count == 1 || self.peek() != Some('/'), "it is unclear what divides what; add brackets");
        Ok(if negative { product.negated() } else { product })
    }

    fn is_at_i(&mut self) -> bool {
        self.variable == Variable::Imaginary && matches!(self.peek(), Some('i' | 'j'))
    }

    /// Whether the signs here make a minus.
    fn signs(&mut self) -> bool {
        let mut negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            negative ^= self.take(sign) && sign == '-';
        }
        negative
    }

    fn power(&mut self) -> Result<Ratio> {
        let base = self.atom()?;
        if !self.take('^') {
            return Ok(base);
        }
        let sign = if self.signs() { -1.0 } else { 1.0 };
        base.power(sign * self.atom()?.as_constant().ok_or_else(|| input!("a power must be a number"))?)
    }

    fn atom(&mut self) -> Result<Ratio> {
        match self.peek() {
            Some('(') => {
                self.depth += 1;
                require!(
                    self.depth <= MAX_DEPTH && self.take('('),
                    "it has more than {MAX_DEPTH} brackets within one another"
                );
                let inside = self.sum()?;
                require!(self.take(')'), "a bracket is not closed before {}", excerpt(self.rest));
                self.depth -= 1;
                Ok(inside)
            }
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.word(),
            _ => Err(input!("a number, s, z or a bracket should stand before {}", excerpt(self.rest))),
        }
    }

    fn number(&mut self) -> Result<Ratio> {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mantissa = digits(self.rest);
        let exponent =
            self.rest[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        let end = exponent
            .filter(|rest| digits(rest) > 0)
            .map_or(mantissa, |rest| self.rest.len() - rest.len() + digits(rest));
        let number = self.take_bytes(end);
        Ratio::constant(number.parse().map_err(|_| input!("{} is not a number", excerpt(number)))?)
    }

    fn word(&mut self) -> Result<Ratio> {
        if self.is_at_i() {
            self.take_bytes(if self.rest.starts_with("im") { 2 } else { 1 });
            // Textbooks write j3 for 3j.
            let is_before_number = self.rest.starts_with(|c: char| c.is_ascii_digit());
            return if is_before_number { self.number()?.times(&Ratio::variable()) } else { Ok(Ratio::variable()) };
        }
        let letters = self.rest.find(|c: char| !c.is_alphabetic()).unwrap_or(self.rest.len());
        let word = self.take_bytes(if ["pii", "pij"].contains(&&self.rest[..letters]) { 2 } else { letters });
        match (word, word.parse()) {
            (_, Ok(plane)) if self.variable == Variable::OfAPlane => {
                require!(*self.plane.get_or_insert(plane) == plane, "it has both s and z");
                Ok(Ratio::variable())
            }
            ("pi" | "π", _) => Ratio::constant(std::f64::consts::PI),
            ("sqrt", _) if self.peek() == Some('(') => self.atom()?.power(0.5),
            ("i" | "j" | "im", _) => Err(input!(
                "it has complex factors, as a display of zeros and poles does; print it as a ratio of polynomials, with tf"
            )),
            ("e" | "exp", _) => {
                Err(input!("a delay cannot be written in s; write the model in z, where z^-k delays by k samples"))
            }
            _ => {
                Err(input!("{} is unknown; write numbers in place of names, and s or z as the variable", excerpt(word)))
            }
        }
    }
}
