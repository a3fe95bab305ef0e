//! The motion of the primed variables: Kepler's, on an ellipse that turns.
//!
//! On the level K = h the new Hamiltonian is Kepler's with the angular momentum Φ = Θ√(1 + 2F).
//! The derivatives of Φ by Θ, N and h then give θ, ν and the time as multiples of the true anomaly.

use super::amplitude::{self, Amplitude, E, RHO};
use super::frame::{Frame, Polar, Turn};
use crate::compiler::functions::SmallAngle;
use crate::compiler::functions::economized::atan2;
use crate::compiler::ir::Value;
use crate::equation::Preset;
use crate::lie::Inversion;
use crate::methods::field::Field;
use crate::methods::kepler::elliptic;
use crate::methods::kepler::solution::Solution;
use crate::number::exact;
use crate::series::{Orders, Series};
use crate::{Context, Error};

/// The largest mean anomaly, in radians. The solver's short reduction ends here.
pub(crate) const LONGEST: f64 = (1_u64 << 28) as f64;
/// Up to this eccentricity, the series of the equation of the centre to this order is within 1e-15.
const ROUND: f64 = 1.0 / 64.0;
const CENTRE_ORDER: u32 = 8;

/// F, and the rates that follow from it. Each rate lacks its divisor φ = √(1 + 2F).
pub(super) struct Rates<'p> {
    pub secular: Value<'p>,
    /// dθ/df and dν/df.
    pub theta: Value<'p>,
    pub node: Value<'p>,
    /// γ, the share of f in the time equation.
    pub delay: Value<'p>,
}

impl<'p> Rates<'p> {
    /// Each route has its Fₙ, and its condition.
    pub fn new(
        field: &Field,
        routes: &[(&[Series], Value<'p>)],
        at: &Polar<'p>,
        energy: Value<'p>,
    ) -> Self {
        let program = energy.program();
        program
            .section("The new Hamiltonian's F, and the rates of the angles from its derivatives.");
        let part = |(series, _): &(&[Series], _)| {
            let f = Amplitude::of(field, series);
            // ρ goes as 1/Θ².
            let by_momentum = f.weighted(|powers| -2 * powers[RHO]);
            vec![by_momentum, f.derivative(E), f.by_u(), f]
        };
        let doc = "The derivatives of F by `ln Theta`, by x and by `sin^2 i`, and F, in `radius/p`, x, \
                   `sin i`, `1/D` and D. There is a part for each route.";
        let parts: Vec<_> = routes.iter().map(part).collect();
        let table = program.add_polynomials(amplitude::table("SECULAR", doc, &parts));
        let gap = (energy * at.latus(field) * -2.0 / field.mu).named("one_less_x");
        let conditions: Vec<_> = routes.iter().map(|route| route.1).collect();
        let values =
            program.polynomials(table, &conditions, &amplitude::variables(field, at, 1.0 - gap));
        let [by_momentum, by_x, by_u, secular] = std::array::from_fn(|i| values[i]);
        let cos = at.frame.inclination.cos;
        let theta = (secular - gap * by_x + cos * cos * by_u).mul_add(2.0, by_momentum) + 1.0;
        Self { secular, theta, node: cos * by_u * -2.0, delay: gap * gap.sqrt() * by_x * 2.0 }
    }

    /// The frame once the true anomaly has grown by `sweep` from `start`. `divisor` is φ.
    pub fn frame(&self, divisor: Value<'p>, start: &Frame<'p>, sweep: Value<'p>) -> Frame<'p> {
        let turned = |name: &str, rate: Value<'p>, first: Turn<'p>| {
            let (rate, first) = ((rate / divisor).named(format!("{name}_rate")), first.angle());
            sweep.mul_add(rate, first.named(format!("first_{name}"))).named(name)
        };
        sweep
            .program()
            .section("The argument of latitude and the node advance with the true anomaly.");
        let (theta, node) =
            (turned("theta", self.theta, start.theta), turned("node", self.node, start.node));
        Frame {
            theta: Turn::by(theta).named("theta"),
            node: Turn::by(node).named("node"),
            ..*start
        }
    }
}

/// An ellipse, and the place on it at the time 0.
#[derive(Clone, Copy)]
pub(super) struct Ellipse<'p> {
    pub e: Value<'p>,
    /// √(1 - e²).
    pub eta: Value<'p>,
    /// The true anomaly.
    pub first: Turn<'p>,
}

impl<'p> Ellipse<'p> {
    /// From (e cos f, e sin f). On a circle, f is 0.
    pub fn new(shape: Turn<'p>) -> Self {
        shape.cos.program().section("The ellipse, and the first true anomaly on it.");
        let (e, first) = Turn::toward(shape.cos, shape.sin);
        Self { e: e.named("e"), eta: ((1.0 - e) * (1.0 + e)).sqrt().named("eta"), first }
    }

    /// The first eccentric anomaly, on the revolution of the true one, with its cosine and sine.
    pub fn eccentric(&self) -> (Value<'p>, Turn<'p>) {
        let Self { e, eta, first } = *self;
        let nearness = e.mul_add(first.cos, 1.0);
        let anomaly = atan2(e * first.sin, nearness + eta).mul_add(-2.0, first.angle());
        (
            anomaly.named("first_anomaly"),
            Turn::new((first.cos + e) / nearness, eta * first.sin / nearness),
        )
    }

    /// Solves M = E - e sin E - γf, where M grows at the rate `motion`. It gives f less its first
    /// value, and f. As γ is of second order, it is a small turn after Kepler's own equation.
    pub fn advance(
        &self,
        motion: Value<'p>,
        delay: Value<'p>,
        time: Value<'p>,
        context: &Context,
    ) -> Result<(Value<'p>, Turn<'p>), Error> {
        let (program, e) = (time.program(), self.e);
        program.section("The mean anomaly l = M/(1 - gamma).");
        let ((anomaly, eccentric), first_true) = (self.eccentric(), self.first.angle());
        let first = ((anomaly - e * eccentric.sin - delay * first_true) / (1.0 - delay))
            .named("first_mean");
        let rate = (motion / (1.0 - delay)).named("mean_rate");
        let mean = || time.mul_add(rate, first).named("mean");
        let series = centre_series(context)?;
        let is_round = e.le(ROUND).named("is_round");
        let by_series = program.when(is_round, "centre", || centre(&series, mean(), e));
        let by_solver = program.when((!is_round).named("is_oval"), "reduce", || {
            let mean = mean();
            let root = elliptic::unchecked(mean, e);
            let f = direction(&root);
            [root.true_anomaly - mean, f.cos, f.sin]
        });

        program.pass("place");
        program.section("One of the two ways gave zeros. Then the turn that gamma adds.");
        let [centre, cos, sin] = [(0, "centre"), (1, "cos_f"), (2, "sin_f")].map(|(i, name)| {
            by_series[i].named(format!("round_{name}")) + by_solver[i].named(format!("oval_{name}"))
        });
        let nearness = e.mul_add(cos, 1.0);
        let turn = (nearness * nearness * centre * (delay / self.eta.powi(3)).named("delay"))
            .named("turn");
        let swept = time.mul_add(rate, centre + turn + (first - first_true).named("first_lag"));
        Ok((
            within_reach(swept),
            Turn::new((-turn).mul_add(sin, cos), turn.mul_add(cos, sin)).named("f"),
        ))
    }
}

/// The true anomaly of a solver's root.
pub(super) fn direction<'p>(root: &Solution<Value<'p>>) -> Turn<'p> {
    root.direction.map(|own| Turn::new(own.cos, own.sin)).expect("an ellipse has one")
}

