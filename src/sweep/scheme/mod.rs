//! The one place where a scheme is chosen.

mod bfv;
mod elgamal;
mod envelope;
mod method;

pub(super) use method::{Bounds, Cost, Method};

use super::engine::Engine;
use crate::cfrit::bfv::{BfvParties, Format1Parties, Layout};
use crate::cfrit::elgamal::ElGamalParties;
use crate::cfrit::{Circuit, Parties};
use crate::control::{Problem, Size};
use crate::crypto::Group;
use crate::crypto::bfv::PlainModulus;
use crate::design::Envelope;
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

/// What reports, figures and files need to know of a scheme.
pub(crate) struct Facts {
    /// As it is written in a sentence.
    pub name: &'static str,
    /// What κ is the size of.
    pub kappa: &'static str,
    /// What may overflow.
    pub term: &'static str,
    /// Whether its sets Q and Γ are the paper's, which promise nothing. Otherwise they are proved.
    pub has_papers_sets: bool,
    /// Whether the circuit and the backend have any effect.
    pub has_circuit_and_backend: bool,
    /// Whether any κ keeps the data secret. Otherwise that takes a standard group.
    pub is_secret_at_every_kappa: bool,
}

impl Scheme {
    /// The one that keeps the data secret: in a standard group if one is asked for, and otherwise with none.
    pub(crate) fn for_secrecy(has_standard_group: bool) -> Self {
        if has_standard_group { Self::ElGamal } else { Self::Bfv }
    }

    pub(crate) fn is_secret_in(self, group: Group) -> bool {
        self.facts().is_secret_at_every_kappa || matches!(group, Group::Standard(_))
    }

    pub(crate) fn facts(self) -> Facts {
        match self {
            Self::ElGamal => Facts {
                name: "ElGamal",
                kappa: "key size",
                term: "term",
                has_papers_sets: true,
                has_circuit_and_backend: true,
                is_secret_at_every_kappa: false,
            },
            Self::Bfv => Facts {
                name: "BFV",
                kappa: "plaintext modulus",
                term: "sum",
                has_papers_sets: false,
                has_circuit_and_backend: false,
                is_secret_at_every_kappa: true,
            },
        }
    }

    /// The name of what does the arithmetic.
    pub(super) fn arithmetic(self, engine: Engine, backend: Backend) -> &'static str {
        match (self, engine) {
            (Self::ElGamal, Engine::Encrypted) => backend.word(),
            (Self::ElGamal, Engine::Plain) => Backend::Portable.word(),
            (Self::Bfv, Engine::Encrypted) => "fhe",
            (Self::Bfv, Engine::Plain) => Backend::Reference.word(),
        }
    }

    pub(super) fn method(self, problem: &Problem, circuit: Circuit, backend: Backend) -> Box<dyn Method + '_> {
        match self {
            Self::ElGamal => Box::new(elgamal::ElGamal::new(problem, circuit, backend)),
            Self::Bfv => Box::new(bfv::Bfv::new(problem)),
        }
    }

    pub(super) fn bounds(self, envelope: Envelope, circuit: Circuit) -> Box<dyn Bounds> {
        match self {
            Self::ElGamal => Box::new(envelope::UnderElGamal { envelope, circuit }),
            Self::Bfv => Box::new(envelope::UnderBfv::new(envelope)),
        }
    }

    pub(crate) fn parties(
        self,
        size: Size,
        group: Group,
        circuit: Circuit,
        backend: Backend,
    ) -> Result<Box<dyn Parties>> {
        Ok(match self {
            Self::ElGamal => Box::new(ElGamalParties { order: size.order, rows: size.rows, group, circuit, backend }),
            Self::Bfv => Box::new(BfvParties { layout: Layout::smallest(size), modulus: bfv_modulus(group)? }),
        })
    }
}

/// The parties of BFV's first protocol, which only stored jobs still use.
pub(crate) fn first_bfv_parties(size: Size, group: Group) -> Result<Box<dyn Parties>> {
    Ok(Box::new(Format1Parties::new(size, bfv_modulus(group)?)))
}

fn bfv_modulus(group: Group) -> Result<PlainModulus> {
    bfv::kappa_of(group).map(PlainModulus::new)
}
