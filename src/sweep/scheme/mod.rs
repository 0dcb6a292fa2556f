//! The one place where a scheme is chosen.

mod bfv;
mod elgamal;
mod method;

pub(super) use method::Method;

use crate::cfrit::bfv::{BfvParties, Packing};
use crate::cfrit::elgamal::ElGamalParties;
use crate::cfrit::{Circuit, Parties};
use crate::control::{Problem, Size};
use crate::crypto::Group;
use crate::crypto::bfv::PlainModulus;
use crate::error::Result;
use crate::keyword::keywords;
use crate::modular::Backend;

/// The encryption that a run uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The paper's. κ is the bit length of the group's order.
    #[default]
    ElGamal,
    /// The lattice scheme, which is secret at every κ. There κ is the bit length of the plaintext modulus.
    Bfv,
}

keywords!(Scheme, "scheme": ElGamal = "elgamal", Bfv = "bfv");

/// What reports and figures say of a scheme.
pub(crate) struct Facts {
    /// What κ is the size of.
    pub kappa: &'static str,
    /// What may overflow.
    pub term: &'static str,
    /// Whether it is the paper's, and so has its bounds, the circuits, our backends and the standard groups.
    pub is_papers: bool,
    /// The oldest format of manifest that can hold its sweeps.
    pub format_version: u64,
}

impl Scheme {
    pub(crate) fn facts(self) -> Facts {
        match self {
            Self::ElGamal => Facts { kappa: "key size", term: "term", is_papers: true, format_version: 1 },
            Self::Bfv => Facts { kappa: "plaintext modulus", term: "sum", is_papers: false, format_version: 2 },
        }
    }

    pub(super) fn method(self, problem: &Problem, circuit: Circuit, backend: Backend) -> Box<dyn Method + '_> {
        match self {
            Self::ElGamal => Box::new(elgamal::ElGamal::new(problem, circuit, backend)),
            Self::Bfv => Box::new(bfv::Bfv::new(problem)),
        }
    }

    pub(crate) fn parties(
        self,
        Size { order, rows }: Size,
        group: Group,
        circuit: Circuit,
        backend: Backend,
    ) -> Result<Box<dyn Parties>> {
        Ok(match self {
            Self::ElGamal => Box::new(ElGamalParties { order, rows, group, circuit, backend }),
            Self::Bfv => Box::new(BfvParties {
                packing: Packing { order, length: rows },
                modulus: PlainModulus::new(bfv::kappa_of(group)?),
            }),
        })
    }
}
