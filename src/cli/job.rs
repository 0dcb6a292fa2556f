//! What the commands that take a problem begin with: a sweep file under its flags.

use std::num::NonZeroU16;
use std::path::PathBuf;

use super::flags::{OutputArgs, PairArgs, ProblemArgs};
use super::{console, waiting};
use crate::control::Problem;
use crate::crypto::{Gamma, Group, Kappa};
use crate::error::{Error, Result, require};
use crate::input::{Name, ScaleChoice, Source, SweepFile};
use crate::modular::Backend;
use crate::plot::FigureOptions;
use crate::store::Output;
use crate::sweep::{Plan, Scheme, Setup, Shard};

/// A scale is worth suggesting if it saves this share of the certified κ.
const WORTH_SAVING: f64 = 0.1;
const MAX_THREADS: usize = 1024;

pub struct Job {
    pub file: SweepFile,
    /// Its data scale is not settled yet.
    setup: Setup,
    figures: FigureOptions,
    scale: Option<ScaleChoice>,
    is_strict: bool,
}

/// Where a command's files go, and how its figures are drawn.
pub struct Destination {
    pub name: Name,
    folder: Option<PathBuf>,
    pub figures: FigureOptions,
}

impl Destination {
    pub fn output(&self, shard: Option<Shard>) -> Output {
        let name = shard.map_or(self.name.clone(), |shard| self.name.of_shard(shard));
        Output::new(self.folder.as_deref(), name)
    }
}

impl Job {
    /// Reads the sweep file and starts the threads. No data are read yet.
    pub fn open(args: &ProblemArgs, backend: Option<Backend>, usual: Scheme) -> Result<Self> {
        let file = SweepFile::open(args.file.as_deref())?;
        let keys = &file.keys;
        start_threads(args.threads.or(keys.threads))?;
        let given = file.setup(usual);
        let mut setup = Setup {
            scheme: args.scheme.unwrap_or(given.scheme),
            tolerance: args.tolerance.unwrap_or(given.tolerance),
            circuit: args.circuit.unwrap_or(given.circuit),
            backend: backend.unwrap_or(given.backend),
            ..Setup::default()
        };
        if !setup.scheme.facts().has_circuit_and_backend {
            let warn_idle = |name: &str| {
                console::warn(format_args!("{name} belongs to ElGamal, and has no effect under {}", setup.scheme));
            };
            if args.circuit.or(keys.circuit).is_some() {
                warn_idle("circuit");
            }
            if backend.or(keys.backend).is_some() {
                warn_idle("backend");
            }
            setup.circuit = Default::default();
            setup.backend = Default::default();
        }
        let figures = FigureOptions::parse(&file.figures(), |key, error| file.blame(key)(error))?;
        Ok(Self {
            setup,
            figures,
            scale: args.data_scale.or(keys.data_scale),
            is_strict: args.strict || keys.strict,
            file,
        })
    }

    /// For a command that encrypts, and so needs the backend.
    pub fn resolving_backend(mut self) -> Result<Self> {
        self.setup.backend = self.setup.backend.resolve()?;
        Ok(self)
    }

    /// Simulates or reads the data, and shows any warnings about them.
    pub fn load(&self) -> Result<Source> {
        let source = waiting::stage("Preparing the data", 0, |_| self.file.source())?;
        source.notes.iter().for_each(console::note);
        console::show_doubts(&source.review, self.is_strict)?;
        Ok(source)
    }

    /// The plan with its data scale settled, and advice if another scale would be much better.
    pub fn plan<'a>(&self, problem: &'a Problem) -> (Plan<'a>, Option<String>) {
        let mut plan = Plan::new(problem, self.setup);
        let best = waiting::stage("Bounding the error", (problem.e().len() * problem.order()) as u64, |progress| {
            plan.prepare(progress);
            plan.best_scale()
        });
        plan.setup.data_scale = best;
        let given = match self.scale {
            Some(ScaleChoice::Auto) => return (plan, None),
            Some(ScaleChoice::Fixed(scale)) => scale,
            None => self.setup.data_scale,
        };
        let bits_at_best = plan.certified().bits;
        plan.setup.data_scale = given;
        let bits = plan.certified().bits;
        let is_worth_saying = bits_at_best as f64 <= bits as f64 * (1.0 - WORTH_SAVING);
        let advice =
            format!("--data-scale auto (here {best}) would cut the certified κ from {bits} to {bits_at_best}.");
        (plan, is_worth_saying.then_some(advice))
    }

    /// From the flags, or else from the file.
    pub fn destination(&self, args: &OutputArgs) -> Result<Destination> {
        Ok(Destination {
            name: self.name(&args.name)?,
            folder: args.out.clone().or(self.file.out()),
            figures: args.figures(self.figures.clone()),
        })
    }

    pub fn name(&self, flag: &Option<Name>) -> Result<Name> {
        flag.clone().or(self.file.keys.name.clone()).map_or_else(|| self.file.stem(), Ok)
    }
}

/// The group and γ that the flags ask for. `usual` chooses a group, given the κ that is needed, if they name none.
pub fn chosen_pair(plan: &Plan, args: &PairArgs, usual: impl Fn(Kappa) -> Group) -> Result<(Group, Gamma)> {
    let gamma = args.gamma.clone().unwrap_or_else(|| plan.certified().gamma);
    Gamma::check_digits(gamma.log10())?;
    let named = args.group.map(Group::from).or(args.kappa.map(Group::from));
    let group = named.map_or_else(|| plan.holding(gamma.clone()).kappa().map(usual), Ok)?;
    if let Group::Sized(kappa) = group
        && !plan.setup.scheme.facts().is_secret_at_every_kappa
    {
        console::note(format_args!(
            "Note: κ = {kappa} gives room for the product, not secrecy. For that, use --scheme bfv or --group ffdhe3072."
        ));
    }
    Ok((group, gamma))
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
