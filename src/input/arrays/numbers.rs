//! Numbers as binary files store them.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    /// Each with its size in bytes.
    Float(usize),
    Signed(usize),
    Unsigned(usize),
}

impl ByteOrder {
    /// Takes up to eight bytes.
    pub fn unsigned(self, bytes: &[u8]) -> u64 {
        let append = |sum: u64, byte: &u8| sum << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }

    pub fn signed(self, bytes: &[u8]) -> i64 {
        let unused = 64 - 8 * bytes.len();
        (self.unsigned(bytes) << unused) as i64 >> unused
    }

    /// Word `at` of 32 bits.
    pub fn word(self, bytes: &[u8], at: usize) -> Option<u32> {
        Some(self.unsigned(bytes.get(4 * at..)?.first_chunk::<4>()?) as u32)
    }
}

impl Stored {
    pub fn size(self) -> usize {
        let (Self::Float(size) | Self::Signed(size) | Self::Unsigned(size)) = self;
        size
    }

    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> Vec<f64> {
        let decode = |bytes: &[u8]| match self {
            Self::Float(4) => f32::from_bits(order.unsigned(bytes) as u32).into(),
            Self::Float(_) => f64::from_bits(order.unsigned(bytes)),
            Self::Signed(_) => order.signed(bytes) as f64,
            Self::Unsigned(_) => order.unsigned(bytes) as f64,
        };
        bytes.chunks_exact(self.size()).map(decode).collect()
    }
}
