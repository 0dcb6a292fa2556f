//! What comes of one case. It goes the way that `design` and `tune` take.

use super::cases::{Scan, for_each};
use crate::cfrit::{Phase, Phases};
use crate::control::{Norms, Size};
use crate::design::{Envelope, Margin};
use crate::error::{Error, Result};
use crate::review::Review;
use crate::store::{FileSizes, Ticket};
use crate::sweep::{Choice, Engine, Grid, Guarantee, Point, Setup};

pub struct Row {
    pub case: usize,
    pub review: Review,
    /// Or why the case failed.
    pub outcome: std::result::Result<Outcome, String>,
}

pub struct Outcome {
    /// With its data scale settled.
    pub setup: Setup,
    pub is_scale_auto: bool,
    pub size: Size,
    pub samples: usize,
    pub norms: Norms,
    pub fingerprint: String,
    pub paper: Choice,
    pub envelope: Option<Guarantee>,
    /// The least that holds this record.
    pub own_envelope: Option<Envelope>,
    /// At the certified pair.
    pub point: Point,
    pub sizes: FileSizes,
    pub seconds: f64,
}

impl Scan {
    /// Runs every case. `finished` hears of each. A case that fails keeps its row, unless the fault is the program's.
    pub fn rows(&self, finished: impl Fn() + Sync) -> Result<Vec<Row>> {
        for_each(&Vec::from_iter(0..self.count()), |&case| {
            let mut review = Review::default();
            let outcome = match self.run(case, &mut review) {
                Err(error @ Error::Internal(_)) => return Err(error),
                outcome => outcome.map_err(|error| error.to_string()),
            };
            finished();
            Ok(Row { case, review, outcome })
        })
    }

    /// The review is handed out as soon as there is one, since a later step may fail.
    fn run(&self, case: usize, review: &mut Review) -> Result<Outcome> {
        let request = self.request(case)?;
        let experiment = request.load()?;
        *review = experiment.review.clone();
        if request.is_strict {
            review.refuse_doubts_in_full()?;
        }
        let problem = &experiment.problem;
        let plan = request.plan(&experiment, &());
        let certified = plan.certified();
        let group = certified.kappa()?.into();
        let phases = Phases::default();
        let point = plan.run(group, &certified.gamma, &phases, &())?;
        Ok(Outcome {
            setup: plan.setup,
            is_scale_auto: request.is_scale_auto,
            size: problem.size(),
            samples: problem.samples(),
            norms: problem.norms.clone(),
            fingerprint: problem.fingerprint(),
            paper: plan.try_pair(plan.theoretical(), &())?,
            envelope: request.envelope_plan(&experiment).map(|envelope| envelope.guarantee()),
            own_envelope: Envelope::around(problem, Margin::NONE).ok(),
            point,
            sizes: Ticket::new(&plan, group)?.file_sizes()?,
            seconds: match plan.setup.engine {
                Engine::Encrypted => phases.seconds_encrypted(),
                Engine::Plain => phases.seconds_in(Phase::Predict),
            },
        })
    }

    /// Wall-clock seconds for the rows, from the first, the middle and the last case. `None` if all three fail.
    pub fn estimate_seconds(&self) -> Option<f64> {
        let mut tried = vec![0, self.count() / 2, self.count() - 1];
        tried.dedup();
        let seconds: Vec<_> = tried.into_iter().filter_map(|case| self.estimate_case(case).ok()).collect();
        (!seconds.is_empty()).then(|| seconds.iter().sum::<f64>() / seconds.len() as f64 * self.count() as f64)
    }

    fn estimate_case(&self, case: usize) -> Result<f64> {
        let start = std::time::Instant::now();
        let request = self.request(case)?;
        let experiment = request.load()?;
        let plan = request.plan(&experiment, &());
        let pair = plan.certified();
        let preparing = start.elapsed().as_secs_f64() / rayon::current_num_threads() as f64;
        Ok(preparing + plan.estimate_seconds(&Grid::new(vec![pair.kappa()?], vec![pair.gamma]), &[0])?)
    }
}
