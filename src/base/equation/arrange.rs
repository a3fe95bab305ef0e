//! From any `left = right` to `given = f(unknown, parameters)`.
//!
//! A symbol that is alone on one side, and absent from the other, is the given one. Otherwise the
//! terms without the unknown are the given quantity. Either side may then be negated, and of the
//! arrangements that say the same, one that is a preset is preferred.

use std::collections::HashSet;

use itertools::{Itertools, chain};

use super::budget::MAX_COPIED;
use super::error::EquationError;
use super::expr::{Expr, ExprKind};
use super::recognise::{Recognised, recognise};
use crate::base::suggest::{UnknownName, excerpt};
use crate::limits::LimitError;
use crate::number::integer;

/// The given angle, the unknown and two parameters.
const MOST_PRESET_SYMBOLS: usize = 4;
/// The most parts in an equation that is arranged in several ways, since each step copies them.
const SHORT_PARTS: usize = 10_000;

/// `given = function`, where only `function` holds the unknown.
pub(super) struct Arrangement {
    pub given: Expr,
    pub function: Expr,
    pub unknown: String,
    pub preset: Option<Recognised>,
}

/// The two sides as they were typed.
pub(super) struct Sides(pub Expr, pub Expr);

#[derive(Clone, Copy)]
struct Term<'a> {
    negative: bool,
    size: &'a Expr,
}

impl Sides {
    /// Arranges the equation. The symbols that the user has not named are inferred.
    pub fn arrange(
        self,
        unknown: Option<&str>,
        given: Option<&str>,
    ) -> Result<Arrangement, EquationError> {
        if let Some(stray) = given.filter(|name| !self.symbols().contains(name)) {
            return Err(UnknownName::new("symbol", stray, self.symbols()).into());
        }
        let alone = self.lone_symbols().find(|&(name, other)| {
            !other.contains(name) && given.map_or(unknown != Some(name), |given| given == name)
        });
        let alone = alone.map(|(name, _)| name);
        let unknown = &self.unknown(unknown, given.or(alone))?.to_owned();
        let choices = match (alone, given) {
            (Some(_), _) if alone == self.0.as_symbol() => vec![(self.0, self.1)],
            (Some(_), _) => vec![(self.1, self.0)],
            (None, Some(name)) => self.with_given(unknown, name)?,
            (None, None) => self.with_free_terms(unknown)?,
        };
        let mut arrangements = choices.into_iter().map(|(given, function)| Arrangement {
            preset: recognise(&function, unknown),
            unknown: unknown.clone(),
            given,
            function,
        });
        let first = arrangements.next().expect("there is always an arrangement");
        Ok(match first.preset {
            Some(_) => first,
            None => arrangements.find(|other| other.preset.is_some()).unwrap_or(first),
        })
    }

    fn symbols(&self) -> Vec<&str> {
        self.parts().filter_map(Expr::as_symbol).dedup().unique().collect()
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        chain(self.0.parts(), self.1.parts())
    }

    fn is_short(&self) -> bool {
        self.parts().nth(SHORT_PARTS).is_none()
    }

    /// Each side that is one symbol: its name, and the other side.
    fn lone_symbols(&self) -> impl Iterator<Item = (&str, &Expr)> {
        let sides = [(&self.0, &self.1), (&self.1, &self.0)].into_iter();
        sides.filter_map(|(side, other)| Some((side.as_symbol()?, other)))
    }

    fn unknown(&self, named: Option<&str>, given: Option<&str>) -> Result<&str, EquationError> {
        let is_free = |name: &&str| Some(*name) != given;
        let free = || self.parts().filter_map(Expr::as_symbol).filter(is_free);
        let symbols = || free().dedup().unique().collect_vec();
        if free().next().is_none() {
            let side = if self.1.as_symbol().is_some() { &self.0 } else { &self.1 };
            return Err(side.error("this side has no unknown to solve for").into());
        }
        if let Some(name) = named {
            let found = free().find(|&symbol| symbol == name);
            return found.ok_or_else(|| match given == named {
                true => EquationError::InseparableGiven(excerpt(name)),
                false => UnknownName::new("symbol", name, symbols()).into(),
            });
        }
        let angles = chain(self.0.innermost_angles(), self.1.innermost_angles());
        let angles = angles.unique().filter(is_free).collect_vec();
        let candidates = if angles.is_empty() { symbols() } else { angles };
        // The form of an iteration, `E = M + e sin(E + w)`, shows its unknown.
        let iterated = self
            .lone_symbols()
            .find(|(name, other)| other.contains(name) && candidates.contains(name));
        match (iterated, &candidates[..]) {
            (Some((only, _)), _) | (None, &[only]) => Ok(only),
            _ => Err(EquationError::UnclearUnknown(excerpt(&candidates.join(", ")))),
        }
    }

    /// The arrangements in which the symbol `name`, or else the terms that hold it, are given.
    fn with_given(&self, unknown: &str, name: &str) -> Result<Vec<(Expr, Expr)>, EquationError> {
        if let Some(isolated) = self.isolated(name, unknown) {
            return Ok(vec![isolated]);
        }
        let terms = difference(&self.0, &self.1);
        if terms.iter().any(|term| term.size.contains(name) && term.size.contains(unknown)) {
            return Err(EquationError::InseparableGiven(excerpt(name)));
        }
        self.parted(|term| term.contains(name))
    }

