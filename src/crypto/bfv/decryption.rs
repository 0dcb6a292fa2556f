//! Decrypting a few coefficients, where `fhe` scales all of them and transforms the key each time.
//!
//! ```text
//! m = round(t/q · (c₀ + c₁s + c₂s²))   (mod t)
//! ```
//!
//! The arithmetic, the NTT and the rounding are the crate's; `tests.rs` holds the result against its `try_decrypt`.

use fhe_math::rq::Poly;
use zeroize::Zeroizing;

use super::encryption::{Encryptor, Limb, TransformedKey, residues};

impl Encryptor {
    /// The message's coefficients at these degrees, from a ciphertext's polynomials in NTT form.
    pub fn decrypt_at(
        &self,
        key: &TransformedKey,
        polynomials: &[Poly],
        degrees: impl Iterator<Item = usize>,
    ) -> Zeroizing<Vec<u64>> {
        let phases: Vec<_> = (0..self.limbs.len()).map(|limb| self.phase(key, polynomials, limb)).collect();
        let degrees: Vec<_> = degrees.collect();
        let mut rests = Zeroizing::new(vec![0; phases.len()]);
        let mut message = Zeroizing::new(vec![0; degrees.len()]);
        for (coefficient, degree) in message.chunks_mut(1).zip(degrees) {
            rests.iter_mut().zip(&phases).for_each(|(rest, phase)| *rest = phase[degree]);
            self.scaler.scale(rests[..].into(), (&mut *coefficient).into(), 0);
            // The rounded value may be negative, down to −t/2.
            coefficient[0] = self.t.reduce(self.limbs[0].modulus.reduce(coefficient[0] + *self.t));
        }
        message
    }

    /// The coefficients of c₀ + c₁s + … modulo one prime of q, by Horner's rule.
    fn phase(&self, key: &TransformedKey, polynomials: &[Poly], limb: usize) -> Zeroizing<Vec<u64>> {
        let Limb { modulus, ntt, .. } = &self.limbs[limb];
        let [key, quotients] = &key.0[limb];
        let mut phase = Zeroizing::new(vec![0; self.degree]);
        for (step, polynomial) in polynomials.iter().rev().enumerate() {
            if step > 0 {
                modulus.mul_shoup_vec(&mut phase, key, quotients);
            }
            modulus.add_vec(&mut phase, &residues(polynomial)[limb * self.degree..][..self.degree]);
        }
        ntt.backward(&mut phase);
        phase
    }
}
