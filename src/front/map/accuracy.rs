//! Maps of error: the true error of a series or a Taylor polynomial, and Tommasini's
//! self-consistent error with his region of convergence (his figures 2 to 4).

use itertools::Itertools;

use super::draw::{Colour, Figure, GREY, LARGE_PANEL, Panel, heading, ramp};
use super::error::MapError;
use super::picture::Map;
use super::plane::{Grid, Plane};
use super::points::{describe, fixed_parameters, nowhere_defined, work};
use crate::base::suggest::excerpt;
use crate::equation::{Assignments, Preset};
use crate::lie::Inversion;
use crate::number::{Double, Libm, Shortest, digits};
use crate::solve::{Quantity, Solver, Units};
use crate::taylor::Expansion;
use crate::{Context, Equation};

/// The largest e at which Lagrange's series for Kepler's equation converges for every M.
const LAPLACE_LIMIT: f64 = 0.662_743_419_349_181_6;
const MAGENTA: Colour = [255, 0, 200];

/// The decade below which a series' error, summed in double-double, and a polynomial's, summed in
/// `f64`, are no longer told apart.
const SERIES_FLOOR: i32 = -16;
const TAYLOR_FLOOR: i32 = -15;
/// An error vanishes along lines, where it passes through every decade. So the least errors, one
/// in this many, share the last colour.
const RARE: usize = 25;
const FEWEST_BANDS: i32 = 4;
/// The work of one sine or cosine of a series, at one point.
const WAVE_WORK: u64 = 150;
/// Past twice this order, a series' waves are estimated before it is derived.
const TRIAL_ORDER: u32 = 16;

/// Maps the true error of a series, without the rounding of any evaluator. `at` fixes the
/// parameters that do not vary.
///
/// # Errors
/// If the series cannot be made, `at` or the plane is at fault, or the work would be past a limit.
pub fn series_error(
    request: &Inversion,
    at: &Assignments<Quantity>,
    units: Units,
    plane: &Plane,
    context: &Context,
) -> Result<Map, MapError> {
    if let Some(angle) = request.further_angles().first() {
        return Err(MapError::Plane(format!(
            "a map has no axis for the further angle `{}`; leave it out of --of",
            excerpt(angle)
        )));
    }
    let equation = &request.equation;
    let (solver, grid) = (Solver::new(equation), plane.grid(equation, None)?);
    let parameters = fixed_parameters(&solver, &grid, at, units, context)?;
    let afford = |waves: u64| {
        grid.afford(waves.saturating_mul(WAVE_WORK).saturating_add(4 * work(&solver)), context)
    };
    afford(expected_waves(request, context))?;
    let (function, inverse) = (request.function()?, request.run(context)?);
    // In double-double, so that the truncation shows below the rounding of `f64`.
    let series = inverse.series().numeric(&Double::default());
    afford(series.wave_count() as u64)?;

    let fill = |parameters: &[f64], column: &mut dyn Iterator<Item = (f64, &mut Option<f64>)>| {
        let Ok(fixed) = solver.fix(parameters) else { return };
        let wide = parameters.iter().copied().map(Double::from).collect_vec();
        let (waves, slope) = (series.fix(&wide), inverse.slope_at(&Double::default(), &wide));
        let value_at = |given: f64| waves.at(&[Double::from(given) / slope]);
        for (given, cell) in column {
            let truth =
                fixed.wide_root(given).map(|root| equation.evaluate(&function, &root, &wide));
            *cell = truth
                .ok()
                .filter(|truth| truth.high.is_finite())
                .map(|truth| size((value_at(given) - truth).high));
        }
    };
    let errors = grid.sample(&parameters, fill, progress(&grid, context));
    let orders = &request.orders;
    let listed = orders.listed.iter().map(|(name, order)| format!("{name}^{order}"));
    let orders = listed.chain(orders.total.map(|total| format!("total order {total}"))).join(", ");
    let of = request.of.as_ref().map(|of| format!(" for {of}")).unwrap_or_default();
    let title = heading(equation, format_args!("true error of the series{of} to {orders}"));
    let mut map = error_map(title, describe(at), grid.clone(), &errors, SERIES_FLOOR)
        .ok_or_else(|| nowhere_defined(&solver, &grid, &parameters))?;
    map.figure.guide = laplace_limit(equation);
    Ok(map)
}

