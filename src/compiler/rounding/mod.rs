//! Proven bounds on rounding, in outward-rounded arithmetic. `docs/bounds.md` gives the argument.

mod enclosure;
mod scaling;

pub(crate) use enclosure::{Enclosure, Rounding};
pub(crate) use scaling::Scaling;

/// The ulps of the result that a proven bound allows besides its absolute part.
pub(crate) const ULPS: f64 = 2.0;
/// What the last rounding leaves of those, for errors that grow with the result.
pub(crate) const SPARE_ULPS: f64 = ULPS - 0.5;

/// A bound to two digits, rounded up so that it stays one.
pub(crate) fn figure(bound: f64) -> String {
    let nearest = format!("{bound:.1e}");
    match (nearest.parse::<f64>(), nearest.split_once('e')) {
        (Ok(value), Some((_, exponent))) if value < bound => {
            format!("{:.1e}", value + format!("0.1e{exponent}").parse().unwrap_or(value))
        }
        _ if bound == 0.0 => "0".to_owned(),
        _ => nearest,
    }
}

/// The value of [`figure`]: what the documentation promises, and so what is checked.
pub(crate) fn rounded_up(bound: f64) -> f64 {
    figure(bound).parse().unwrap_or(bound)
}

#[cfg(test)]
mod tests {
    #[test]
    fn figures_are_never_rounded_down() {
        let figures = [1e-12, 1.01e-12, 9.91e-7, 2.46e3, 0.0].map(super::figure);
        assert_eq!(figures, ["1.0e-12", "1.1e-12", "1.0e-6", "2.5e3", "0"]);
    }
}
