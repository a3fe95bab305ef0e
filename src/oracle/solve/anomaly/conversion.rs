//! The anomalies by name and with units, as the command and its tables have them.

use super::orbit::{Anomaly, position};
use crate::UnknownName;
use crate::number::Double;
use crate::solve::calculation::{Calculation, Kind, Offer, Variable};
use crate::solve::error::SolveError;
use crate::solve::quantity::{Quantity, Units};
use crate::solve::slip;

const ECCENTRICITY: Variable = Variable { name: "e", kind: Kind::Number };
const TIMED: [Variable; 4] = [
    Variable { name: "t", kind: Kind::Number },
    Variable { name: "q", kind: Kind::Distance },
    ECCENTRICITY,
    Variable { name: "mu", kind: Kind::Number },
];

fn variable(anomaly: Anomaly) -> Variable<'static> {
    Variable { name: anomaly.symbol(), kind: Kind::Angle }
}

pub(crate) struct Conversion {
    /// `None` for the time.
    given: Option<Anomaly>,
    inputs: Vec<Variable<'static>>,
    units: Units,
    last_e: f64,
}

impl Conversion {
    pub const NAMES: [&str; 7] = ["M", "E", "f", "t", "q", "mu", "e"];

    /// Starts from what is offered most firmly: of equals, from M, E, f or the time, in that order.
    pub fn new(units: Units, offer: impl Fn(&str) -> Offer) -> Self {
        let orbit = Some(offer("q").max(offer("mu"))).filter(|&firm| firm > Offer::Column);
        let timed = offer("t").max(orbit.unwrap_or(Offer::Absent));
        let firmest = Anomaly::ALL.into_iter().rev().max_by_key(|given| offer(given.symbol()));
        let given = firmest.filter(|given| offer(given.symbol()) >= timed);
        let inputs = given.map_or(TIMED.to_vec(), |given| vec![variable(given), ECCENTRICITY]);
        Self { given, inputs, units, last_e: 0.0 }
    }

    /// Fails if one of `names` is no input, or if they do not go together.
    pub fn check_names(names: &[&str]) -> Result<(), SolveError> {
        if let Some(name) = names.iter().find(|name| !Self::NAMES.contains(name)) {
            return Err(UnknownName::new("input", name, Self::NAMES).into());
        }
        let offer = |name: &str| if names.contains(&name) { Offer::Named } else { Offer::Absent };
        let inputs = Self::new(Units::default(), offer).inputs;
        match names.iter().find(|&&name| inputs.iter().all(|input| input.name != name)) {
            Some(other) => Err(SolveError::Input(format!(
                "`{other}` does not go with `{}`; give e and one of M, E and f, or else t, q, e and mu",
                inputs[0].name
            ))),
            None => Ok(()),
        }
    }
}

impl<'a> Calculation<'a> for Conversion {
    fn inputs(&self) -> &[Variable<'a>] {
        &self.inputs
    }

    fn results(&self) -> Vec<Variable<'a>> {
        match self.given {
            Some(given) => {
                Anomaly::ALL.into_iter().filter(|&own| own != given).map(variable).collect()
            }
            None => vec![variable(Anomaly::True), Variable { name: "r", kind: Kind::Distance }],
        }
    }

    fn alternative(&self, name: &str) -> Option<&'static str> {
        (name == "M").then_some("E, or f, or t with q and mu")
    }

    fn run(&mut self, values: &[Quantity], results: &mut Vec<Double>) -> Result<(), SolveError> {
        let value = |index: usize| self.inputs[index].read(values[index], self.units);
        let Some(given) = self.given else {
            results.extend(position(
                value(0)?.high,
                value(1)?.high,
                value(2)?.high,
                value(3)?.high,
            )?);
            return Ok(());
        };
        let e = value(1)?.high;
        let all = given.convert(value(0)?, e).map_err(|error| match error {
            // The angle is shown as it was typed.
            SolveError::OutOfRange { name, rule, .. } if name == given.symbol() => {
                SolveError::OutOfRange { name, value: values[0].value, rule }
            }
            other => other,
        })?;
        results
            .extend(Anomaly::ALL.iter().filter(|&&own| own != given).map(|&own| all[own as usize]));
        self.last_e = e;
        Ok(())
    }

    fn is_periodic(&self) -> bool {
        self.last_e < 1.0
    }

    fn length_slip(&self, values: &[Quantity], _: Units) -> Option<String> {
        let [_, q, _, mu] = values else { return None };
        slip::against_mu("q", q.value, mu.value)
    }
}