/// About the waves of a series of high order, from their growth at low orders; 0 for any other.
fn expected_waves(request: &Inversion, context: &Context) -> u64 {
    let orders = request.equation.parameters().iter().filter_map(|name| request.orders.of(name));
    let top = orders.max().unwrap_or(0).min(request.orders.total.unwrap_or(u32::MAX));
    let waves = |order: u32| {
        let mut trial = request.clone();
        trial.orders = trial.orders.with_total(order);
        let inverse = trial.run(&Context::default().with_limits(context.limits())).ok()?;
        Some(inverse.series().numeric(&0.0).wave_count().max(1) as f64)
    };
    let estimate = || {
        let (few, more) = (waves(TRIAL_ORDER / 2)?, waves(TRIAL_ORDER)?);
        Some(more * (more / few).libm_powf((f64::from(top) / f64::from(TRIAL_ORDER)).libm_log2()))
    };
    (top > 2 * TRIAL_ORDER).then(estimate).flatten().unwrap_or(0.0) as u64
}

/// Maps the true error of a Taylor polynomial. Parameters that do not vary stay at the base point.
///
/// # Errors
/// If the plane is at fault, or the work would be past a limit.
pub fn taylor_error(
    expansion: &Expansion,
    plane: &Plane,
    context: &Context,
) -> Result<Map, MapError> {
    let about = About::new(expansion, plane, 1, context)?;
    let (polynomial, degree) = (expansion.polynomial(), expansion.degree());
    let fill = |parameters: &[f64], column: &mut dyn Iterator<Item = (f64, &mut Option<f64>)>| {
        let Ok(fixed) = about.solver.fix(parameters) else { return };
        for (given, cell) in column {
            let root = fixed.wide_root(given).ok();
            *cell = root
                .map(|root| size((root - polynomial.truncation(degree, given, parameters)).high));
        }
    };
    let errors = about.grid.sample(about.parameters(), fill, progress(&about.grid, context));
    about.map("true error", &errors)
}

/// Maps a Taylor polynomial's self-consistent error (Tommasini's equation 19), and outlines the
/// region where his criteria 20 and 26 both hold.
///
/// # Errors
/// If the degree is below 5, the plane is at fault, or the work would be past a limit.
pub fn convergence(
    expansion: &Expansion,
    plane: &Plane,
    context: &Context,
) -> Result<Map, MapError> {
    let (polynomial, degree) = (expansion.polynomial(), expansion.degree());
    if degree < 5 {
        return Err(MapError::Degree(degree));
    }
    let about = About::new(expansion, plane, 4, context)?;
    let fill = |parameters: &[f64],
                column: &mut dyn Iterator<Item = (f64, &mut (Option<f64>, bool))>| {
        if about.solver.fix(parameters).is_err() {
            return;
        }
        for (given, cell) in column {
            let converges =
                polynomial.criteria(given, parameters).is_some_and(|criteria| criteria.converges());
            *cell = (
                Some(size(polynomial.self_consistent_error(degree, given, parameters))),
                converges,
            );
        }
    };
    let cells = about.grid.sample(about.parameters(), fill, progress(&about.grid, context));
    let (errors, converges): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
    let mut map = about.map("self-consistent error", &errors)?;

    let inside = about.grid.pixels(&converges, LARGE_PANEL).copied().collect_vec();
    outline(&mut map.figure.panels[0].pixels, &inside);
    map.figure.key.insert(0, (MAGENTA, "diverges (hatched)".to_owned()));
    map.figure.guide =
        laplace_limit(expansion.equation()).filter(|_| about.center.iter().all(|&x| x == 0.0));
    let share = converges.iter().filter(|&&holds| holds).count() as f64
        / errors.iter().flatten().count() as f64;
    map.summary = format!(
        "The criteria of convergence hold at {:.2}% of the points.\n{}",
        100.0 * share,
        map.summary
    );
    Ok(map)
}

/// An error's size. An approximation that overflows is infinitely wrong.
fn size(difference: f64) -> f64 {
    if difference.is_nan() { f64::INFINITY } else { difference.abs() }
}

fn progress(grid: &Grid, context: &Context) -> impl Fn(u64) + Sync {
    |done| context.report("Measuring", done, grid.across.count as u64)
}

fn laplace_limit(equation: &Equation) -> Option<(f64, &'static str)> {
    (equation.preset() == Some(Preset::Kepler)).then_some((LAPLACE_LIMIT, "Laplace limit"))
}

/// Draws the edge of a region, and hatches what lies outside it.
fn outline(pixels: &mut [Colour], inside: &[bool]) {
    let side = LARGE_PANEL as usize;
    for (index, pixel) in pixels.iter_mut().enumerate().filter(|(_, pixel)| **pixel != GREY) {
        let (x, y) = (index % side, index / side);
        let near = |at: usize| at.saturating_sub(1)..side.min(at + 2);
        let on_edge =
            near(x).cartesian_product(near(y)).any(|(x, y)| inside[y * side + x] != inside[index]);
        if on_edge || !inside[index] && (x + y) % 14 == 0 {
            *pixel = MAGENTA;
        }
    }
}

