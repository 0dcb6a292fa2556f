//! The verdict on F*, and the measures behind it, as the reports say them.

use super::wording::{rounded, vector};
use crate::cli::flags::Detail;
use crate::error::Error;
use crate::review::{DoubtKind, Figures, Measure, Review, Verdict, dead_time, measures, percent};

type Line = (&'static str, String);

/// What every report begins with: the word, what it means, and the margins.
pub fn verdict(review: &Review) -> Line {
    let margins = margins(&review.figures).map(|margins| format!(" ({margins})")).unwrap_or_default();
    ("verdict", format!("{}: {}{margins}", review.verdict, meaning(review)))
}

/// The error of a command that gives no unsafe gain.
pub fn refusal(review: &Review) -> Error {
    Error::Failed(format!(
        "the verdict is unsafe: {}. So no gain is given; act on the warnings, or take it all the same with \
         --allow-doubts",
        meaning(review)
    ))
}

fn meaning(review: &Review) -> &'static str {
    match review.verdict {
        Verdict::Good => "the loop will respond as asked",
        Verdict::Safe => "the loop is robust, but will not respond as asked",
        Verdict::Unsafe if review.has(DoubtKind::Unstable) => "the loop is unstable",
        Verdict::Unsafe if review.has(DoubtKind::Fragile) => "the loop is too near to instability",
        Verdict::Unsafe => "a warning leaves it open whether the loop is sound",
        Verdict::Unchecked if review.figures.relative_residual.is_some() => {
            "E and W hold no loop, so nothing shows that this gain is stable"
        }
        Verdict::Unchecked => "the release that stored this gain did not check its margins",
    }
}

/// An unstable loop has none.
fn margins(figures: &Figures) -> Option<String> {
    let peak = figures.sensitivity_peak.filter(|peak| peak.is_finite())?;
    let mut parts = vec![format!("sensitivity peak {}", rounded(peak, 3))];
    parts.push(match figures.gain_margin? {
        f64::INFINITY => "gain margin unbounded".into(),
        factor => format!("gain margin {}", rounded(factor, 2)),
    });
    parts.push(match figures.phase_margin? {
        f64::INFINITY => "phase margin unbounded".into(),
        degrees => format!("phase margin {degrees:.0}°"),
    });
    parts.extend(figures.dead_time.map(dead_time));
    Some(parts.join(", "))
}

/// F*, with the measures that must be shown beside it.
pub fn of_gain(gain: &[f64], review: &Review, detail: Detail) -> Vec<Line> {
    let warning = if review.verdict == Verdict::Unsafe { "; do NOT use it" } else { "" };
    [vec![("F*", vector(gain) + warning)], lines(review, detail)].concat()
}

/// A measure is shown only if it is not good, or if all is asked for.
pub fn lines(review: &Review, detail: Detail) -> Vec<Line> {
    let mut lines = Vec::new();
    for measure @ Measure { name, value, limit, meaning } in measures(review) {
        if detail == Detail::Full || !measure.is_good() {
            lines.push((name, format!("{} ({meaning}; good under {})", percent(value), percent(limit))));
        }
    }
    if detail == Detail::Full {
        lines.push((
            "misfit",
            match review.figures.misfit {
                Some(misfit) => {
                    format!("{} (‖E + W·F*ᵀ‖ / ‖x‖, with the noise and in the states' own units)", percent(misfit))
                }
                None => "not known, as E and W do not hold x".into(),
            },
        ));
    }
    if review.verdict == Verdict::Unsafe || detail == Detail::Full {
        lines.push(("", "\"Certified\" is about the encryption, not the data: it bounds the distance from F*.".into()));
    }
    lines
}
