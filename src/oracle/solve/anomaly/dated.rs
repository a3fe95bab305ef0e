//! An orbit taken to a date, from whichever of its elements are at hand.
//!
//! The place comes from the time of periapsis, or from the mean anomaly at an epoch. The scale comes
//! from any two of a size, a mean motion and μ.

use itertools::{Itertools, chain};

use super::conics::{Conic, gap};
use super::orbit::{Anomaly, at_mean, conic, position};
use crate::UnknownName;
use crate::number::{Double, Libm, Shortest};
use crate::solve::calculation::{Calculation, Kind, Offer, Variable};
use crate::solve::date::Date;
use crate::solve::error::{SolveError, check_positive};
use crate::solve::quantity::{Quantity, Unit, Units};
use crate::solve::slip;

const SECONDS_A_DAY: f64 = 86_400.0;

/// What a catalogue's orbits go round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Centre {
    pub name: &'static str,
    /// In km³/s² if `is_in_km`, and otherwise in au³/day².
    pub mu: f64,
    pub is_in_km: bool,
}

pub(crate) struct Dated {
    date: Date,
    units: Units,
    centre: Option<Centre>,
    inputs: Vec<Variable<'static>>,
    /// The last run's value of each input.
    values: Vec<Double>,
    is_in_km: bool,
}

