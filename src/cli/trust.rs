//! How far F* can be trusted, as the reports say it: in one line if all is well.

use super::flags::Detail;
use super::wording::vector;
use crate::review::{Measure, Review, measures, percent};

type Line = (&'static str, String);

/// F*, with what must be said wherever it is shown.
pub fn of_gain(gain: &[f64], review: &Review, detail: Detail) -> Vec<Line> {
    [vec![("F*", vector(gain))], lines(review, detail)].concat()
}

/// A measure is explained only if it is not good, or if all is asked for.
pub fn lines(review: &Review, detail: Detail) -> Vec<Line> {
    let is_plain = |measure: &Measure| measure.is_good() && detail == Detail::Brief;
    let (plain, to_explain): (Vec<_>, Vec<_>) = measures(review).into_iter().partition(is_plain);
    let is_in_doubt = review.doubts_the_gain();
    let mut lines = Vec::new();
    if !plain.is_empty() {
        let values: Vec<_> =
            plain.iter().map(|measure| format!("{} {}", measure.name, percent(measure.value))).collect();
        let verdict = match (is_in_doubt, to_explain.is_empty()) {
            (true, _) if review.misses_states() => "IN DOUBT, a wider fit objects; on the states' own fit, ",
            (true, _) => "IN DOUBT, see the warnings; ",
            (false, true) => "good: ",
            (false, false) => "",
        };
        lines.push(("trust in F*", format!("{verdict}{}", values.join(", "))));
    }
    for Measure { name, value, limit, meaning } in to_explain {
        lines.push((name, format!("{} ({meaning}; good under {})", percent(value), percent(limit))));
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
    if is_in_doubt || detail == Detail::Full {
        lines.push(("", "\"Certified\" is about the encryption, not the data: it bounds the distance from F*.".into()));
    }
    lines
}
