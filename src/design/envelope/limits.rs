//! The limits of an envelope, and the test that some problem can meet them.

use serde::{Deserialize, Serialize};

use crate::control::{Norms, Size, check_order, check_samples};
use crate::error::{Error, Result, input};
use crate::exact::Dyadic;

/// Limits on the norms of a problem, in the data's own units. The names are the keys of an `[envelope]` table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// No value of E is larger in magnitude.
    pub e_max: f64,
    /// No value of W is.
    pub w_max: f64,
    /// No eigenvalue of Ψ = WᵀW is smaller.
    pub lambda_min: f64,
    /// None is larger.
    pub lambda_max: f64,
    /// ‖F*‖₂ is no larger. The other limits imply one, but a known one saves bits.
    pub gain_max: Option<f64>,
}

/// All the problems of one order that have at most so many rows and are within the limits.
///
/// ```
/// use cfrit_sweep::{Envelope, Limits, Setup};
///
/// // The norms that the paper prints, and one more.
/// let limits = Limits { e_max: 0.2398, w_max: 0.555, lambda_min: 0.0258, lambda_max: 8.27, gain_max: None };
/// let forecast = Setup::default().forecast(&Envelope::new(4, 200, limits)?);
/// assert_eq!((forecast.paper.kappa, forecast.envelope.kappa), (280, 281));
/// # Ok::<(), cfrit_sweep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(try_from = "Stored")]
pub struct Envelope {
    #[serde(flatten)]
    limits: Limits,
    order: usize,
    rows: usize,
}

/// An envelope that is still to be checked.
#[derive(Deserialize)]
struct Stored {
    #[serde(flatten)]
    limits: Limits,
    order: usize,
    rows: usize,
}

impl TryFrom<Stored> for Envelope {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(stored.order, stored.rows, stored.limits)
    }
}

impl Envelope {
    /// `rows` are those of E and W: n·N for N samples. Limits that no problem can meet are refused.
    pub fn new(order: usize, rows: usize, limits: Limits) -> Result<Self> {
        Self::checked(Size { order, rows }, limits, |key, error| error.at(key))
    }

    /// `blame` adds to an error which key it is about.
    pub(crate) fn checked(size: Size, limits: Limits, blame: impl Fn(&str, Error) -> Error) -> Result<Self> {
        let Size { order, rows } = size;
        let Limits { e_max, w_max, lambda_min, lambda_max, gain_max } = limits;
        let named = [("e_max", e_max), ("w_max", w_max), ("lambda_min", lambda_min), ("lambda_max", lambda_max)];
        for (key, limit) in named.into_iter().chain(gain_max.map(|limit| ("gain_max", limit))) {
            if !(limit > 0.0 && limit.is_finite()) {
                return Err(blame(key, input!("it must be a positive number, not {limit}")));
            }
        }
        if lambda_min > lambda_max {
            return Err(blame("lambda_min", input!("{lambda_min:?} is above lambda_max, {lambda_max:?}")));
        }
        check_order(order).map_err(|error| blame("order", error))?;
        check_samples(size.samples()).map_err(|error| blame("rows", error))?;
        if rows < order {
            return Err(blame("rows", input!("with {rows} rows, a problem of order {order} has a singular Ψ")));
        }
        // No eigenvalue of Ψ is below all of its diagonal.
        if Dyadic::from(lambda_min).exceeds(&(&Dyadic::whole(rows) * &Dyadic::from(w_max).squared())) {
            let most = rows as f64 * w_max * w_max;
            let cause = input!("{lambda_min:?} is out of reach: {rows} rows within w_max give at most {most:.3e}");
            return Err(blame("lambda_min", cause));
        }
        Ok(Self { limits, order, rows })
    }

    /// n.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The most rows that E and W may have.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The limits on the norms.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub(crate) fn size(&self) -> Size {
        Size { order: self.order, rows: self.rows }
    }

    /// The limits, as the paper's recipe takes them.
    pub(crate) fn norms(&self) -> Norms {
        let Limits { e_max, w_max, lambda_min, lambda_max, .. } = self.limits;
        Norms { e_max, w_max, lambda_min, condition: lambda_max / lambda_min }
    }

    /// The least envelope that holds both, which have one order. With no limit on the gain in one, it has none.
    pub(crate) fn joined(self, other: Self) -> Self {
        let [a, b] = [self.limits, other.limits];
        let limits = Limits {
            e_max: a.e_max.max(b.e_max),
            w_max: a.w_max.max(b.w_max),
            lambda_min: a.lambda_min.min(b.lambda_min),
            lambda_max: a.lambda_max.max(b.lambda_max),
            gain_max: a.gain_max.zip(b.gain_max).map(|(a, b)| a.max(b)),
        };
        Self { limits, order: self.order, rows: self.rows.max(other.rows) }
    }

    /// f: the given limit on ‖F*‖₂, or √R·e/√λ if that is smaller.
    pub(super) fn largest_gain(&self) -> Dyadic {
        let Limits { e_max, lambda_min, gain_max, .. } = self.limits;
        let root = (&Dyadic::whole(self.rows) * &Dyadic::from(lambda_min).reciprocal_above()).root_above();
        let implied = (&root * &e_max.into()).rounded_outwards();
        gain_max.map(Dyadic::from).into_iter().fold(implied, Dyadic::min)
    }

    /// The table to paste into a sweep file.
    pub(crate) fn table(&self) -> String {
        let Limits { e_max, w_max, lambda_min, lambda_max, gain_max } = self.limits;
        let mut lines = vec!["[envelope]".to_owned(), format!("order = {}", self.order)];
        lines.push(match self.size().odd_rows() {
            Some(rows) => format!("rows = {rows}"),
            None => format!("samples = {}", self.size().samples()),
        });
        lines.push(format!("e_max = {e_max:?}\nw_max = {w_max:?}"));
        lines.push(format!("lambda_min = {lambda_min:?}\nlambda_max = {lambda_max:?}"));
        lines.extend(gain_max.map(|limit| format!("gain_max = {limit:?}")));
        lines.join("\n")
    }
}
