//! The words by which an option's values are typed and printed, each written once.

/// Implements `Display` and `FromStr` for an enum. The text after its name says in an error what was
/// being chosen, and a method of `str` after that is applied to what was typed.
macro_rules! words {
    ($type:ty, $kind:literal $(, $fold:ident)?: $($variant:ident = $word:literal),+ $(,)?) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $word),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::UnknownName;

            fn from_str(name: &str) -> std::result::Result<Self, Self::Err> {
                $(let name = &name.$fold();)?
                $crate::UnknownName::find($kind, name, &[$(Self::$variant),+])
            }
        }
    };
}

pub(crate) use words;
