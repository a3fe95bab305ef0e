//! The steps that `keplergen expand` applies to a series.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::expression::quarter_turns;
use super::source::Source;
use super::{Ring, Series, SeriesError, Term};
use crate::equation::{Expr, ExprKind, canonical_name};
use crate::{Context, UnknownName};

/// A step from one series to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operation {
    /// The derivative by a symbol.
    Differentiate(String),
    /// The integral over a symbol, with its secular terms.
    Integrate(String),
    /// Values for symbols, all at once.
    Substitute(Vec<(String, Source)>),
    /// The product with another series.
    Multiply(Source),
    /// The mean over an angle.
    Average(String),
    /// The Poisson bracket with another series, over conjugate pairs (coordinate, momentum).
    Bracket(Source, Vec<(String, String)>),
    /// The factor of a product of powers and at most one sine or cosine, such as `e^2*sin(3*M)`.
    Coefficient(Expr),
    /// As [`Self::Coefficient`], but the angles that the term does not name stay in the result.
    Factor(Expr),
}

impl Operation {
    /// Reads the value of the option of that name. `pairs` are the items of `--pairs`.
    pub(super) fn read(
        option: &str,
        value: &str,
        pairs: &[&str],
        named: &[&str],
        context: &Context,
    ) -> Result<Self, SeriesError> {
        let operand = |text: &str| Source::read_naming(text, named, context);
        Ok(match option {
            "differentiate" => Self::Differentiate(canonical_name(value)),
            "integrate" => Self::Integrate(canonical_name(value)),
            "average" => Self::Average(canonical_name(value)),
            "multiply" => Self::Multiply(operand(value)?),
            "coefficient" => Self::Coefficient(Expr::parse_naming(value, named)?),
            "factor" => Self::Factor(Expr::parse_naming(value, named)?),
            "substitute" => {
                let assignment = |item: &str| {
                    let shape = "--substitute takes NAME=EXPR, as in E=M+e*sin(M)";
                    let (name, value) = item.split_once('=').ok_or(SeriesError::Usage(shape))?;
                    Ok::<_, SeriesError>((canonical_name(name), operand(value.trim())?))
                };
                Self::Substitute(items(value).map(assignment).try_collect()?)
            }
            "bracket" => {
                let pair = |item: &&str| {
                    item.split_once(':').map(|(q, p)| (canonical_name(q), canonical_name(p)))
                };
                let pairs: Option<Vec<_>> = pairs.iter().map(pair).collect();
                let shape = "--bracket needs --pairs of coordinate:momentum, as in l:L,g:G";
                let pairs = pairs.filter(|all| !all.is_empty()).ok_or(SeriesError::Usage(shape))?;
                Self::Bracket(operand(value)?, pairs)
            }
            _ => {
                let known = "angles pairs differentiate integrate average multiply coefficient \
                             factor substitute bracket";
                return Err(UnknownName::new("option", option, known.split(' ')).into());
            }
        })
    }

    /// The symbols that the value of an option names, as opposed to those of its operands.
    pub(super) fn named_by(option: &str, value: &str) -> Vec<String> {
        match option {
            "substitute" => items(value)
                .filter_map(|item| Some(canonical_name(item.split_once('=')?.0)))
                .collect(),
            "multiply" | "coefficient" | "factor" | "bracket" => Vec::new(),
            _ => value.split([',', ':']).map(canonical_name).collect(),
        }
    }

    pub(super) fn sources(&self) -> Vec<&Source> {
        match self {
            Self::Substitute(values) => values.iter().map(|(_, value)| value).collect(),
            Self::Multiply(other) | Self::Bracket(other, _) => vec![other],
            _ => Vec::new(),
        }
    }

