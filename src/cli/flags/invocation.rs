//! What the commands that take a problem begin with: a sweep file under its flags.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use super::shared::{OutputArgs, PairArgs};
use crate::cli::report::trust;
use crate::cli::terminal::{console, waiting};
use crate::crypto::{Gamma, Group, Kappa};
use crate::error::{Error, Result, require};
use crate::experiment::{Experiment, Overrides, Purpose, Request};
use crate::input::{Name, SweepFile};
use crate::plot::FigureOptions;
use crate::review::Review;
use crate::store::{CsvStyle, FileSet, Output};
use crate::sweep::{Plan, Point, Scheme};

/// A scale is worth suggesting if it saves this share of the certified κ.
const WORTH_SAVING: f64 = 0.1;
const MAX_THREADS: usize = 1024;

/// What is said when no sweep file is given.
const BUILT_IN: &str = "This is the paper's example, with two corrections that docs/paper.md explains.";

pub struct Invocation {
    pub request: Request,
    /// As the file has them.
    figures: FigureOptions,
    csv_style: CsvStyle,
}

/// Where a command's files go, and how its figures are drawn.
pub struct Destination {
    pub name: Name,
    folder: Option<PathBuf>,
    pub figures: FigureOptions,
}

impl Destination {
    pub fn output(&self, files: FileSet) -> Output {
        Output::new(self.folder.as_deref(), self.name.clone(), files)
    }
}

impl Invocation {
    /// Reads the sweep file, settles the settings and starts the threads. No data are read yet.
    pub fn open(path: Option<&Path>, flags: &Overrides) -> Result<Self> {
        if path.is_none() {
            console::note(BUILT_IN);
        }
        let file = SweepFile::open(path)?;
        let csv_style = file.keys.csv_style.as_ref().map_or(Ok(CsvStyle::default()), |style| style.0.parse());
        let csv_style = csv_style.map_err(file.places.blame("csv_style"))?;
        let figures = FigureOptions::parse(&file.figures(), |key, error| file.places.blame(key)(error))?;
        let request = Request::new(file, flags)?;
        let settings = request.settings();
        start_threads(settings.threads)?;
        // The cases of a scan may be of another scheme than its file.
        if flags.purpose != Purpose::Scan {
            settings.foreign.iter().for_each(|name| console::warn(foreign_setting(name, settings.scheme)));
        }
        Ok(Self { request, figures, csv_style })
    }

    pub fn file(&self) -> &SweepFile {
        self.request.file()
    }

    /// Simulates or reads the data, and shows any warnings about them.
    pub fn load(&self) -> Result<Experiment> {
        self.shown(waiting::stage("Preparing the data", 0, |_| self.request.load())?)
    }

    /// The same for a command that hands over a gain. It refuses an unsafe one, and a record outside its envelope.
    pub fn load_for_use(&self) -> Result<Experiment> {
        let experiment = waiting::stage("Preparing the data", 0, |_| self.request.load())?;
        self.request.refuse_breaches(&experiment)?;
        let experiment = self.shown(experiment)?;
        self.refuse_unsafe(&experiment.review).map(|()| experiment)
    }

    /// The review of the gain that a point gives, which is not quite F*. An unsafe one is refused.
    pub fn review_of(&self, point: &Point, experiment: &Experiment) -> Result<Review> {
        let review = experiment.review.clone();
        let Some(warning) = experiment.doubt_about(&point.gain).filter(|_| point.class.is_admissible()) else {
            return Ok(review);
        };
        console::warn(&warning);
        let review = review.made_unsafe_by(&warning);
        self.refuse_unsafe(&review).map(|()| review)
    }

    fn refuse_unsafe(&self, review: &Review) -> Result<()> {
        if self.request.withholds(review) { Err(trust::refusal(review)) } else { Ok(()) }
    }

    fn shown(&self, experiment: Experiment) -> Result<Experiment> {
        experiment.notes.iter().for_each(console::note);
        console::show_doubts(&experiment.review, self.request.settings().is_strict)?;
        Ok(experiment)
    }

    /// The plan with its data scale settled, and advice if another scale would be much better.
    pub fn plan<'a>(&self, experiment: &'a Experiment) -> (Plan<'a>, Option<String>) {
        let problem = &experiment.problem;
        waiting::stage("Bounding the error", (problem.e().len() * problem.order()) as u64, |progress| {
            let mut plan = self.request.plan(experiment, progress);
            let advice = if plan.setup.is_scale_automatic() { None } else { advice_on_scale(&mut plan) };
            (plan, advice)
        })
    }

    /// The group and γ that the flags ask for. `usual` chooses a group, given the κ that is needed, if they name none.
    pub fn chosen_pair(&self, plan: &Plan, args: &PairArgs, usual: impl Fn(Kappa) -> Group) -> Result<(Group, Gamma)> {
        Gamma::check_digits(args.gamma.as_ref().map_or(0.0, Gamma::log10))?;
        let pair = plan.recommended(args.gamma.clone());
        let named = self.request.settings().group.map(Group::from).or(args.kappa.map(Group::from));
        if named.is_none() && plan.envelope.is_some() {
            self.request.refuse_oversize(&pair)?;
        }
        Gamma::check_digits(pair.gamma.log10())?;
        let group = named.map_or_else(|| pair.kappa().map(usual), Ok)?;
        Ok((group, pair.gamma))
    }

    pub fn csv_style(&self, flag: Option<CsvStyle>) -> CsvStyle {
        flag.unwrap_or(self.csv_style)
    }

    /// From the flags, or else from the file.
    pub fn destination(&self, args: &OutputArgs) -> Result<Destination> {
        Ok(Destination {
            name: self.name(&args.name)?,
            folder: args.out.clone().or(self.file().out()),
            figures: args.figures(self.figures.clone()),
        })
    }

    pub fn name(&self, flag: &Option<Name>) -> Result<Name> {
        flag.clone().or(self.file().keys.name.clone()).map_or_else(|| self.file().stem(), Ok)
    }
}

pub fn foreign_setting(name: &str, scheme: Scheme) -> String {
    let owner = Scheme::ALL.iter().find(|other| other.facts().has_circuit_and_backend).unwrap_or(&scheme);
    format!("{name} belongs to {}, and has no effect under {scheme}", owner.facts().name)
}

/// The plan ends at the scale that it came with.
fn advice_on_scale(plan: &mut Plan) -> Option<String> {
    let given = plan.setup.data_scale;
    let best = plan.best_scale();
    plan.setup.data_scale = best;
    let bits_at_best = plan.recommended(None).bits;
    plan.setup.data_scale = given;
    let bits = plan.recommended(None).bits;
    let is_worth_saying = bits_at_best as f64 <= bits as f64 * (1.0 - WORTH_SAVING);
    let whose = if plan.envelope.is_some() { "envelope's" } else { "certified" };
    is_worth_saying
        .then(|| format!("--data-scale auto (here {best}) would cut the {whose} κ from {bits} to {bits_at_best}."))
}

/// By default, as many threads as the affinity mask, the cgroup and Slurm all allow.
pub fn start_threads(asked: Option<NonZeroU16>) -> Result<()> {
    let available = std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
    let granted =
        ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].iter().find_map(|key| std::env::var(key).ok()?.parse().ok());
    let count = |threads: NonZeroU16| usize::from(threads.get());
    let threads = asked.map_or(granted.map_or(available, count).min(available), count);
    require!(threads <= MAX_THREADS, "threads must be from 1 to {MAX_THREADS}, not {threads}");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.map_err(|error| Error::Failed(format!("cannot start {threads} threads: {error}; use fewer --threads")))
}
