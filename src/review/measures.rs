//! The measures of a gain, each with its name, its limit and its meaning.

use super::{DoubtKind, Review, misfit, missing_states, prediction, residual, spread};

#[derive(Clone, Copy)]
pub struct Measure {
    pub name: &'static str,
    pub value: f64,
    /// Above this it draws a warning.
    pub limit: f64,
    pub meaning: &'static str,
}

impl Measure {
    pub fn is_good(&self) -> bool {
        self.value <= self.limit
    }
}

/// Those that are known and have a limit. The wider fit's error is among them only where it is a doubt.
pub fn measures(review: &Review) -> Vec<Measure> {
    let figures = &review.figures;
    let known = |name, value: Option<f64>, limit, meaning| Some(Measure { name, value: value?, limit, meaning });
    let all = [
        known(
            "smoothed misfit",
            figures.smoothed_misfit,
            misfit::LIMIT,
            "how far the data stay from the reference model, noise aside",
        ),
        known("spread", figures.spread, spread::LIMIT, "how much the gain depends on which part of the record is used"),
        known(
            "predicted error",
            figures.predicted_error,
            prediction::LIMIT,
            "how far the tuned response is from the wanted one",
        ),
        known(
            "wider fit's error",
            figures.wider_error.filter(|&error| error > missing_states::LIMIT && review.has(DoubtKind::MissingStates)),
            missing_states::LIMIT,
            "the same on a wider fit, which sees what the states leave out",
        ),
        known(
            "residual",
            figures.relative_residual,
            residual::LIMIT,
            "‖E + W·F*ᵀ‖ / ‖E‖: the share of E that the gain leaves",
        ),
    ];
    all.into_iter().flatten().collect()
}
