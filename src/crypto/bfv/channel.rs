//! One BFV instance: polynomials modulo X⁴⁰⁹⁶ + 1 and one prime t, encrypted under a secret key.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use fhe::bfv::{self, BfvParameters, BfvParametersBuilder, Encoding, Plaintext};
use fhe_traits::{DeserializeParametrized, FheDecoder, FheDecrypter, FheEncoder, FheEncrypter, Serialize};
use zeroize::Zeroizing;

use crate::error::{Error, Result, input, require};

pub const DEGREE: usize = 4096;

/// The largest primes of 50 and of 51 bits that are 1 modulo 2·`DEGREE`. fhe checks no security level, and the
/// HomomorphicEncryption.org standard allows 101 bits at this degree for 128 bits against quantum attack.
pub const MODULI: [u64; 2] = [0x3_ffff_ffff_c001, 0x7_ffff_fffe_0001];

/// Of the secret key and of the noise. The standard assumes about this, and `docs/bfv.md` bounds the noise by it.
const VARIANCE: usize = 10;

/// The lengths of fhe's messages. A fresh ciphertext is one polynomial and the seed of another, and a product is three.
pub const FRESH_BYTES: usize = 51_761;
pub const PRODUCT_BYTES: usize = 155_175;
pub const KEY_BYTES: usize = 4099;

/// So many sets of parameters are kept, since one takes longer to build than a block takes to multiply.
const KEPT: usize = 16;

/// The public parameters.
#[derive(Clone)]
pub struct Channel(Arc<BfvParameters>);

/// It is wiped when dropped and cannot be printed.
pub struct SecretKey(bfv::SecretKey, Channel);

#[derive(Clone)]
pub struct Ciphertext(bfv::Ciphertext);

fn internal(error: fhe::Error) -> Error {
    Error::Internal(format!("BFV: {error}"))
}

impl Channel {
    /// The prime has at most 32 bits.
    pub fn new(prime: u64) -> Result<Self> {
        static RECENT: Mutex<VecDeque<Channel>> = Mutex::new(VecDeque::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent().iter().find(|channel| channel.prime() == prime) {
            return Ok(known.clone());
        }
        let mut builder = BfvParametersBuilder::new();
        builder.set_degree(DEGREE).set_moduli(&MODULI).set_variance(VARIANCE).set_plaintext_modulus(prime);
        let channel = Self(builder.build_arc().map_err(internal)?);
        let mut recent = recent();
        recent.push_front(channel.clone());
        recent.truncate(KEPT);
        Ok(channel)
    }

    pub fn prime(&self) -> u64 {
        self.0.plaintext()
    }

    /// A fresh key, from a CSPRNG that the operating system seeds.
    pub fn keygen(&self) -> SecretKey {
        SecretKey(bfv::SecretKey::random(&self.0, &mut rand09::rng()), self.clone())
    }

    pub fn read_key(&self, bytes: &[u8]) -> Result<SecretKey> {
        let key = bfv::SecretKey::from_bytes(bytes, &self.0)
            .map_err(|error| input!("the secret key is malformed: {error}"))?;
        Ok(SecretKey(key, self.clone()))
    }

    /// Takes `FRESH_BYTES` or `PRODUCT_BYTES`. fhe would panic later on a shape that its reader lets pass.
    pub fn read(&self, bytes: &[u8]) -> Result<Ciphertext> {
        let malformed = |error| input!("a ciphertext is malformed: {error}");
        let read = bfv::Ciphertext::from_bytes(bytes, &self.0).map_err(malformed)?;
        let polynomials = if bytes.len() == FRESH_BYTES { 2 } else { 3 };
        let is_whole = read.len() == polynomials && read[0].coefficients().nrows() == MODULI.len();
        require!(is_whole, "a ciphertext is malformed: it is not {polynomials} polynomials in both moduli");
        bfv::Ciphertext::new(read.to_vec(), &self.0).map(Ciphertext).map_err(malformed)
    }
}

impl SecretKey {
    pub fn prime(&self) -> u64 {
        self.1.prime()
    }

    /// Takes `DEGREE` coefficients below the prime.
    pub fn encrypt(&self, coefficients: &[u64]) -> Result<Ciphertext> {
        let plaintext = Plaintext::try_encode(coefficients, Encoding::poly(), &self.1.0).map_err(internal)?;
        self.0.try_encrypt(&plaintext, &mut rand09::rng()).map(Ciphertext).map_err(internal)
    }

    pub fn decrypt(&self, ciphertext: &Ciphertext) -> Result<Zeroizing<Vec<u64>>> {
        let plaintext = self.0.try_decrypt(&ciphertext.0).map_err(internal)?;
        Vec::<u64>::try_decode(&plaintext, Encoding::poly()).map(Zeroizing::new).map_err(internal)
    }

    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(self.0.to_bytes())
    }
}

impl Ciphertext {
    /// The product of two fresh ciphertexts. It keeps its three polynomials, so the server needs no key.
    pub fn mult(&self, other: &Self) -> Self {
        let mut product = &self.0 * &other.0;
        // The flag is stored, and a stranger's job is not to change the reply's length.
        product.iter_mut().for_each(|polynomial| polynomial.disallow_variable_time_computations());
        Self(product)
    }

    pub fn add(mut self, other: &Self) -> Self {
        self.0 += &other.0;
        self
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::bfv::CHANNEL_BITS;

    const LARGEST: u64 = 4_294_967_291;

    #[test]
    fn the_parameters_are_within_the_standards_limit_and_the_lengths_are_fhes() {
        let channel = Channel::new(LARGEST).unwrap();
        let q: u128 = channel.0.moduli().iter().map(|&modulus| u128::from(modulus)).product();
        assert!(channel.0.degree() == 4096 && q < 1 << 101 && 1 << CHANNEL_BITS < MODULI[0] / 2);
        let key = channel.keygen();
        let fresh = key.encrypt(&[1; DEGREE]).unwrap();
        let lengths = [
            fresh.to_bytes().len(),
            fresh.mult(&fresh).add(&fresh.mult(&fresh)).to_bytes().len(),
            key.to_bytes().len(),
        ];
        assert_eq!(lengths, [FRESH_BYTES, PRODUCT_BYTES, KEY_BYTES]);
    }

    /// The proof in `docs/bfv.md` rests on noise that cancels between blocks: 256 of them add 4 bits, where 8 would not do.
    #[test]
    #[allow(unsafe_code)]
    fn noise_grows_as_the_root_of_the_number_of_blocks() {
        let key = Channel::new(LARGEST).unwrap().keygen();
        let block = || key.encrypt(&[LARGEST - 1; DEGREE]).unwrap().mult(&key.encrypt(&[LARGEST / 2; DEGREE]).unwrap());
        // SAFETY: fhe marks this unsafe only because its time depends on the noise.
        let bits = |ciphertext: &Ciphertext| unsafe { key.0.measure_noise(&ciphertext.0) }.unwrap();
        let (one, many) = (bits(&block()), bits(&(1..256).fold(block(), |sum, _| sum.add(&block()))));
        assert!(one <= 50 && many <= 54, "{one} and {many} bits");
    }
}
