//! What the timers in `bin/` share.

/// Declares a module for each of these outputs of `keplergen.toml`.
#[macro_export]
macro_rules! evaluators {
    ($($name:ident)*) => {$(
        mod $name {
            include!(concat!(env!("CARGO_MANIFEST_DIR"), "/evaluators/", stringify!($name), ".rs"));
        }
    )*};
}
