//! The search over dead times, for process models of one form.

use std::collections::BTreeMap;

use super::form::{Exponents, Form};
use super::output_error::{Candidate, OutputError};
use crate::control::inner;

/// The longest dead time, as a share of the window.
const LONGEST: f64 = 0.25;

pub(super) struct Search<'a> {
    data: &'a OutputError,
    form: Form,
    /// The best model of each dead time. It is never empty.
    tried: BTreeMap<usize, Candidate>,
}

impl<'a> Search<'a> {
    /// Each dead time is a quarter longer than the last, and starts from that one's poles.
    pub fn over_all(data: &'a OutputError, form: Form) -> Self {
        let mut search = Self { data, form, tried: BTreeMap::new() };
        let longest = search.longest();
        let dead_times = std::iter::successors(Some(0), |last: &usize| Some(last + (last / 4).max(1)));
        let mut poles = Exponents::default();
        for (step, dead_time) in dead_times.take_while(|&dead_time| dead_time <= longest).enumerate() {
            if step % 4 == 0 {
                poles = search.best_start(dead_time, poles);
            }
            poles = search.add(dead_time, poles).exponents;
        }
        // Under an input as brisk as white noise, a long dead time can hide between two of those.
        let likeliest = search.most_correlated();
        search.add(likeliest, search.best_start(likeliest, poles));
        search.refined()
    }

    /// From a few dead times, each with these poles and with the best of the form's grid.
    pub fn near(data: &'a OutputError, form: Form, dead_times: &[usize], poles: Exponents) -> Self {
        let mut search = Self { data, form, tried: BTreeMap::new() };
        for &dead_time in dead_times {
            if !search.tried.contains_key(&dead_time) {
                let found = search.add(dead_time, poles).exponents;
                search.add(dead_time, search.best_start(dead_time, found));
            }
        }
        search.refined()
    }

    pub fn best(&self) -> Candidate {
        self.tried.values().copied().reduce(Candidate::or_better).expect("a search has tried a dead time")
    }

    /// The model with the longest dead time whose cost is within the limit. The best one's is.
    pub fn latest_within(&mut self, limit: f64) -> Candidate {
        let mut latest = self.tried.values().rfind(|model| model.cost <= limit).copied().unwrap_or(self.best());
        let beyond = self.tried.range(latest.dead_time + 1..).next();
        let mut too_late = beyond.map_or(self.longest() + 1, |(&dead_time, _)| dead_time);
        while too_late > latest.dead_time + 1 {
            let next = latest.dead_time.midpoint(too_late).min(latest.dead_time + 1 + latest.dead_time / 4);
            let found = self.add(next, latest.exponents);
            if found.cost <= limit {
                latest = found;
            } else {
                too_late = next;
            }
        }
        latest
    }

    /// The least cost with no dead time.
    pub fn cost_at_once(&mut self) -> f64 {
        self.add(0, self.best_start(0, self.best().exponents)).cost
    }

    fn longest(&self) -> usize {
        (LONGEST * self.data.points() as f64) as usize
    }

    /// These poles, or better ones from the form's grid.
    fn best_start(&self, dead_time: usize, poles: Exponents) -> Exponents {
        let fit = |poles: Exponents| self.data.fit(self.form, poles, dead_time).0;
        self.form.grid(self.data.points()).into_iter().map(fit).fold(fit(poles), Candidate::or_better).exponents
    }

    fn add(&mut self, dead_time: usize, start: Exponents) -> Candidate {
        let found = self.data.descend(self.form, start, dead_time);
        *self.tried.entry(dead_time).and_modify(|known| *known = known.or_better(found)).or_insert(found)
    }

    /// The dead time at which the state's steps follow the input most closely.
    fn most_correlated(&self) -> usize {
        let OutputError { input, state, .. } = self.data;
        let steps: Vec<_> = state.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let likeness = |dead_time: usize| inner(&steps[dead_time..], &input[..steps.len() - dead_time]).abs();
        let all = (0..=self.longest()).map(|dead_time| (dead_time, likeness(dead_time)));
        all.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(dead_time, _)| dead_time)
    }

    /// Tries either side of the best, ever nearer to it.
    fn refined(mut self) -> Self {
        let mut step = (self.best().dead_time / 8).max(2);
        while step > 0 {
            let Candidate { dead_time, exponents, .. } = self.best();
            self.add(dead_time.saturating_sub(step), exponents);
            self.add((dead_time + step).min(self.longest()), exponents);
            if self.best().dead_time == dead_time {
                step /= 2;
            }
        }
        self
    }
}