    /// The symbols that the operation may bring in: ∫1 dM is M even though 1 does not hold M.
    pub(super) fn variables(&self) -> Vec<&str> {
        match self {
            Self::Integrate(name) => vec![name],
            Self::Bracket(_, pairs) => pairs.iter().flat_map(|(q, p)| [q.as_str(), p]).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the operation takes a derivative by a small parameter, and so loses an order.
    pub(super) fn loses_order(&self, ring: &Ring) -> bool {
        let is_small = |name: &String| ring.orders().any(|(own, _)| own == name);
        match self {
            Self::Differentiate(name) => is_small(name),
            Self::Bracket(_, pairs) => pairs.iter().any(|(q, p)| is_small(q) || is_small(p)),
            _ => false,
        }
    }

    pub(super) fn apply(&self, series: &Series, ring: &Ring) -> Result<Series, SeriesError> {
        match self {
            Self::Differentiate(symbol) => series.derivative(symbol),
            Self::Integrate(symbol) => series.integral(symbol),
            Self::Substitute(values) => substitute(series, values),
            Self::Multiply(other) => series.try_mul(&other.series(ring)?),
            Self::Average(angle) => series.average(angle),
            Self::Bracket(other, pairs) => {
                let pairs = pairs.iter().map(|(q, p)| (q.as_str(), p.as_str())).collect_vec();
                series.poisson_bracket(&other.series(ring)?, &pairs)
            }
            Self::Coefficient(term) => coefficient(series, term, false),
            Self::Factor(term) => coefficient(series, term, true),
        }
    }
}

/// The items of a list. The commas inside braces are those of a series' JSON.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    })
}

/// An angle's value may hold a multiple of π, which turns the harmonics before the rest is put in.
fn substitute(series: &Series, values: &[(String, Source)]) -> Result<Series, SeriesError> {
    let (ring, mut series, mut made) = (&series.ring, series.clone(), Vec::new());
    for (name, value) in values {
        let turns = if let Source::Expr(value) = value { quarter_turns(value) } else { None };
        let turned = turns.and_then(|(n, rest)| Some((series.turned(name, &n)?, rest)));
        made.push(match turned {
            Some((turned, rest)) => {
                series = turned?;
                ring.series_of(&rest)?
            }
            None => value.series(ring)?,
        });
    }
    series.substitute(&values.iter().map(|(name, _)| name.as_str()).zip(&made).collect_vec())
}

/// Takes each factor of `term` out of the series in turn.
fn coefficient(series: &Series, term: &Expr, keeps_angles: bool) -> Result<Series, SeriesError> {
    let (mut rest, mut taken) = (series.clone(), Vec::new());
    for (factor, power) in factors(term, 1) {
        let result = match (factor.kind(), factor.as_symbol()) {
            (_, symbol) if taken.contains(&symbol) => Err(SeriesError::NotATerm),
            (_, Some(name)) => rest.signed_coefficient(name, power),
            (ExprKind::Call(..), _) if power == 1 => take_harmonic(&rest, factor, keeps_angles),
            _ => Err(SeriesError::NotATerm),
        };
        rest = result.map_err(|error| error.at(factor))?;
        taken.push(factor.as_symbol());
    }
    Ok(rest)
}

/// The factors of `term` to a whole power, each with its own whole power.
fn factors(term: &Expr, power: i32) -> Vec<(&Expr, i32)> {
    match term.kind() {
        _ if term.is_one() => Vec::new(),
        ExprKind::Product(all) => all.iter().flat_map(|factor| factors(factor, power)).collect(),
        ExprKind::Power(base, own) if own.is_integer() => {
            factors(base, own.to_i32().unwrap_or(i32::MAX).saturating_mul(power))
        }
        _ => vec![(term, power)],
    }
}

fn take_harmonic(series: &Series, call: &Expr, keeps_angles: bool) -> Result<Series, SeriesError> {
    let harmonic = series.ring.series_of(call)?;
    let is_harmonic = |term: &Term| term.signed_powers().next().is_none();
    let term = harmonic.terms().exactly_one().ok().filter(is_harmonic);
    let term = term.ok_or(SeriesError::NotATerm)?;
    let part = if keeps_angles {
        let named = call.symbols().into_iter().map(|name| (name, term.multiplier(name)));
        series.fourier_coefficient(term.trig(), &named.collect_vec())?
    } else {
        series.harmonic(term.trig(), &term.multipliers().collect_vec())?
    };
    part.scale(&term.coefficient().recip())
}
