//! Says why a spline is out of reach, and finds a range or a tolerance that is not.

use super::layout::{Layout, Stop};
use super::{CONSTANT_BYTES, DEGREES, Demand, Problem};
use crate::Equation;
use crate::number::Interval;
use crate::solve::Shortest;
use crate::taylor::TaylorError;

/// A point of the domain, for a message.
pub(super) fn place(equation: &Equation, parameter: f64, given: f64) -> String {
    let angle = format!("{}={}", equation.given(), Shortest(given));
    equation
        .parameters()
        .iter()
        .map(|name| format!("{name}={},", Shortest(parameter)))
        .chain([angle])
        .collect()
}

fn range_text(name: &str, range: Interval) -> String {
    format!("{name}={}..{}", Shortest(range.low), Shortest(range.high))
}

/// The number with the fewest digits from `near` to `far`, and as close to `far` as they allow.
fn roundest(near: f64, far: f64) -> f64 {
    let between = Interval::from(near).hull(far.into());
    let mut candidates = (0..17).flat_map(|decimals| {
        let tries = (0..=8).map(move |eighths| far + (near - far) * f64::from(eighths) / 8.0);
        tries.filter_map(move |x| format!("{x:.decimals$e}").parse::<f64>().ok())
    });
    candidates.find(|&x| between.contains(x)).unwrap_or(near)
}

impl Problem<'_> {
    /// The error for a `layout` of this degree that stopped short, with `room` for constants.
    pub(super) fn refusal<P>(&self, layout: &Layout<P>, degree: usize, room: usize) -> TaylorError {
        let equation = self.demand.equation;
        let slope = format!("d{}/d{}", equation.given(), equation.unknown());
        let (_, end, _) = self.sweep;
        let is_singular = self.obstacle.is_some() || self.is_singular_at(end);
        let reason = match (&self.obstacle, layout.stop) {
            (Some(obstacle), _) => obstacle.clone(),
            _ if is_singular => {
                let place = place(equation, end, self.table.low);
                format!("{slope} = 0 at {place}, where no polynomial fits")
            }
            (_, Some(Stop::Stalled(parameter, given))) => format!(
                "no patch meets the tolerance in {} near {}, where {slope} is too small or rounding \
                 too large",
                self.float,
                place(equation, parameter, given)
            ),
            _ => format!(
                "the table would have more than {room} constants, which is past the limit on the \
                 source of about {} bytes",
                room as u64 * CONSTANT_BYTES
            ),
        };

        let mut fitting = Vec::from_iter(self.fitting_range(layout));
        // A quick answer matters more than a second one, so the trials are for a smaller table.
        let trial_room = room.min(if fitting.is_empty() { 300_000 } else { 150_000 });
        if !is_singular {
            fitting.extend(self.fitting_tolerance(degree, trial_room));
        }
        if fitting.is_empty() && !is_singular {
            fitting.extend(self.fitting_angles(degree, trial_room));
        }
        let mut remedies = Vec::new();
        if !fitting.is_empty() {
            remedies.push(format!("{} would fit", fitting.join(" or ")));
        }
        if layout.stop == Some(Stop::TooMany) && !is_singular {
            let higher = if degree < DEGREES.0 { "--degree or " } else { "" };
            remedies.push(format!("a higher {higher}--max-source-bytes may too"));
        }
        remedies.push(match equation.preset() {
            Some(preset) => format!("or use `emit solver {preset}`"),
            None if remedies.is_empty() => "narrow --domain, or loosen --tolerance".to_owned(),
            None => "or use `solve`".to_owned(),
        });
        TaylorError::SplineOutOfReach { reason, remedy: remedies.join("; ") }
    }

    fn is_singular_at(&self, parameter: f64) -> bool {
        let nodes = self.plain.run(&[parameter][..self.variables() - 1], &0.0);
        self.table.low == nodes[self.tape.value] && nodes[self.tape.slope()] == 0.0
    }

    /// The option for the range that about half of the strips' patches cover.
    fn fitting_range<P>(&self, layout: &Layout<P>) -> Option<String> {
        let (start, end, _) = self.sweep;
        let reach = |share: f64| {
            let mut left = share * layout.patches() as f64;
            let strips = layout.strips.iter().take_while(|strip| {
                left -= strip.patches.len() as f64;
                left >= 0.0
            });
            strips
                .last()
                .map(|strip| if start < end { strip.side.span.high } else { strip.side.span.low })
        };
        let far = reach(0.7)?;
        let limit =
            roundest(reach(0.3).filter(|&near| near != far).unwrap_or(0.5 * (start + far)), far);
        let start = roundest(start + (far - start) * self.float.unit_roundoff(), start);
        let name = self.demand.equation.parameters().first()?;
        Some(range_text(name, Interval::from(start).hull(limit.into())))
    }

    /// The option for a looser tolerance that is seen to fit.
    fn fitting_tolerance(&self, degree: usize, room: usize) -> Option<String> {
        let least = self.demand.tolerance.max(self.float.unit_roundoff());
        let next = (1.01 * least).log10().ceil() as i32;
        let mut exponents = [0, 2, 5, 9].into_iter().map(|step| next + step).filter(|&n| n < -1);
        let fits = |n: &i32| self.plan(degree, 10_f64.powi(*n), room).stop.is_none();
        exponents.find(fits).map(|exponent| format!("--tolerance 1e{exponent}"))
    }

    /// The option for a shorter range of the given angle that is seen to fit.
    fn fitting_angles(&self, degree: usize, room: usize) -> Option<String> {
        let (range, name) = (self.demand.ranges[0], self.demand.equation.given());
        let sizes =
            [1e12, 1e6, 1e3, 10.0].into_iter().filter(|&size| size < self.table.magnitude());
        let shorter = sizes.filter(|&size| size > range.least_magnitude());
        let mut shorter =
            shorter.map(|size| Interval::new(range.low.max(-size), range.high.min(size)));
        let fits = |range: &Interval| {
            let ranges = [&[*range], &self.demand.ranges[1..]].concat();
            let problem = Problem::new(Demand { ranges: &ranges, ..self.demand }, self.context);
            problem.is_ok_and(|p| p.plan(degree, self.demand.tolerance, room).stop.is_none())
        };
        shorter.find(fits).map(|range| range_text(name, range))
    }
}