fn variable(name: &'static str) -> Variable<'static> {
    let kind = match name {
        "tp" | "epoch" => Kind::Date,
        "M" | "n" => Kind::Angle,
        "q" | "a" => Kind::Distance,
        _ => Kind::Number,
    };
    Variable { name, kind }
}

impl Dated {
    pub const NAMES: [&str; 9] = ["e", "tp", "M", "epoch", "q", "a", "n", "P", "mu"];

    /// Takes what is offered most firmly. The `centre`'s μ serves where there is no other. A given
    /// μ is in seconds if lengths are known to be in km, and otherwise in days.
    pub fn new(
        date: Date,
        units: Units,
        centre: Option<Centre>,
        is_in_km: bool,
        offer: impl Fn(&str) -> Offer,
    ) -> Self {
        let firmer = |[one, other]: [&'static str; 2]| {
            if offer(other) > offer(one) { other } else { one }
        };
        let (mean, epoch) = (offer("M"), offer("epoch"));
        let is_usable =
            mean > Offer::Absent && (epoch > Offer::Absent || offer("tp") == Offer::Absent);
        let is_timed = !(is_usable && mean.max(epoch) > offer("tp"));
        let place = if is_timed { &["tp"][..] } else { &["M", "epoch"] };
        let size = firmer(if is_timed { ["q", "a"] } else { ["a", "q"] });
        let motion = firmer(["n", "P"]);
        let mu = offer("mu").max(if centre.is_some() { Offer::Column } else { Offer::Absent });
        // Of equals the first is left out. Near e = 1 only q and μ stand a rounded e.
        let mut scales = vec![("mu", mu), (motion, offer(motion)), (size, offer(size))];
        if is_timed && size == "q" || offer(motion) == Offer::Absent {
            scales.swap(0, 1);
        }
        scales
            .remove(scales.iter().position_min_by_key(|(_, firm)| firm).expect("there are three"));
        // A mean motion alone gives f, and an assumed μ is no input.
        let has_motion = scales.iter().any(|&(name, firm)| name == motion && firm > Offer::Absent);
        scales.retain(|&(name, _)| {
            offer(name) > Offer::Absent || !(has_motion || name == "mu" && centre.is_some())
        });
        let scales = scales.into_iter().rev().map(|(name, _)| name);
        let inputs = chain!(["e"], place.iter().copied(), scales).map(variable).collect();
        let is_in_km = is_in_km || centre.is_some_and(|centre| centre.is_in_km);
        Self { date, units, centre, inputs, values: Vec::new(), is_in_km }
    }

    /// Fails if one of `names` is no input, or would go unused beside the others.
    pub fn check_names(names: &[&str]) -> Result<(), SolveError> {
        if let Some(name) = names.iter().find(|name| !Self::NAMES.contains(name)) {
            return Err(UnknownName::new("input", name, Self::NAMES).into());
        }
        let among = |group: &[&str]| group.iter().any(|name| names.contains(name));
        let rivals: [&[&[&str]]; 4] = [
            &[&["tp"], &["M", "epoch"]],
            &[&["q"], &["a"]],
            &[&["n"], &["P"]],
            &[&["q", "a"], &["n", "P"], &["mu"]],
        ];
        match rivals.iter().find(|groups| groups.iter().all(|group| among(group))) {
            Some(groups) => Err(SolveError::Input(format!(
                "{} say the same twice; give e, then tp or M with epoch, and two of a size (q or a), a motion (n or P) and mu",
                groups.concat().iter().filter(|name| names.contains(name)).join(", ")
            ))),
            None => Ok(()),
        }
    }

    fn has(&self, names: [&str; 2]) -> bool {
        self.inputs.iter().any(|input| names.contains(&input.name))
    }

    fn value(&self, name: &str) -> Option<Double> {
        self.values.get(self.inputs.iter().position(|input| input.name == name)?).copied()
    }

    fn positive(&self, name: &str) -> Result<Option<Double>, SolveError> {
        self.value(name).map(|x| check_positive(name, x.high).map(|()| x)).transpose()
    }

    /// The assumed μ, where a size and a motion do not give it.
    fn assumed(&self) -> Option<Centre> {
        let is_given = self.has(["mu"; 2]) || self.has(["q", "a"]) && self.has(["n", "P"]);
        self.centre.filter(|_| !is_given)
    }

    /// The distance of periapsis, from the size. It is NaN if the size is.
    fn periapsis(&self, e: f64) -> Result<Option<Double>, SolveError> {
        match (self.value("q"), self.value("a")) {
            (Some(q), _) | (_, Some(q)) if q.high.is_nan() => Ok(Some(q)),
            // A hyperbola's axis is written with either sign.
            (_, Some(a)) if e > 1.0 && a.high < 0.0 => Ok(Some(-a * gap(e))),
            (_, Some(_)) => Ok(self.positive("a")?.map(|a| a * gap(e))),
            _ => self.positive("q"),
        }
    }

    fn place(&self) -> Result<[Double; 2], SolveError> {
        let known = |name| self.value(name).unwrap_or_default();
        let (e, days) = (known("e").high, self.date.0 - (known("tp") + known("epoch")));
        let conic = conic(e)?;
        let motion = self.positive("n")?.or(self.positive("P")?.map(|period| Double::TAU / period));
        let mu = self.positive("mu")?.or(self.assumed().map(|centre| centre.mu.into()));
        let mu = mu.map(|mu| if self.is_in_km { mu * SECONDS_A_DAY * SECONDS_A_DAY } else { mu });
        let (q, mean) = (self.periapsis(e)?, self.value("M"));
        if e == 1.0 && !(self.has(["q"; 2]) && motion.or(mean).is_none()) {
            let rule = "a parabola has no a, n or M; give q, tp and mu";
            return Err(SolveError::out_of_range("e", e, rule));
        }
        let (motion, q) = match (motion, q, mu) {
            (None, Some(q), Some(mu)) if mean.is_none() => {
                return position(days.high, q.high, e, mu.high);
            }
            (None, Some(q), Some(mu)) => ((mu * gap(e) / q).sqrt() * gap(e) / q, q),
            (Some(n), None, Some(mu)) => (n, gap(e) * (mu / n / n).high.libm_cbrt()),
            (n, q, _) => (n.unwrap_or_default(), q.unwrap_or(f64::NAN.into())),
        };
        at_mean(conic, mean.unwrap_or_default() + motion * days, q).ok_or_else(|| {
            SolveError::Input("the date is too many revolutions away; check the units".to_owned())
        })
    }
}

impl<'a> Calculation<'a> for Dated {
    fn inputs(&self) -> &[Variable<'a>] {
        &self.inputs
    }

    fn results(&self) -> Vec<Variable<'a>> {
        let has_size = self.has(["q", "a"]) || self.has(["mu"; 2]) || self.centre.is_some();
        let f = Variable { name: Anomaly::True.symbol(), kind: Kind::Angle };
        chain([f], has_size.then_some(Variable { name: "r", kind: Kind::Distance })).collect()
    }

    fn alternative(&self, name: &str) -> Option<&'static str> {
        match name {
            "tp" => Some("M with epoch"),
            "q" | "a" => Some("another of q, a, n and P"),
            "mu" => Some("n or P; the Sun's mu in au and days is 2.959122082855911e-4"),
            _ => None,
        }
    }

    fn may_lack(&self, name: &str) -> bool {
        matches!(name, "q" | "a") && self.has(["n", "P"])
    }

    fn run(&mut self, values: &[Quantity], results: &mut Vec<Double>) -> Result<(), SolveError> {
        self.values.clear();
        for (input, &quantity) in self.inputs.iter().zip(values) {
            self.values.push(input.read(quantity, self.units)?);
            self.is_in_km |= quantity.unit == Some(Unit::Kilometre);
        }
        let [f, r] = self.place()?;
        // Near the date, f says on which side of periapsis the body is; its revolutions say nothing.
        results.push(Conic::Ellipse(0.0).split(f).1);
        results.extend((self.results().len() > 1).then_some(r));
        Ok(())
    }

    fn is_periodic(&self) -> bool {
        self.value("e").is_some_and(|e| e.high < 1.0)
    }

    fn counts_days(&self) -> bool {
        true
    }

    fn assumes_centre(&self) -> bool {
        self.assumed().is_some()
    }

    fn length_slip(&self, _: &[Quantity], _: Units) -> Option<String> {
        let size = ["q", "a"].into_iter().find(|&name| self.has([name; 2]))?;
        let mu = self.value("mu")?.high;
        match slip::is_by_the_second(mu) && !self.is_in_km {
            true => Some(format!(
                "mu = {} seems to be in seconds, but is taken in days; for km and seconds, give {size} its unit, as in 7000km or the header `{size} (km)`",
                Shortest(mu)
            )),
            false => slip::against_mu(size, self.value(size)?.high, mu),
        }
    }

    fn note(&self) -> Option<String> {
        let [unit, length] = match self.is_in_km {
            true => ["km^3/s^2", "km"],
            false if self.centre.is_some() => ["au^3/day^2", "au"],
            false => ["the unit of length and in days", "the unit of length"],
        };
        let motion = match (self.has(["n"; 2]), self.has(["P"; 2])) {
            _ if self.centre.is_some() => "",
            (true, _) => "; a bare n is taken by the day",
            (_, true) => "; a bare P is taken in days",
            _ => "",
        };
        let scale = match (self.assumed(), self.has(["mu"; 2])) {
            (Some(Centre { name, mu, .. }), _) => format!(
                "mu is assumed to be {} {unit}, that of {name}, and r is in {length}; --at mu=... gives another",
                Shortest(mu)
            ),
            (None, true) => format!("mu is taken in {unit}"),
            (None, false) => "no mu is assumed, since the motion is given".to_owned(),
        };
        Some(format!("each orbit is taken to {} with no perturbation{motion}; {scale}", self.date))
    }
}