/// An angle, or NaN if it is past what the reductions take.
pub(super) fn within_reach(swept: Value<'_>) -> Value<'_> {
    swept.abs().lt(LONGEST - 16.0).select(swept, swept.nan()).named("sweep")
}

/// f - M for Kepler's equation.
fn centre_series(context: &Context) -> Result<Series, Error> {
    let mut inversion =
        Inversion::new(Preset::Kepler.into(), Orders::default().with("e", CENTRE_ORDER));
    inversion.of = Some("f - M".parse()?);
    Ok(inversion.run(context)?.series().clone())
}

/// f - M, cos f and sin f on a nearly circular orbit.
fn centre<'p>(series: &Series, mean: Value<'p>, e: Value<'p>) -> [Value<'p>; 3] {
    let turn = Turn::by(mean).named("mean");
    e.program().section("The equation of the centre, by Clenshaw's sum.");
    let (zero, twice) = (e.constant(0.0), turn.cos + turn.cos);
    let mut amplitudes = [zero; CENTRE_ORDER as usize];
    for term in series.terms() {
        let own = &mut amplitudes[term.multiplier("M") as usize - 1];
        *own = e.powi(term.power("e")).mul_add(&term.coefficient(), *own);
    }
    let named =
        amplitudes.into_iter().enumerate().map(|(i, own)| own.named(format!("centre{}", i + 1)));
    let step = |(last, before), own: Value<'p>| {
        (twice.mul_add(last, (own - before).named("lessened")), last)
    };
    let (sum, _) = named.rev().fold((zero, zero), step);
    let centre =
        SmallAngle { angle: (sum * turn.sin).named("centre"), radius: exact(2.125 * ROUND) };
    let f = turn.then(Turn::new(centre.cos(0.0).0, centre.sin(0.0).0));
    [centre.angle, f.cos, f.sin]
}
