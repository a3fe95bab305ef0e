//! The names that a function of the solution may use, and what they stand for.

use std::collections::HashSet;

use super::error::InversionError;
use crate::UnknownName;
use crate::equation::{Equation, Expr, Preset};
use crate::limits::{LimitError, MAX_INPUT_BYTES};
use crate::series::SeriesError;

/// r/a and the true anomaly. This form of `f` is analytic at e = 0 and follows E through every turn.
const KEPLER_NAMES: [(&str, &str); 2] =
    [("r", "1 - e*cos(E)"), ("f", "E + 2*atan(e*sin(E)/(1 + sqrt(1 - e^2) - e*cos(E)))")];
/// By way of `f` itself, the series of these would take many times as long.
const KEPLER_WAVES: [(&str, &str); 2] =
    [("cos(f)", "(cos(E) - e)/(1 - e*cos(E))"), ("sin(f)", "sqrt(1 - e^2)*sin(E)/(1 - e*cos(E))")];

/// The symbols inside the sines and cosines of `function` that have no meaning yet.
pub(super) fn further_angles<'a>(function: &'a Expr, equation: &Equation) -> Vec<&'a str> {
    let own = equation.parameters().iter().map(String::as_str);
    let known = own.chain([equation.given(), equation.unknown()]);
    let known: HashSet<_> = known.chain(KEPLER_NAMES.map(|(name, _)| name)).collect();
    function.angle_symbols().into_iter().filter(|name| !known.contains(name)).collect()
}

/// `function` in the unknown, the parameters and the further angles alone.
///
/// The given angle becomes the equation's right side. For Kepler's equation, `r` and `f` become
/// their closed forms, unless the equation has symbols of those names itself.
pub(super) fn resolve(function: &Expr, equation: &Equation) -> Result<Expr, InversionError> {
    let mut names = vec![(equation.given(), equation.right_side().clone())];
    let own = equation.parameters().iter().map(String::as_str).chain([equation.unknown()]);
    names.extend(
        own.chain(further_angles(function, equation)).map(|name| (name, Expr::symbol(name))),
    );
    let mut waves = Vec::new();
    if let (Some(Preset::Kepler), [e]) = (equation.preset(), equation.parameters()) {
        let rename =
            |name: &str| Some(Expr::symbol(if name == "e" { e } else { equation.unknown() }));
        let read = |text: &str| text.parse::<Expr>().expect("a valid expression");
        if names.iter().all(|(name, _)| *name != "f") {
            waves.extend(
                KEPLER_WAVES.map(|(wave, text)| (read(wave), read(text).substitute(&rename))),
            );
        }
        names.extend(KEPLER_NAMES.map(|(name, text)| (name, read(text).substitute(&rename))));
    }
    let uses = function.parts().filter(|part| part.as_symbol() == Some(equation.given())).count();
    let size = uses as u64 * equation.right_side().parts().count() as u64;
    let quantity = "the size of the function, with the equation put in for the given angle,";
    LimitError::check(quantity, size, MAX_INPUT_BYTES / 4, "use that angle less often")
        .map_err(SeriesError::from)?;
    let meaning = |name: &str| names.iter().find(|(own, _)| *own == name).map(|(_, value)| value);
    match function.symbols().into_iter().find(|name| meaning(name).is_none()) {
        Some(stray) if KEPLER_NAMES.iter().any(|(name, _)| *name == stray) => {
            Err(InversionError::NotKepler(stray.into()))
        }
        Some(stray) => {
            Err(UnknownName::new("symbol", stray, names.iter().map(|(name, _)| name)).into())
        }
        None => Ok(function.rewrite(&|part| {
            let wave = waves.iter().find(|(wave, _)| wave == part).map(|(_, value)| value);
            wave.or_else(|| meaning(part.as_symbol()?)).cloned()
        })),
    }
}
