//! One BFV instance: polynomials modulo X⁴⁰⁹⁶ + 1 and one prime t, encrypted under a secret key.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fhe::bfv::{self, BfvParameters, BfvParametersBuilder};
use fhe::proto::bfv as messages;
use fhe_math::rq::{Poly, Representation};
use fhe_traits::{DeserializeParametrized, Serialize};
use prost::Message;
use zeroize::{Zeroize, Zeroizing};

use super::encryption::{Encryptor, TransformedKey};
use super::randomness::{PublicSeed, SecretSource, secret_source};
use crate::error::{Error, Result, input, require};

pub const DEGREE: usize = 4096;
pub const KEY_BYTES: usize = 4099;

/// What fixes the scheme, beside the degree and t.
#[derive(PartialEq)]
pub struct Suite {
    /// The primes whose product is the ciphertext modulus q.
    pub moduli: [u64; 2],
    /// Of the secret key and of the errors.
    pub variance: usize,
    /// The lengths of fhe's messages. A fresh ciphertext is one polynomial and the seed of another, and a product is three.
    pub fresh_bytes: usize,
    pub product_bytes: usize,
}

/// fhe checks no security level. The table that `docs/two-parties.md` names allows 83 bits at this degree, for 128 bits
/// against quantum attack, with a deviation of 3.19.
pub const SUITE: Suite =
    Suite { moduli: [0x1ff_ffff_0001, 0x3ff_ffff_a001], variance: 11, fresh_bytes: 42_545, product_bytes: 127_527 };

/// So many sets of parameters are kept, since one takes longer to build than a short record takes to encrypt.
const KEPT: usize = 16;

/// The public parameters.
#[derive(Clone)]
pub struct Channel {
    pub(crate) parameters: Arc<BfvParameters>,
    suite: &'static Suite,
    /// A server never needs it.
    encryptor: Arc<OnceLock<Option<Encryptor>>>,
}

/// It is wiped when dropped and cannot be printed. The crate's own key leaves copies behind when it is read or written.
pub struct SecretKey {
    pub(super) coefficients: Zeroizing<Vec<i64>>,
    /// It is made at its first use.
    transformed: OnceLock<TransformedKey>,
    channel: Channel,
}

/// It holds no ciphertext of the crate's, since making one compares all the tables of the NTT.
#[derive(Clone)]
pub struct Ciphertext {
    /// In NTT form.
    pub(crate) polynomials: Vec<Poly>,
    /// That of its last polynomial, if it is fresh from this process.
    pub(super) seed: Option<PublicSeed>,
}

impl From<bfv::Ciphertext> for Ciphertext {
    fn from(of_the_crate: bfv::Ciphertext) -> Self {
        Self { polynomials: of_the_crate.to_vec(), seed: None }
    }
}

pub(super) fn internal(error: impl std::fmt::Display) -> Error {
    Error::Internal(format!("BFV: {error}"))
}

/// A batch of ciphertexts is some megabytes in small pieces. glibc would give those back to the system after each batch,
/// and fault them in again for the next. It keeps up to twice the largest block that has been freed (see "dynamic mmap
/// threshold" in mallopt(3)), so one is freed here. It is never touched, and so costs nothing under any allocator.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}

