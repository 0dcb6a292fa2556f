//! Enums that users choose by a word, the same in flags, sweep files and manifests.

/// Gives an enum its words, with `Display`, `FromStr` and serde in terms of them.
macro_rules! keywords {
    ($type:ident, $what:literal: $($variant:ident = $word:literal),+ $(,)?) => {
        impl $type {
            /// Every choice, in the order that the documentation lists them.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word that names this choice.
            pub fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.word())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                let named = |choice: &&Self| choice.word().eq_ignore_ascii_case(text.trim());
                Self::ALL.iter().find(named).copied().ok_or_else(|| {
                    let words = [$($word),+].join(", ");
                    $crate::error::input!("unknown {} {text:?}; choose from {words}", $what)
                })
            }
        }

        $crate::keyword::serde_as_text!($type);
    };
}

/// Stores a type as its `Display` text and reads it back through `FromStr`.
macro_rules! serde_as_text {
    ($type:ident) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use {keywords, serde_as_text};