/// What the two maps of a Taylor polynomial share.
struct About<'a> {
    expansion: &'a Expansion,
    solver: Solver,
    grid: Grid,
    /// The parameters and then the given angle, at the base point.
    center: Vec<f64>,
}

impl<'a> About<'a> {
    /// `evaluations` is how many times a point evaluates the polynomial.
    fn new(
        expansion: &'a Expansion,
        plane: &Plane,
        evaluations: u64,
        context: &Context,
    ) -> Result<Self, MapError> {
        let equation = expansion.equation();
        let variables = equation.parameters().len() + 1;
        let center =
            expansion.center().take(variables).map(|(_, value)| value.to_f64()).collect_vec();
        let (solver, grid) = (Solver::new(equation), plane.grid(equation, Some(&center))?);
        let monomials = (1..=variables as u64)
            .fold(1u64, |count, n| count.saturating_mul(u64::from(expansion.degree()) + n) / n);
        grid.afford(
            monomials.saturating_mul(4 * evaluations).saturating_add(4 * work(&solver)),
            context,
        )?;
        Ok(Self { expansion, solver, grid, center })
    }

    fn parameters(&self) -> &[f64] {
        &self.center[..self.center.len() - 1]
    }

    fn map(&self, measure: &str, errors: &[Option<f64>]) -> Result<Map, MapError> {
        let degree = self.expansion.degree();
        let title = heading(
            self.expansion.equation(),
            format_args!("{measure} of the Taylor polynomial of degree {degree}"),
        );
        let coordinates = self
            .expansion
            .center()
            .map(|(name, value)| format!("{name} = {}", rounded(value.to_f64())));
        let caption = format!("about {}", coordinates.format(", "));
        let map = error_map(title, caption, self.grid.clone(), errors, TAYLOR_FLOOR);
        let mut map =
            map.ok_or_else(|| nowhere_defined(&self.solver, &self.grid, self.parameters()))?;
        map.figure.center =
            Some((self.center[self.grid.parameter], self.center[self.center.len() - 1]));
        Ok(map)
    }
}

/// `x` to five significant digits.
fn rounded(x: f64) -> Shortest {
    Shortest(digits::rounded(x, 4))
}

/// Bands of one decade, between 10^`floor` and 1 and fitted to the errors. `None` if no point has an error.
fn error_map(
    title: String,
    caption: String,
    grid: Grid,
    errors: &[Option<f64>],
    floor: i32,
) -> Option<Map> {
    let known = || errors.iter().enumerate().filter_map(|(index, error)| Some((index, (*error)?)));
    let (index, worst) = known().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (count, (across, up)) = (known().count(), grid.place(index));
    let mut lines = vec![format!(
        "The largest error at {count} points is {worst:.2e}, at {} = {}, {} = {}.",
        grid.across.name,
        rounded(across),
        grid.up.name,
        rounded(up)
    )];
    lines.extend([1e-3, 1e-6, 1e-9, 1e-12, 1e-15].map(|level| {
        let below = known().filter(|&(_, error)| error < level).count();
        format!("below {:<6}{:>7.2}%", format!("{level:e}"), 100.0 * below as f64 / count as f64)
    }));

    // A band is named by the decade at its upper end.
    let band = |error: f64| (error.libm_log10().floor() + 1.0).clamp(floor.into(), 1.0) as i32;
    let mut bands = known().map(|(_, error)| band(error)).collect_vec();
    let (_, &mut rare, _) = bands.select_nth_unstable(count / RARE);
    let top = band(worst).max(floor + FEWEST_BANDS - 1);
    let bottom = rare.min(top + 1 - FEWEST_BANDS);
    let colour =
        |decade: i32| ramp(f64::from(decade.max(bottom) - bottom) / f64::from(top - bottom));
    let pixels = grid
        .pixels(errors, LARGE_PANEL)
        .map(|error| error.map_or(GREY, |error| colour(band(error))))
        .collect();
    let label = |decade| match decade {
        1 => "1 or more".to_owned(),
        0 => "below 1".to_owned(),
        _ => format!("below 1e{decade}"),
    };
    let undefined = (count < errors.len()).then(|| (GREY, "no single root".to_owned()));
    let key = undefined
        .into_iter()
        .chain((bottom..=top).rev().map(|decade| (colour(decade), label(decade))))
        .collect();
    let panels = vec![Panel { caption, pixels }];
    let figure = Figure {
        title,
        key_title: "error".to_owned(),
        key,
        columns: 1,
        panels,
        grid,
        guide: None,
        center: None,
    };
    Some(Map { figure, summary: lines.join("\n") })
}