impl Channel {
    /// The prime has at most 32 bits.
    pub fn new(prime: u64, suite: &'static Suite) -> Result<Self> {
        static RECENT: Mutex<VecDeque<Channel>> = Mutex::new(VecDeque::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent().iter().find(|channel| channel.prime() == prime && channel.suite == suite) {
            return Ok(known.clone());
        }
        keep_freed_memory();
        let mut builder = BfvParametersBuilder::new();
        builder.set_degree(DEGREE).set_moduli(&suite.moduli).set_variance(suite.variance).set_plaintext_modulus(prime);
        let channel = Self { parameters: builder.build_arc().map_err(internal)?, suite, encryptor: Arc::default() };
        let mut recent = recent();
        recent.push_front(channel.clone());
        recent.truncate(KEPT);
        Ok(channel)
    }

    pub fn prime(&self) -> u64 {
        self.parameters.plaintext()
    }

    /// A fresh key, from a CSPRNG that the operating system seeds.
    pub fn keygen(&self) -> SecretKey {
        let sampled = fhe_util::sample_vec_cbd(DEGREE, self.suite.variance, &mut secret_source());
        self.holding(Zeroizing::new(sampled.expect("a suite's variance is one that can be sampled")))
    }

    fn holding(&self, coefficients: Zeroizing<Vec<i64>>) -> SecretKey {
        SecretKey { coefficients, transformed: OnceLock::new(), channel: self.clone() }
    }

    fn encryptor(&self) -> Result<&Encryptor> {
        let context = self.parameters.context_at_level(0).map_err(internal)?;
        let build = || Encryptor::new(context.clone(), DEGREE, self.suite.variance, self.prime());
        self.encryptor.get_or_init(build).as_ref().ok_or_else(|| internal("the moduli allow no encryption"))
    }

    pub fn read_key(&self, bytes: &[u8]) -> Result<SecretKey> {
        // Each coefficient takes a byte at least, so the list never grows, which would leave a copy behind.
        let mut message = messages::SecretKey { coeffs: Vec::with_capacity(bytes.len()) };
        let merged = message.merge(bytes);
        let coefficients = Zeroizing::new(message.coeffs);
        merged.map_err(|error| input!("the secret key is malformed: {error}"))?;
        require!(coefficients.len() == DEGREE, "the secret key is malformed: it has not {DEGREE} coefficients");
        Ok(self.holding(coefficients))
    }

    /// Takes a fresh ciphertext's bytes, or a product's. fhe would panic later on a shape that its reader lets pass.
    pub fn read(&self, bytes: &[u8]) -> Result<Ciphertext> {
        let malformed = |error| input!("a ciphertext is malformed: {error}");
        let read = bfv::Ciphertext::from_bytes(bytes, &self.parameters).map_err(malformed)?;
        let polynomials = if bytes.len() == self.suite.fresh_bytes { 2 } else { 3 };
        let is_whole = read.len() == polynomials && read[0].coefficients().nrows() == self.suite.moduli.len();
        require!(is_whole, "a ciphertext is malformed: it is not {polynomials} polynomials in both moduli");
        let is_transformed = read.iter().all(|polynomial| *polynomial.representation() == Representation::Ntt);
        require!(is_transformed, "a ciphertext is malformed: it is not in NTT form");
        Ok(read.into())
    }
}

impl SecretKey {
    pub fn channel(&self) -> &Channel {
        &self.channel
    }

    /// Takes `DEGREE` coefficients below the prime.
    pub fn encrypt(&self, coefficients: &[u64]) -> Result<Ciphertext> {
        self.encrypt_with(coefficients, PublicSeed::fresh(), &mut secret_source())
    }

    /// The seed and the generator must be fresh.
    pub(super) fn encrypt_with(
        &self,
        coefficients: &[u64],
        seed: PublicSeed,
        rng: &mut impl SecretSource,
    ) -> Result<Ciphertext> {
        let encryptor = self.channel.encryptor()?;
        let polynomials = encryptor.encrypt(self.transformed(encryptor), coefficients, seed, rng)?;
        Ok(Ciphertext { polynomials: polynomials.into(), seed: Some(seed) })
    }

    fn transformed(&self, encryptor: &Encryptor) -> &TransformedKey {
        self.transformed.get_or_init(|| encryptor.transform(&self.coefficients))
    }

    /// The message's coefficients at these degrees.
    pub(super) fn decrypt_at(
        &self,
        ciphertext: &Ciphertext,
        degrees: impl Iterator<Item = usize>,
    ) -> Result<Zeroizing<Vec<u64>>> {
        let encryptor = self.channel.encryptor()?;
        Ok(encryptor.decrypt_at(self.transformed(encryptor), &ciphertext.polynomials, degrees))
    }

    pub fn decrypt(&self, ciphertext: &Ciphertext) -> Result<Zeroizing<Vec<u64>>> {
        self.decrypt_at(ciphertext, 0..DEGREE)
    }

    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        let mut message = messages::SecretKey { coeffs: self.coefficients.to_vec() };
        let bytes = Zeroizing::new(message.encode_to_vec());
        message.coeffs.zeroize();
        bytes
    }
}

impl Ciphertext {
    pub fn to_bytes(&self) -> Vec<u8> {
        // A seed stands for the last polynomial.
        let written = &self.polynomials[..self.polynomials.len() - usize::from(self.seed.is_some())];
        let seed = self.seed.map_or(Vec::new(), |seed| seed.0.into());
        messages::Ciphertext { c: written.iter().map(Poly::to_bytes).collect(), seed, level: 0 }.encode_to_vec()
    }

    pub(crate) fn into_the_crates(self, channel: &Channel) -> Result<bfv::Ciphertext> {
        bfv::Ciphertext::new(self.polynomials, &channel.parameters).map_err(internal)
    }
}
