//! What a generated solver promises, and the high-precision values that it is held to.
//!
//! The roots come from [`Reference`]. The generator measures the derivatives' rounding against the
//! equation's partial derivatives. Those also made the code, so a check takes differences of roots.

use itertools::{Itertools, chain};

use super::curve::{grid, middle};
use super::differences::Differences;
use super::lower::{END_ULPS, PHASE_EXPONENT};
use super::problem::{BranchProblem, Demand};
use crate::compiler::ir::Signature;
use crate::equation::Equation;
use crate::math::calculus::tape::{Node, Tape};
use crate::number::{Float, Interval, Libm, Random, Real, power_of_two, to_f64};
use crate::solve::{Reference, SolveError};
use crate::verify::{BoxContract, Cases, Contract, Expected, Measure, Point, Points, Roots};

/// The largest errors, each in the unit that the documentation gives.
pub(super) const ROOT_LIMIT: f64 = 4.0;
pub(super) const DERIVATIVE_LIMIT: f64 = 16.0;

pub(super) struct GeneralContract {
    /// It gives the points outside the domain, and some of those inside.
    boxed: BoxContract,
    equation: Equation,
    /// For the partial derivatives.
    tape: Tape,
    branch: Option<Interval>,
    /// The ends of the branch past which there is no root, each with the side of the given values
    /// that is past it.
    closed: Vec<(f64, f64)>,
    /// Roots all over the branch, and those that are hard.
    roots: Vec<f64>,
    flats: Vec<f64>,
    /// That of the periodic part, or 0.
    frequency: f64,
    pub has_derivatives: bool,
}

impl GeneralContract {
    pub fn new(demand: &Demand<'_>, signature: &Signature, problem: &BranchProblem) -> Self {
        let (equation, branch) = (demand.equation, problem.branch());
        let domain = chain([problem.served], demand.domain[1..].iter().copied()).collect_vec();
        let roots = branch.unwrap_or(problem.roots);
        let is_closed =
            if problem.is_mirrored { [problem.is_closed[1]; 2] } else { problem.is_closed };
        let ends =
            [(roots.low, -problem.sign), (roots.high, problem.sign)].into_iter().zip(is_closed);
        Self {
            boxed: BoxContract {
                signature: signature.clone(),
                oracle: Box::new(Roots::of(equation, None)),
                checked: domain.clone(),
                domain,
                claims: Vec::new(),
                hard: Vec::new(),
            },
            tape: Tape::of(equation.right_side(), equation.parameters()),
            equation: equation.clone(),
            closed: ends.filter_map(|(end, is_closed)| is_closed.then_some(end)).collect(),
            roots: grid(roots),
            flats: problem.flats.iter().map(|flat| flat.position()).collect(),
            frequency: problem.period.as_ref().map_or(0.0, |period| to_f64(&period.frequency)),
            has_derivatives: true,
            branch,
        }
    }

    pub fn domain(&self) -> &[Interval] {
        &self.boxed.domain
    }

    fn float(&self) -> Float {
        self.boxed.signature.float
    }

    /// A point whose root is spread over the branch, or is close to 0, an end or a flat point.
    fn near_root(&self, turn: usize, parameters: &[f64], random: &mut Random) -> Point {
        let (first, last) = (self.roots[0], self.roots[self.roots.len() - 1]);
        let special = chain!([0.0, first, last], self.flats.iter().copied()).collect_vec();
        let index =
            (random.between(0.0, (self.roots.len() - 1) as f64) as usize).min(self.roots.len() - 2);
        let root = match turn % 4 {
            0 => special[turn / 4 % special.len()] + random.sign() * random.decades(-7.0, 0.0),
            1 => random.between(first.max(-4.0).min(last), last.min(4.0).max(first)),
            _ => random.between(self.roots[index], self.roots[index + 1]),
        };
        let root = if (first..=last).contains(&root) {
            root
        } else {
            middle(Interval::new(self.roots[index], self.roots[index + 1]))
        };
        let given = match turn % 16 {
            15 => random.sign() * random.decades(self.float().ulp(0.0).libm_log10(), 0.0),
            _ => self.equation.evaluate(self.equation.right_side(), &root, parameters),
        };
        [&[given], parameters].concat()
    }