    /// The arrangements in which the terms without the unknown are given. After them come those
    /// that only count if they are a preset, such as M from `(E - M)/e = sin E`.
    fn with_free_terms(&self, unknown: &str) -> Result<Vec<(Expr, Expr)>, EquationError> {
        let mut choices = self.parted(|term| !term.contains(unknown))?;
        let symbols = if self.is_short() { self.symbols() } else { Vec::new() };
        if symbols.len() <= MOST_PRESET_SYMBOLS {
            choices.extend(symbols.iter().filter_map(|name| self.isolated(name, unknown)));
        }
        Ok(choices)
    }

    /// The terms that are `given` on one side and the rest on the other, the likelier sign first.
    fn parted(&self, is_given: impl Fn(&Expr) -> bool) -> Result<Vec<(Expr, Expr)>, EquationError> {
        let (parts, remedy) =
            (self.parts().count() as u64, "put the given symbol alone on one side");
        LimitError::check("the number of parts to rearrange", parts, MAX_COPIED, remedy)
            .map_err(|limit| self.0.error(limit))?;
        let (given, rest): (Vec<_>, Vec<_>) =
            difference(&self.0, &self.1).into_iter().partition(|term| is_given(term.size));
        let mut seen = HashSet::new();
        for term in &given {
            let Some(name) = term.size.as_symbol() else { continue };
            if seen.contains(&(name, !term.negative)) {
                let message = "this term cancels; the given angle must stand on one side only";
                return Err(term.size.error(message).into());
            }
            seen.insert((name, term.negative));
        }
        let arranged = |negated: bool| (sum(&given, negated), sum(&rest, !negated));
        let is_all_given = |side: &Expr| {
            let own = terms(side, false);
            own.len() == given.len() && own.iter().all(|term| is_given(term.size))
        };
        let negated = match &given[..] {
            [only] if only.size.as_symbol().is_some() => return Ok(vec![arranged(only.negative)]),
            [] => rest.first().is_some_and(|term| !term.negative),
            _ if is_all_given(&self.0) => false,
            _ if is_all_given(&self.1) => true,
            [first, ..] => first.negative,
        };
        let signs = chain([negated], self.is_short().then_some(!negated));
        Ok(signs.map(arranged).collect())
    }

    /// The equation solved for `name`, if that stands once, under sums and products alone.
    fn isolated(&self, name: &str, unknown: &str) -> Option<(Expr, Expr)> {
        let uses = self.parts().filter(|part| part.as_symbol() == Some(name));
        if name == unknown || !self.is_short() || uses.count() != 1 {
            return None;
        }
        let (mut side, mut value) = match self.0.contains(name) {
            true => (&self.0, self.1.clone()),
            false => (&self.1, self.0.clone()),
        };
        let reciprocal =
            |x: &Expr| x.divisor().cloned().unwrap_or_else(|| x.clone().pow(integer(-1)));
        loop {
            (side, value) = match side.kind() {
                ExprKind::Symbol(_) => break,
                ExprKind::Sum(_) | ExprKind::Negation(_) => {
                    let mut own = terms(side, false);
                    let holder = own.remove(own.iter().position(|term| term.size.contains(name))?);
                    let rest = match holder.negative {
                        true => [own, terms(&value, true)].concat(),
                        false => [terms(&value, true), own].concat(),
                    };
                    (holder.size, sum(&rest, !holder.negative))
                }
                ExprKind::Product(factors) => {
                    let (holder, others): (Vec<_>, Vec<_>) =
                        factors.iter().partition(|factor| factor.contains(name));
                    (holder[0], Expr::product(chain([value], others.into_iter().map(reciprocal))))
                }
                _ => (side.divisor()?, reciprocal(&value)),
            };
        }
        value.contains(unknown).then(|| (side.clone(), value))
    }
}

/// The terms of `left - right`.
fn difference<'a>(left: &'a Expr, right: &'a Expr) -> Vec<Term<'a>> {
    [terms(left, false), terms(right, true)].concat()
}

/// The terms of a sum, or of its negative, out of their brackets.
fn terms(expr: &Expr, negated: bool) -> Vec<Term<'_>> {
    let mut pending = vec![(negated, expr)];
    let mut terms = Vec::new();
    while let Some((negative, size)) = pending.pop() {
        match size.kind() {
            ExprKind::Sum(inner) => pending.extend(inner.iter().rev().map(|x| (negative, x))),
            ExprKind::Negation(inner) => pending.push((!negative, inner)),
            _ if size.is_zero() => {}
            _ => terms.push(Term { negative, size }),
        }
    }
    terms
}

fn sum(terms: &[Term], negated: bool) -> Expr {
    Expr::sum(terms.iter().map(|term| match term.negative == negated {
        true => term.size.clone(),
        false => -term.size.clone(),
    }))
}
