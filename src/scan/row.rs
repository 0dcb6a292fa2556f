//! What comes of one case. It goes the way that `design` and `tune` take.

use super::cases::Scan;
use super::data_files::digest_of;
use crate::cfrit::Phases;
use crate::crypto::Group;
use crate::design::{Envelope, Margin};
use crate::error::{Error, Result};
use crate::experiment::Request;
use crate::review::Review;
use crate::store::{CaseOutcome, JobHeader, Real, ScanRow, Times, TriedPair};
use crate::sweep::{Engine, EnvelopePlan, Grid, Plan};

impl Scan {
    /// One that fails has a row too, unless the fault is the program's.
    pub fn run_case(&self, case: usize) -> Result<ScanRow> {
        let files = self.data_files(case);
        let files_sha256 = digest_of(&files);
        let mut review = Review::default();
        let outcome = match self.run(case, &mut review) {
            Err(error @ Error::Internal(_)) => return Err(error),
            outcome => outcome.map_err(|error| error.to_string()),
        };
        if digest_of(&files) != files_sha256 {
            let label = self.label(case);
            return Err(Error::Failed(format!("the data of {label} changed while it ran; run the same command again")));
        }
        Ok(ScanRow { case, labels: self.labels(case), files_sha256, review, outcome })
    }

    /// Refuses a case for what is wrong with its values, with no data read.
    pub fn checked(&self, case: usize) -> Result<Request> {
        let request = self.request(case).and_then(|request| request.check().map(|()| request));
        request.map_err(|error| error.at(self.label(case)))
    }

    /// The review is handed out as soon as there is one, since a later step may fail.
    fn run(&self, case: usize, review: &mut Review) -> Result<CaseOutcome> {
        let request = self.request(case)?;
        let experiment = request.load()?;
        *review = experiment.review.clone();
        if request.settings().is_strict {
            review.refuse_doubts_in_full()?;
        }
        let problem = &experiment.problem;
        let plan = request.plan(&experiment, &());
        let setup = plan.setup;
        let certified = plan.certified();
        let needed = certified.kappa()?;
        let group = request.settings().group.map_or(needed.into(), Group::from);
        if group.kappa() < needed {
            return Err(Error::Failed(format!(
                "the terms need κ = {needed}, and the group has only {}",
                group.kappa()
            )));
        }
        let phases = Phases::default();
        let point = plan.run(group, &certified.gamma, &phases, &())?;
        let paper = plan.try_pair(plan.theoretical(), &())?;
        let envelope = request.envelope_plan(&experiment, &setup).map(|envelope| run_envelope(&plan, &envelope));
        Ok(CaseOutcome {
            tolerance: setup.tolerance,
            scheme: setup.scheme,
            circuit: setup.circuit_in_use(),
            is_scale_automatic: setup.is_scale_automatic(),
            size: problem.size(),
            samples: problem.samples(),
            norms: problem.norms.clone(),
            fingerprint: problem.fingerprint(),
            run: TriedPair::new(point.pair(), setup.data_scale, Some(&point)),
            gain: point.gain.iter().copied().map(Real).collect(),
            paper: TriedPair::new(paper.pair(), setup.data_scale, paper.point.as_ref()),
            envelope: envelope.transpose()?,
            own_envelope: Envelope::around(problem, Margin::NONE).ok(),
            sizes: JobHeader::new(&plan, group)?.file_sizes()?,
            times: if setup.engine == Engine::Encrypted { times_of(&phases) } else { Times::default() },
            is_secret: Some(setup.scheme.is_secret_in(group)),
        })
    }

    /// Wall-clock seconds for these cases, from the first, the middle and the last. `None` if all three fail.
    pub fn estimate_seconds(&self, cases: &[usize]) -> Option<f64> {
        let mut tried: Vec<_> =
            [cases.first(), cases.get(cases.len() / 2), cases.last()].into_iter().flatten().collect();
        tried.dedup();
        let seconds: Vec<_> = tried.into_iter().filter_map(|&case| self.estimate_case(case).ok()).collect();
        (!seconds.is_empty()).then(|| seconds.iter().sum::<f64>() / seconds.len() as f64 * cases.len() as f64)
    }

    fn estimate_case(&self, case: usize) -> Result<f64> {
        let start = std::time::Instant::now();
        let request = self.request(case)?;
        let experiment = request.load()?;
        let plan = request.plan(&experiment, &());
        let pair = plan.certified();
        let group = request.settings().group.map(Group::from);
        let of_envelope =
            request.envelope_plan(&experiment, &plan.setup).and_then(|envelope| envelope.pair().kappa().ok());
        let mut seconds = start.elapsed().as_secs_f64() / rayon::current_num_threads() as f64;
        for kappa in [Some(group.map_or(pair.kappa()?, Group::kappa)), of_envelope].into_iter().flatten() {
            seconds += plan.estimate_seconds(&Grid::new(vec![kappa], vec![pair.gamma.clone()]), &[0])?;
        }
        Ok(seconds)
    }
}

fn times_of(phases: &Phases) -> Times {
    let client = phases.seconds_of_client();
    let server = phases.seconds_of_server();
    Times { seconds: Some(client + server), client_seconds: Some(client), server_seconds: Some(server) }
}

/// By the case's own engine.
fn run_envelope(plan: &Plan, envelope: &EnvelopePlan) -> Result<TriedPair> {
    let pair = envelope.pair();
    let at_its_scale = Plan::new(plan.problem, envelope.setup);
    let point = pair.kappa().ok().map(|kappa| at_its_scale.run(kappa.into(), &pair.gamma, &Phases::default(), &()));
    Ok(TriedPair::new(pair, envelope.setup.data_scale, point.transpose()?.as_ref()))
}
