//! The three measures of a record, and the doubts that they raise.

use super::{Doubt, Evidence, Figures, KnownPlant, misfit, prediction, spread};

pub fn judge(evidence: &Evidence) -> (Figures, Vec<Doubt>) {
    let gain = evidence.problem.frit_gain();
    let residual = evidence.problem.residual(&gain);
    let wanted = evidence.wanted();

    let misfit = misfit::measure(evidence, &residual);
    let spread = spread::measure(evidence, &residual, &wanted);
    let prediction = prediction::measure(evidence, &gain, &wanted);
    let figures = Figures {
        misfit: evidence.problem.misfit(),
        smoothed_misfit: misfit.value,
        spread: spread.value,
        predicted_error: prediction.value,
        ..Figures::default()
    };
    // On the true plant the predicted error is no estimate, and the other two have nothing to add to a small one.
    if matches!(evidence.plant, KnownPlant::Given(_)) && prediction.doubt.is_none() {
        return (figures, Vec::new());
    }
    (figures, [misfit.doubt, spread.doubt, prediction.doubt].into_iter().flatten().collect())
}