    fn reference(&self) -> Result<Reference, SolveError> {
        let reference = Reference::new(&self.equation);
        let Some(branch) = self.branch else { return Ok(reference) };
        reference.within(branch.low..=branch.high)
    }

    fn root(&self, point: &[f64]) -> Result<Real, SolveError> {
        self.reference()?.root(point[0], &point[1..])
    }

    /// What the root must be at a point and, if they are `wanted`, its derivatives. The root is
    /// sought unless it is `known`.
    pub fn truth(
        &self,
        point: &[f64],
        known: Option<Real>,
        wanted: bool,
    ) -> Result<Vec<Expected>, SolveError> {
        let (float, count) = (self.float(), self.tape.partials.len());
        let evaluate = |nodes: &[Node], root: &Real| {
            // Beside 0, the bits that cancel are a multiple of the root's exponent.
            let exponent = root.exponent().unwrap_or(0);
            let bits = 160
                + exponent.unsigned_abs()
                    * if exponent < 0 { 3 + 4 * self.flats.len().min(1) } else { 0 };
            let bits = bits.min(2400);
            let parameters = point[1..].iter().map(|&p| Real::from_f64(p, bits)).collect_vec();
            let root = root.with_precision(bits);
            let values = self.tape.replay_for(&root, nodes).run(&parameters, &root);
            nodes.iter().map(|&node| values[node].clone()).collect_vec()
        };
        let nan = |count| vec![Expected::Exactly(f64::NAN); count];
        for &(end, outward) in &self.closed {
            let last = evaluate(&[self.tape.value], &Real::from_f64(end, 53)).remove(0);
            match ((-&last + point[0]) * outward).to_f64() / float.ulp(last.to_f64()) {
                ..=0.0 => {}
                ulps if ulps <= 2.0 * END_ULPS + 2.0 => return Ok(Vec::new()),
                _ => return Ok(nan(count + 2)),
            }
        }
        let root = known.map_or_else(|| self.root(point), Ok)?;
        let partials = chain([self.tape.slope()], self.tape.partials[..count - 1].iter().copied())
            .collect_vec();
        let rates = |root: &Real| evaluate(&partials, root);
        let here = rates(&root);
        let shifts = here[1..].iter().zip(&point[1..]).map(|(rate, &p)| rate.abs() * float.ulp(p));
        let shift = shifts.fold(Real::from_f64(float.ulp(point[0]), 53), |sum, shift| sum + shift);
        let conditioning = if here[0].is_zero() { 0.0 } else { (shift / here[0].abs()).to_f64() };
        let unit = float.ulp(root.to_f64()) + conditioning;
        let mut expected =
            vec![Expected::InUnits { value: root.clone(), unit, limit: ROOT_LIMIT }; 2];

        let phase = root.to_f64().abs() * self.frequency / power_of_two(PHASE_EXPONENT.into());
        if phase > 0.999 {
            expected.extend(nan(if phase > 1.001 { count } else { 0 }));
        } else if wanted && !here[0].is_zero() {
            let derivatives = |rates: &[Real]| {
                let tops = chain([Real::from_f64(1.0, 53)], rates[1..].iter().map(|rate| -rate));
                tops.map(|top| top / &rates[0]).collect_vec()
            };
            let [below, above] = [-unit, unit].map(|shift| derivatives(&rates(&(&root + shift))));
            let floor = (Real::from_f64(float.ulp(0.0), 53) / here[0].abs()).to_f64();
            for (place, value) in derivatives(&here).into_iter().enumerate() {
                let [down, up] =
                    [&below, &above].map(|moved| (&moved[place] - &value).abs().to_f64());
                let unit =
                    float.ulp(value.to_f64().abs().min(float.largest())) + down.max(up) + floor;
                expected.push(Expected::InUnits { value, unit, limit: DERIVATIVE_LIMIT });
            }
        }
        Ok(expected)
    }
}

