//! The reference model H*: the wanted response from v to each state.

use super::poles::roots_in_z;
use super::{HeldFunction, Plant, Pole, Spectrum, TransferFunction};
use crate::error::{Result, input};

/// The wanted response of one state.
#[derive(Clone, Debug)]
pub enum Filter {
    Discrete(TransferFunction),
    Held(HeldFunction),
}

impl Filter {
    fn poles(&self) -> Vec<Pole> {
        match self {
            Self::Discrete(function) => function.poles(),
            Self::Held(function) => function.poles(),
        }
    }

    fn response_at(&self, z: Pole) -> Pole {
        match self {
            Self::Discrete(function) => function.response_at(z),
            Self::Held(function) => function.response_at(z),
        }
    }

    fn free_responses(&self, samples: usize) -> Vec<Vec<f64>> {
        match self {
            Self::Discrete(function) => function.free_responses(samples),
            Self::Held(function) => function.free_responses(samples),
        }
    }

    fn filter(&self, signal: &[f64]) -> Vec<f64> {
        match self {
            Self::Discrete(function) => function.filter(signal),
            Self::Held(function) => function.filter(signal),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Reference {
    /// One transfer function for each state.
    Transfer(Vec<Filter>),
    /// A plant under the wanted gain.
    ClosedLoop(Plant, Vec<f64>),
}

impl Reference {
    /// The closed loop of a gain, which must be stable.
    pub fn closed_loop(plant: &Plant, gain: Vec<f64>) -> Result<Self> {
        match plant.instability(&gain, super::stability::STRICT) {
            Some(cause) => Err(input!("the reference model is unstable: {cause}")),
            None => Ok(Self::ClosedLoop(plant.clone(), gain)),
        }
    }

    /// In z. A denominator that several states share counts once.
    pub fn poles(&self) -> Vec<Pole> {
        match self {
            Self::Transfer(functions) => {
                let mut sets: Vec<_> = functions.iter().map(Filter::poles).collect();
                sets.dedup();
                sets.concat()
            }
            Self::ClosedLoop(plant, gain) => roots_in_z(plant.characteristic(gain)),
        }
    }

    pub fn spectrum(&self) -> Spectrum {
        Spectrum::around(&self.poles(), |z| match self {
            Self::Transfer(functions) => functions.iter().map(|function| function.response_at(z)).collect(),
            Self::ClosedLoop(plant, gain) => plant.response_at(gain, z),
        })
    }

    /// Signals that span what this state's H* gives from any initial state, with no input.
    pub(super) fn free_responses(&self, state: usize, samples: usize) -> Vec<Vec<f64>> {
        match self {
            Self::Transfer(functions) => functions[state].free_responses(samples),
            Self::ClosedLoop(plant, gain) => {
                plant.free_responses(gain, (0..plant.order()).map(|j| f64::from(j == state)).collect(), samples)
            }
        }
    }

    /// H*₁ .. H*ₙ applied to one signal, from rest.
    pub fn response(&self, signal: &[f64]) -> Vec<Vec<f64>> {
        match self {
            Self::Transfer(functions) => functions.iter().map(|function| function.filter(signal)).collect(),
            Self::ClosedLoop(plant, gain) => plant.simulate(gain, signal, None).states,
        }
    }
}
