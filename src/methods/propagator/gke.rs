//! The first-order theory whose time equation is the generalized Kepler equation, as published.
//!
//! Once the parallax is eliminated, y = 1/r - 1/p is an oscillator: y″ + y = P(1/p + y), where
//! P = -2kF₁. Averaging gives p/r = 1 + P + e cos ψ, and r²dψ integrates to the GKE.

use itertools::{Itertools, chain};

use super::corrections::{Corrections, Route};
use super::frame::{Frame, Polar, State, Turn, tilted};
use super::motion::{Ellipse, Rates, direction, within_reach};
use super::start::{Checks, ROUNDS, Start, carried, unsettled};
use crate::Error;
use crate::compiler::ir::{Program, Value};
use crate::methods::field::Field;
use crate::methods::kepler::gke;
use crate::number::Interval;
use crate::theory::Parallax;

/// The variables that the search carries.
const VARIABLES: [&str; 7] = ["r", "r_dot", "momentum", "theta", "node", "cos_i", "sin_i"];

fn polar<'p>(values: &[Value<'p>]) -> Polar<'p> {
    let (theta, node) = (Turn::by(values[3]), Turn::by(values[4]));
    let frame = Frame { theta, inclination: Turn::new(values[5], values[6]), node };
    Polar { r: values[0], rate: values[1], momentum: values[2], frame }
}

pub(super) fn lower<'p>(program: &'p Program, field: &Field) -> Result<(State<'p>, Checks), Error> {
    let map = Parallax::new()?;
    let series =
        [&map.r, &map.radial_velocity, &map.momentum, &map.theta, &map.node].map(|own| vec![own]);
    let names = ["dr", "dr_dot", "dmomentum", "dtheta", "dnode"];
    let corrections =
        Corrections::new(program, field, names, &[Route { series, ranges: &[(-4.0, 1.0)] }], 0.0);
    // There is one route, and with nothing neglected every term is in the first tier.
    let fold = |at: &Polar<'p>| corrections.fold(field, at, &[at.r.gt(0.0)], at.r.constant(1.0));

    let start = Start::new(program, field);
    let Polar { r, rate, momentum, frame: Frame { theta, inclination, node } } = start.polar;
    let given = [r, rate, momentum, theta.angle(), node.angle(), inclination.cos, inclination.sin];
    let doc = "The primed variables: those whose corrections lead to the given ones.";
    let found =
        program.iterate(["undo", doc], ROUNDS, &carried(&VARIABLES, &given, &[]), |values| {
            let (given, guess) = (&values[..7], &values[7..14]);
            let at = polar(guess);
            let [dr, drate, dmomentum, dtheta, dnode] =
                fold(&at).at(at.shape(at.momentum, field), at.frame.theta);
            program.section("Take each correction from the given variable.");
            let (old, speed) = (at.frame.inclination, field.mu / at.momentum);
            let stretch = tilted(old, dmomentum).1;
            let next = [
                given[0] / (dr + 1.0),
                given[1] - speed * drate,
                given[2] / stretch,
                given[3] - dtheta,
                given[4] - old.cos * dnode,
                given[5] * stretch,
                given[6] * stretch / dmomentum.mul_add(stretch + 1.0, 1.0).sqrt(),
            ];
            let scale =
                |i| [at.r, speed, at.momentum].get(i).copied().unwrap_or(speed.constant(1.0));
            let unsettled = unsettled((0..7).map(|i| (next[i] - guess[i], scale(i))));
            chain!(given.iter().copied(), next, [unsettled]).collect_vec()
        });
    let primed = polar(&found[7..14]);
    let folded = fold(&primed);

    let hamiltonian = std::slice::from_ref(&map.hamiltonian);
    let rates = Rates::new(field, &[(hamiltonian, primed.r.gt(0.0))], &primed, start.energy);
    program.section("The oscillator: p/r = 1 + P + e cos psi, where psi turns at the rate b.");
    let (offset, b) = ((rates.secular * -2.0).named("offset"), (rates.secular + 1.0).named("b"));
    let shape = primed.shape(primed.momentum, field);
    let ellipse = Ellipse::new(Turn::new(shape.cos - offset, shape.sin / b));
    let (Ellipse { e, eta, .. }, p) = (ellipse, primed.latus(field));
    program.section("The constants of the GKE, and its right side at the start.");
    let a = (p / (eta * eta)).named("a");
    let eps = (rates.secular * eta.powi(4)).named("eps");
    let (anomaly, Turn { cos, sin }) = ellipse.eccentric();
    let area = (e * e * 0.5).mul_add(sin.mul_add(cos, anomaly), (e * sin).mul_add(-2.0, anomaly));
    let first = (eps * 4.0 / eta.powi(6)).mul_add(area, anomaly - e * sin).named("first_mean");
    // M must increase with E.
    let is_elliptic = (eps * 4.0).mul_add(e + 1.0, eta.powi(6)).gt(0.0);
    let (motion, checks) = start.checked(b * (field.mu / a.powi(3)).sqrt(), found[14], is_elliptic);

    program.pass("mean");
    let root =
        gke::lower(start.time.mul_add(motion, first).named("m"), e, eps, &[Interval::WHOLE; 3])
            .solution;
    let psi = direction(&root).named("psi");
    let sweep = within_reach(root.true_anomaly - ellipse.first.angle().named("first_psi"));
    program.pass("place");
    let frame = rates.frame(b, &primed.frame, sweep);
    let shape =
        || Turn::new(e.mul_add(psi.cos, offset).named("xi"), (psi.sin * (b * e)).named("sigma"));
    let [dr, drate, dmomentum, dtheta, dnode] = folded.in_passes(shape, frame.theta, "osculate");
    program.section("Add each correction.");
    let (inclination, stretch) = tilted(frame.inclination, dmomentum);
    let now = Polar {
        r: (dr.mul_add(p, p) / (shape().cos + 1.0)).named("r"),
        rate: (shape().sin + drate) * (field.mu / primed.momentum).named("speed"),
        momentum: primed.momentum * stretch,
        frame: Frame {
            theta: frame.theta.then(Turn::by(dtheta)),
            inclination,
            node: frame.node.then(Turn::by(dnode * frame.inclination.cos)),
        },
    };
    Ok((now.frame.state(now.local()), checks))
}
