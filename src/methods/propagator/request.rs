//! The options of a propagator, and the theory and the field that they come to.

use crate::base::refusal::{Message, Refusal, message};
use crate::methods::field::{Field, Options, Planet, TheoryKind};
use crate::number::{Libm, Shortest};
use crate::series::Orders;
use crate::solve::slip::is_another_body;
use crate::theory::{DEGREES, ORDERS, TheoryError};

const DEFAULT_DEGREE: u32 = 6;
/// The [`Field::smallness`] past which the theory is poor, and that past which it is of no use.
const POOR: f64 = 0.02;
const HOPELESS: f64 = 0.2;
/// μ/α³, in 1/s², for mean densities from that of a comet to far past that of iron.
const DENSITIES: std::ops::Range<f64> = 1e-8..2e-5;

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub theory: TheoryKind,
    pub order: u32,
    pub field: Field,
    /// The planet whose harmonics were taken, if none were given.
    harmonics_of: Option<Planet>,
}

fn refuse<T>(option: &'static str, reason: impl Into<Message>) -> Result<T, Refusal> {
    Err(Refusal::invalid(option, reason))
}

impl Options {
    fn field(&self, theory: TheoryKind) -> Result<Field, Refusal> {
        let planet = self.planet.unwrap_or_default();
        let own = planet.field();
        let size = |option, given: Option<f64>, default: f64| match given.unwrap_or(default) {
            value if (1e-30..=1e30).contains(&value) => Ok(value),
            _ => refuse(option, format!("it must be from 1e-30 to 1e30, such as {default}")),
        };
        let (mu, radius) = (size("mu", self.mu, own.mu)?, size("radius", self.radius, own.radius)?);
        let mut j = self.j.clone().unwrap_or(own.j);
        let known = j.len() as u32 + 1;
        if j.is_empty() || j.iter().any(|j| !j.is_finite()) {
            return refuse(
                "j",
                "it must be finite numbers from J2 on, such as --j 1.08e-3,-2.5e-6",
            );
        }
        let degree = match (self.zonal, &self.j, theory) {
            (Some(degree), ..) => degree,
            (None, Some(_), _) => known,
            (None, None, TheoryKind::Gke) => 2,
            (None, None, TheoryKind::Zonal) => known.min(DEFAULT_DEGREE),
        };
        let option = if self.zonal.is_some() { "zonal" } else { "j" };
        if !DEGREES.contains(&degree) {
            return refuse(option, TheoryError::Degree(degree).message());
        } else if theory == TheoryKind::Gke && degree > 2 {
            return refuse(
                option,
                "the GKE's theory has J2 alone; use --zonal 2, or --theory zonal",
            );
        } else if degree > known {
            let source = self.j.as_ref().map_or(planet.to_string(), |_| "the list".to_owned());
            let reason = message!(
                "{} ends at J{}; use --zonal {}, or give every harmonic with --j",
                source,
                known,
                known
            );
            return refuse(option, reason);
        }
        j.truncate(degree as usize - 1);
        while j.len() > 1 && j.pop_if(|last| *last == 0.0).is_some() {}
        Ok(Field { mu, radius, j })
    }
}

impl Request {
    pub fn new(options: &Options, orders: &Orders) -> Result<Self, Refusal> {
        let theory = options.theory.unwrap_or_default();
        let order = match (theory, orders.total) {
            _ if !orders.listed.is_empty() => {
                return refuse("order", "a propagator's order is one number, such as --order 2");
            }
            (TheoryKind::Gke, None | Some(1)) => 1,
            (TheoryKind::Gke, _) => {
                return refuse(
                    "order",
                    "the GKE's theory is of first order; use --order 1, or --theory zonal",
                );
            }
            (TheoryKind::Zonal, None) => 2,
            (TheoryKind::Zonal, Some(order)) if ORDERS.contains(&order) => order,
            (TheoryKind::Zonal, Some(order)) => {
                return refuse("order", TheoryError::Order(order).message());
            }
        };
        let harmonics_of = options.j.is_none().then(|| options.planet.unwrap_or_default());
        let request = Self { theory, order, field: options.field(theory)?, harmonics_of };
        if request.field.smallness() > HOPELESS {
            let remedy = Message::own(match request.field.j[0].abs() > HOPELESS {
                true => "give J2 itself, which for the Earth is --j 1.0826e-3",
                false => "use --zonal 2, or integrate numerically",
            });
            return refuse(
                "j",
                message!("{}, and it fails past {}; {}", request.expansion(), HOPELESS, remedy),
            );
        }
        Ok(request)
    }

    /// A fit to the size of the emitted file, from below: harmonics that are zero add little to it.
    pub fn least_source_bytes(&self) -> u64 {
        let (at_six, power) = [(5e4, 3.5), (7e5, 4.3), (4e6, 5.0)][self.order as usize - 1];
        let degree = 2 + self.field.j[1..].iter().filter(|&&j| j != 0.0).count();
        (at_six * (degree as f64 / 6.0).libm_powf(power)) as u64
    }

    fn expansion(&self) -> String {
        let smallness = self.field.smallness();
        format!(
            "the theory is a series in J2 and the ratios Jn/J2, which here reach {smallness:.3}"
        )
    }

    pub fn warnings(&self) -> Vec<Message> {
        let Field { mu, radius, .. } = self.field;
        let mut warnings = Vec::new();
        if self.field.smallness() > POOR {
            warnings.push(message!(
                "the theory is poor for this field, as for the Moon's: {}, against the Earth's \
                 0.002; measure its error with `propagate --verify`",
                self.expansion()
            ));
        }
        let density = mu / (radius * radius * radius);
        for (name, value, factor) in [("mu", mu, 1e-9), ("radius", radius, 1e9)] {
            if DENSITIES.contains(&(density * factor)) {
                let value = Shortest(value);
                warnings.push(message!(
                    "{} = {} seems to be in metres; the units are km and s",
                    name,
                    value
                ));
            }
        }
        let is_foreign = |planet: &Planet| {
            let own = planet.field();
            is_another_body(mu, own.mu, 1e9) || is_another_body(radius, own.radius, 1e3)
        };
        warnings.extend(self.harmonics_of.filter(is_foreign).map(|planet| {
            message!(
                "mu = {} and radius = {} are not those of {}, but the harmonics still are; give the body's own with --j J2,J3,...",
                Shortest(mu),
                Shortest(radius), planet
            )
        }));
        warnings
    }
}
