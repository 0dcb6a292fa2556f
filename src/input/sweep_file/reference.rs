//! The `[reference]` table.

use serde::Deserialize;

use super::SweepFile;
use super::matrix::Matrix;
use super::plant::PlantKeys;
use super::poles::Poles;
use crate::control::{Plant, Pole, Reference, TransferFunction, check_order};
use crate::error::{Result, input, require};
use crate::keyword::keywords;

/// Where poles are given.
#[derive(Clone, Copy, PartialEq)]
enum Plane {
    S,
    Z,
}

keywords!(Plane, "plane": S = "s", Z = "z");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReferenceKeys {
    gain: Option<Matrix>,
    poles: Option<Poles>,
    plane: Option<Plane>,
    numerators: Option<Matrix>,
    #[serde(alias = "denominators")]
    denominator: Option<Matrix>,
}

impl ReferenceKeys {
    /// The reference model and its number of states.
    pub fn build(&self, file: &SweepFile, plant: Option<(&PlantKeys, &Plant)>) -> Result<(Reference, usize)> {
        if self.plane.is_some() && self.poles.is_none() {
            return Err(file.blame("reference.plane")(input!(
                "this key goes with poles; transfer functions are always in z"
            )));
        }
        let (key, gain, plant) = match (&self.gain, &self.poles, (&self.numerators, &self.denominator), plant) {
            (None, None, (Some(numerators), Some(denominator)), _) => {
                let order = plant.map(|(_, plant)| plant.order());
                let functions = transfer_functions(numerators, denominator, order).map_err(file.blame("reference"))?;
                return Ok((Reference::Transfer(functions), numerators.0.len()));
            }
            (Some(gain), None, (None, None), Some((_, plant))) => {
                ("reference.gain", gain.per_state(plant.order()), plant)
            }
            (None, Some(poles), (None, None), Some((keys, plant))) => {
                ("reference.poles", self.discrete(poles, keys).and_then(|poles| plant.place(&poles)), plant)
            }
            (.., None) if self.gain.is_some() || self.poles.is_some() => {
                return Err(file.blame("reference")(input!(
                    "a gain or poles need a [plant]; with a log, give numerators and a denominator"
                )));
            }
            _ => {
                return Err(file.blame("reference")(input!(
                    "give exactly one of: gain; poles; numerators with a denominator"
                )));
            }
        };
        Ok((gain.and_then(|gain| Reference::closed_loop(plant, gain)).map_err(file.blame(key))?, plant.order()))
    }

    /// Poles are in the plant's own plane unless `plane` says otherwise.
    fn discrete(&self, poles: &Poles, plant: &PlantKeys) -> Result<Vec<Pole>> {
        let in_s = self.plane.map_or(plant.continuous, |plane| plane == Plane::S);
        let discrete = |pole: &Pole| {
            if !in_s {
                require!(
                    pole.re.hypot(pole.im) < 1.0,
                    "the reference model is unstable: the pole {pole} is not inside the unit circle; if these are s-plane poles, add plane = \"s\""
                );
                return Ok(*pole);
            }
            require!(
                pole.re < 0.0,
                "the reference model is unstable: the pole {pole} is not in the left half-plane; if these are z-plane poles, add plane = \"z\""
            );
            let period = plant.sample_time.ok_or_else(|| input!("s-plane poles need the plant's sample_time"))?;
            let (radius, angle) = (libm::exp(pole.re * period), pole.im * period);
            require!(
                angle.abs() < std::f64::consts::PI,
                "the pole {pole} is beyond the Nyquist frequency; shorten sample_time"
            );
            Ok(Pole::new(radius * libm::cos(angle), radius * libm::sin(angle)))
        };
        poles.0.iter().map(discrete).collect()
    }
}

fn transfer_functions(
    numerators: &Matrix,
    denominator: &Matrix,
    order: Option<usize>,
) -> Result<Vec<TransferFunction>> {
    let count = numerators.0.len();
    check_order(count)?;
    if let Some(order) = order {
        require!(count == order, "there are {count} numerators, but the plant has {order} states and each needs one");
    }
    let denominators = match denominator.vector() {
        Ok(shared) => vec![shared; count],
        Err(_) => denominator.0.clone(),
    };
    require!(
        denominators.len() == count,
        "there are {} denominators for {count} numerators; give one, or one each",
        denominators.len()
    );
    let function = |j: usize| {
        TransferFunction::new(&numerators.0[j], &denominators[j])
            .map_err(|error| error.at(format_args!("state {}", j + 1)))
    };
    (0..count).map(function).collect()
}
