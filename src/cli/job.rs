//! What the sweep, `design` and `tune` begin with: a sweep file under its flags.

use std::num::NonZeroU16;

use super::args::{OutputArgs, ProblemArgs};
use super::console;
use crate::design::{ErrorModel, best_scale};
use crate::error::{Error, Result, require};
use crate::input::{Name, ScaleChoice, Source, SweepFile};
use crate::modular::Backend;
use crate::plot::FigureOptions;
use crate::sweep::Setup;

/// A scale is worth suggesting if it saves this share of the certified κ.
const WORTH_SAVING: f64 = 0.1;
const MAX_THREADS: usize = 1024;

pub struct Job {
    pub file: SweepFile,
    /// Its data scale is not settled yet.
    setup: Setup,
    figures: FigureOptions,
    scale: Option<ScaleChoice>,
}

impl Job {
    /// Reads the sweep file and starts the threads. No data are read yet.
    pub fn open(args: &ProblemArgs, backend: Option<Backend>) -> Result<Self> {
        let file = SweepFile::open(args.file.as_deref())?;
        let keys = &file.keys;
        start_threads(args.threads.or(keys.threads))?;
        let setup = Setup {
            tolerance: args.tolerance.or(keys.tolerance).unwrap_or_default(),
            circuit: args.circuit.or(keys.circuit).unwrap_or_default(),
            backend: backend.or(keys.backend).unwrap_or_default().resolve()?,
            ..Setup::default()
        };
        let figures = FigureOptions::parse(&file.figures(), |key, error| file.blame(key)(error))?;
        Ok(Self { setup, figures, scale: args.data_scale.or(keys.data_scale), file })
    }

    /// Simulates or reads the data, and shows any warnings about them.
    pub fn load(&self) -> Result<Source> {
        let source = self.file.source()?;
        source.notes.iter().for_each(console::note);
        source.warnings.iter().for_each(console::warn);
        Ok(source)
    }

    /// The setup with its data scale settled, and advice if another scale would be much better.
    pub fn setup(&self, model: &ErrorModel) -> (Setup, Option<String>) {
        let best = Setup { data_scale: best_scale(model, self.setup.tolerance, self.setup.circuit), ..self.setup };
        let setup = match self.scale {
            Some(ScaleChoice::Auto) => return (best, None),
            Some(ScaleChoice::Fixed(data_scale)) => Setup { data_scale, ..self.setup },
            None => self.setup,
        };
        let (now, then) = (setup.certified(model).bits, best.certified(model).bits);
        let advice =
            format!("--data-scale auto (here {}) would cut the certified κ from {now} to {then}.", best.data_scale);
        (setup, (then as f64 <= now as f64 * (1.0 - WORTH_SAVING)).then_some(advice))
    }

    /// The name, the folder and the figure options, from the flags or else the file.
    pub fn output(&self, args: &OutputArgs) -> Result<(Name, Option<std::path::PathBuf>, FigureOptions)> {
        let keys = &self.file.keys;
        let name = args.name.clone().or(keys.name.clone()).map_or_else(|| self.file.stem(), Ok)?;
        Ok((name, args.out.clone().or(self.file.out()), args.figures(self.figures.clone())))
    }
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
