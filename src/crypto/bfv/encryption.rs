//! Encryption under a secret key, with one NTT where `fhe` takes four.
//!
//! With a expanded from a fresh seed, a fresh error e, and the key s kept in NTT form,
//!
//! ```text
//! b = NTT(e − t⁻¹·(q·m mod t)) − a·s   (mod q).
//! ```
//!
//! The sampling, the NTT and the modular arithmetic are the crate's, and none of them is one of its variable-time
//! routines. For the same randomness, a and b are the crate's own polynomials; `tests.rs` holds them against each other.

use std::sync::Arc;

use fhe_math::ntt::NttOperator;
use fhe_math::rns::{RnsContext, RnsScaler, ScalingFactor};
use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Context, Poly, Representation};
use fhe_math::zq::Modulus;
use zeroize::Zeroizing;

use super::randomness::{PublicSeed, SecretSource};
use crate::error::{Error, Result};

/// What encrypting and decrypting need of the public parameters.
pub(super) struct Encryptor {
    context: Arc<Context>,
    pub degree: usize,
    variance: usize,
    pub t: Modulus,
    q_mod_t: u64,
    pub limbs: Vec<Limb>,
    pub scaler: RnsScaler,
}

/// One prime of q.
pub(super) struct Limb {
    pub modulus: Modulus,
    pub ntt: NttOperator,
    /// −t⁻¹.
    delta: u64,
}

/// The key s in NTT form for each prime of q, with the quotients that Shoup's product needs. It is wiped when dropped.
pub(super) struct TransformedKey(pub Vec<[Zeroizing<Vec<u64>>; 2]>);

impl Encryptor {
    /// `None` unless each prime of q has an NTT of this degree, and exceeds (2·variance + 1)·t.
    pub fn new(context: Arc<Context>, degree: usize, variance: usize, t: u64) -> Option<Self> {
        let limb = |modulus: &Modulus| {
            let delta = modulus.inv(modulus.neg(t)).filter(|_| **modulus / t > 2 * variance as u64 + 1)?;
            Some(Limb { modulus: modulus.clone(), ntt: NttOperator::new(modulus, degree)?, delta })
        };
        let limbs = context.moduli_operators().iter().map(limb).collect::<Option<_>>()?;
        let q_mod_t = u64::try_from(context.modulus() % t).ok()?;
        let scaler = scaler(context.moduli(), t)?;
        Some(Self { context, degree, variance, t: Modulus::new(t).ok()?, q_mod_t, limbs, scaler })
    }

    pub fn transform(&self, key: &[i64]) -> TransformedKey {
        let in_limb = |Limb { modulus, ntt, .. }: &Limb| {
            let mut values = Zeroizing::new(modulus.reduce_vec_i64(key));
            ntt.forward(&mut values);
            let quotients = Zeroizing::new(modulus.shoup_vec(&values));
            [values, quotients]
        };
        TransformedKey(self.limbs.iter().map(in_limb).collect())
    }

    /// The polynomials b and a. The message has a coefficient below t for each degree.
    pub fn encrypt(
        &self,
        key: &TransformedKey,
        message: &[u64],
        seed: PublicSeed,
        rng: &mut impl SecretSource,
    ) -> Result<[Poly; 2]> {
        let a = Poly::random_from_seed(&self.context, Representation::Ntt, seed.0);
        let error = fhe_util::sample_vec_cbd(self.degree, self.variance, rng);
        let error = Zeroizing::new(error.map_err(|cause| Error::Internal(format!("BFV: {cause}")))?);
        let mut scaled = Zeroizing::new(message.to_vec());
        self.t.scalar_mul_vec(&mut scaled, self.q_mod_t);

        // These hold secrets only on their way: b ends as public, and the mask is wiped.
        let mut b = Vec::with_capacity(self.limbs.len() * self.degree);
        let mut mask = Zeroizing::new(vec![0; self.degree]);
        for ((limb, [key, quotients]), a) in self.limbs.iter().zip(&key.0).zip(residues(&a).chunks(self.degree)) {
            let Limb { modulus, ntt, delta } = limb;
            // e − t⁻¹·r is −t⁻¹·(r − t·e), and r − t·e lies within the prime.
            let start = b.len();
            let noisy = scaled.iter().zip(error.iter()).map(|(&r, &e)| r as i64 - *self.t as i64 * e);
            b.extend(noisy.map(|value| (value + (value >> 63 & **modulus as i64)) as u64));
            let b = &mut b[start..];
            modulus.scalar_mul_vec(b, *delta);
            ntt.forward(b);

            mask.copy_from_slice(a);
            modulus.mul_shoup_vec(&mut mask, key, quotients);
            modulus.sub_vec(b, &mask);
        }
        // The crate marks a finished ciphertext as public, and the mark is part of its bytes.
        let is_public = true;
        let b = Poly::try_convert_from(b, &self.context, is_public, Representation::Ntt);
        Ok([b.map_err(|cause| Error::Internal(format!("BFV: {cause}")))?, a])
    }
}

/// For decrypting: it multiplies by t/q and rounds, into the first prime of q.
fn scaler(moduli: &[u64], t: u64) -> Option<RnsScaler> {
    let from = Arc::new(RnsContext::new(moduli).ok()?);
    let to = Arc::new(RnsContext::new(&moduli[..1]).ok()?);
    Some(RnsScaler::new(&from, &to, ScalingFactor::new(&t.into(), from.modulus())))
}

/// A polynomial's coefficients modulo each prime of q, end to end.
pub(super) fn residues(polynomial: &Poly) -> &[u64] {
    polynomial.coefficients().to_slice().expect("fhe keeps a polynomial in one block")
}