impl From<GeneralContract> for Contract {
    fn from(cases: GeneralContract) -> Self {
        let derivatives = chain([ROOT_LIMIT], vec![DERIVATIVE_LIMIT; cases.tape.partials.len()]);
        let limits =
            chain([ROOT_LIMIT], cases.has_derivatives.then_some(derivatives).into_iter().flatten());
        let contract =
            Self::measured(cases.domain().to_vec(), limits, Measure::ConditionedUlps, cases);
        Self { may_lack_roots: true, ..contract }
    }
}

impl Cases for GeneralContract {
    fn inside(&self, count: usize) -> Points<'_> {
        let mut random = Random::default();
        let near = (self.boxed.scattered(count).enumerate())
            .map(move |(turn, at)| self.near_root(turn, &at[1..], &mut random));
        let zero = self.boxed.scattered(count.min(4)).map(|at| [&[0.0], &at[1..]].concat());
        let is_inside = |point: &Point| {
            point[0].abs() <= self.float().largest() && self.boxed.domain[0].contains(point[0])
        };
        Box::new(chain(near, zero).filter(is_inside).chain(self.boxed.inside(count / 4 + 1)))
    }

    fn outside(&self) -> Vec<Point> {
        self.boxed.outside()
    }

    fn expected(&self, point: &[f64]) -> Result<Vec<Expected>, SolveError> {
        let mut expected = match self.truth(point, None, self.has_derivatives) {
            // The root of the largest double may be just past it, and so have no reference.
            Err(_) if point[0].abs() == f64::MAX => Vec::new(),
            expected => expected?,
        };
        if let [Expected::InUnits { value: root, unit, .. }, _, derivatives @ ..] =
            &mut expected[..]
        {
            let mut differences = Differences::new(self.reference()?, point, root, *unit);
            for (place, derivative) in derivatives.iter_mut().enumerate() {
                if let Expected::InUnits { value, unit, .. } = derivative {
                    *value =
                        differences.derivative(place, self.boxed.domain[place], value, *unit)?;
                }
            }
        }
        Ok(expected)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::work::Meter;

    /// Code that is made from wrong partial derivatives agrees with them, and must still fail.
    #[test]
    fn wrong_partial_derivatives_do_not_reach_a_check() {
        let equation = Equation::read("y = x + a*x^3", Some("x")).unwrap();
        let demand = Demand {
            equation: &equation,
            float: Float::F64,
            domain: vec![Interval::new(0.0, 100.0), Interval::new(1.0, 3.0)],
            branch: Interval::WHOLE,
            ceiling: 1e300,
            has_derivatives: true,
            meter: Meter::default(),
        };
        let symbols = ["y", "a"].map(String::from);
        let signature = Signature::new(Float::F64, &symbols, &symbols[..1]);
        let mut contract =
            GeneralContract::new(&demand, &signature, &BranchProblem::new(&demand).unwrap());
        let wrong = "x + 1.000000001*a*x^3".parse().unwrap();
        contract.tape = Tape::of(&wrong, equation.parameters());

        // The root is 2, where the slope is 25.
        let point = [18.0, 2.0];
        let (made, held) = (contract.truth(&point, None, true), contract.expected(&point));
        let pairs = made.unwrap().into_iter().zip(held.unwrap()).skip(2);
        for ((made, held), truth) in pairs.zip_eq([1.0 / 25.0, -8.0 / 25.0]) {
            let Expected::InUnits { value, .. } = made else { panic!("{made:?}") };
            assert!(held.share(truth, Float::F64) < 0.05);
            assert!(held.share(value.to_f64(), Float::F64) > 100.0);
        }
    }
}
