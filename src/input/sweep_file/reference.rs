//! The `[reference]` table.

use std::str::FromStr;

use serde::Deserialize;

use super::places::Places;
use super::typed::typed;
use crate::control::check_order;
use crate::error::{Error, Result, input, require};
use crate::input::description::Model;
use crate::input::maths::{Function, Matrix, Plane, Poles, transfer_function};
use crate::input::table::loose_number;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReferenceKeys {
    gain: Option<Matrix>,
    poles: Option<Poles>,
    plane: Option<Plane>,
    numerators: Option<Matrix>,
    #[serde(alias = "denominators")]
    denominator: Option<Matrix>,
    transfer: Option<Texts>,
    #[serde(default, deserialize_with = "typed")]
    peak: Option<Peak>,
}

struct Peak(f64);

impl FromStr for Peak {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let peak = loose_number(text.trim()).filter(|peak| (1.1..=2.2).contains(peak));
        peak.map(Self).ok_or_else(|| {
            input!("a sensitivity peak is from 1.1 to 2.2, not {text}; 1.6 is usual, and less is gentler")
        })
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a list of transfer functions in quotes, such as [\"0.2/(20 s + 1)\"]")]
enum Texts {
    One(String),
    Several(Vec<String>),
}

impl ReferenceKeys {
    /// Poles are in `usual_plane` unless `plane` says otherwise. A log has no usual one.
    pub fn model(&self, places: &Places, usual_plane: Option<Plane>) -> Result<Model> {
        let refuse = |key: &str, cause: &str| places.blame(key)(input!("{cause}"));
        if let Some(Peak(peak)) = self.peak {
            return self
                .check_peak(usual_plane.is_none())
                .map(|()| Model::Peak(peak))
                .map_err(places.blame("reference.peak"));
        }
        if self.plane.is_some() && self.poles.is_none() {
            return Err(refuse(
                "reference.plane",
                "this key goes with poles; numerators are always in z, and a model in s is written with transfer",
            ));
        }
        match (&self.gain, &self.poles, &self.transfer, (&self.numerators, &self.denominator)) {
            (Some(_), ..) if usual_plane.is_none() => {
                Err(refuse("reference", "a gain needs a [plant]; with a log, give peak, poles or transfer"))
            }
            (Some(gain), None, None, (None, None)) => Ok(Model::Gain(gain.clone())),
            (None, Some(poles), None, (None, None)) => {
                let plane = self.plane.or(usual_plane);
                let plane = plane.ok_or_else(|| {
                    refuse("reference.poles", "with a log, say where these are: plane = \"s\" or plane = \"z\"")
                })?;
                Ok(Model::Poles(poles.0.clone(), plane))
            }
            (None, None, Some(texts), (None, None)) => {
                written(texts).map(Model::Functions).map_err(places.blame("reference.transfer"))
            }
            (None, None, None, (Some(numerators), Some(denominator))) => {
                listed(numerators, denominator).map(Model::Functions).map_err(places.blame("reference"))
            }
            _ => Err(refuse(
                "reference",
                "give exactly one of: peak; poles; transfer; gain; numerators with a denominator",
            )),
        }
    }

    fn check_peak(&self, is_of_a_log: bool) -> Result<()> {
        require!(
            is_of_a_log,
            "this tunes a PI or a PID from a log, under [data]; with a [plant], give poles or a gain"
        );
        let has_a_matrix = self.gain.is_some() || self.numerators.is_some() || self.denominator.is_some();
        require!(
            !has_a_matrix && self.poles.is_none() && self.plane.is_none() && self.transfer.is_none(),
            "this makes the whole reference model, so take the other keys out of [reference]"
        );
        Ok(())
    }
}

fn written(texts: &Texts) -> Result<Vec<Function>> {
    let texts = match texts {
        Texts::One(text) => std::slice::from_ref(text),
        Texts::Several(texts) => texts,
    };
    check_order(texts.len()).and_then(|()| texts.iter().map(|text| transfer_function(text)).collect())
}

fn listed(numerators: &Matrix, denominator: &Matrix) -> Result<Vec<Function>> {
    let count = numerators.rows.len();
    check_order(count)?;
    let denominators =
        if denominator.is_row_or_column() { vec![denominator.rows.concat(); count] } else { denominator.rows.clone() };
    require!(
        denominators.len() == count,
        "there are {} denominators for {count} numerators; give one, or one each",
        denominators.len()
    );
    let function = |(numerator, denominator): (&Vec<f64>, _)| Function {
        numerator: numerator.clone(),
        denominator,
        plane: Plane::Z,
        sample_time: None,
    };
    Ok(numerators.rows.iter().zip(denominators).map(function).collect())
}
