//! How many steps a method takes at each point: López's figures 5 to 8 and his table 2.

use std::f64::consts::PI;
use std::ops::RangeBounds;

use itertools::Itertools;

use super::draw::{Colour, Figure, GREY, Panel, heading, panel_side, ramp};
use super::error::MapError;
use super::picture::Map;
use super::plane::Plane;
use super::points::{describe, fixed_parameters, nowhere_defined, work};
use crate::equation::{Assignments, Preset};
use crate::limits::LimitError;
use crate::solve::{Method, Options, Quantity, Solver, Starter, Units};
use crate::{Context, Equation};

/// The spacing of López's grid, in e and in M.
const LOPEZ_STEP: f64 = 0.001;
const MAX_PANELS: u64 = 36;

/// The first count of steps in each colour.
const BANDS: [u16; 7] = [0, 2, 3, 4, 5, 6, 11];
const RED: Colour = [214, 39, 40];
const PINK: Colour = [247, 160, 150];

#[derive(Clone, Copy, Default)]
enum Cell {
    /// The equation has no meaning at this eccentricity.
    #[default]
    Undefined,
    Steps(u16),
    Diverged,
    Outside,
}

impl Cell {
    fn colour(self) -> Colour {
        match self {
            Self::Undefined => GREY,
            Self::Steps(steps) => band_colour(BANDS.partition_point(|&first| first <= steps) - 1),
            Self::Diverged => RED,
            Self::Outside => PINK,
        }
    }
}

fn band_colour(band: usize) -> Colour {
    // The common counts get the widest contrasts.
    ramp([0.0, 0.24, 0.5, 0.72, 0.84, 0.92, 1.0][band])
}

/// The outcomes in one panel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The number of points that took each number of steps.
    by_steps: Vec<u64>,
    diverged: u64,
    outside: u64,
}

impl Tally {
    fn of(cells: &[Cell]) -> Self {
        let mut tally = Self::default();
        for cell in cells {
            match *cell {
                Cell::Undefined => {}
                Cell::Diverged => tally.diverged += 1,
                Cell::Outside => tally.outside += 1,
                Cell::Steps(steps) => {
                    let steps = usize::from(steps);
                    tally.by_steps.resize(tally.by_steps.len().max(steps + 1), 0);
                    tally.by_steps[steps] += 1;
                }
            }
        }
        tally
    }

    /// The number of points at which the equation has a meaning.
    pub fn points(&self) -> u64 {
        self.by_steps.iter().sum::<u64>() + self.diverged + self.outside
    }

    /// The percentage of points that converged in such a number of steps.
    pub fn percent(&self, steps: impl RangeBounds<u32>) -> f64 {
        self.share(
            (0..)
                .zip(&self.by_steps)
                .filter(|(n, _)| steps.contains(n))
                .map(|(_, count)| count)
                .sum(),
        )
    }

    /// The percentage of points that did not converge, or did so outside [0, π] from an M inside it.
    pub fn percent_failed(&self) -> f64 {
        self.share(self.diverged + self.outside)
    }

    fn share(&self, count: u64) -> f64 {
        100.0 * count as f64 / self.points() as f64
    }
}

/// A request for a map of steps, with a row of panels for each case and a column for each starter.
#[derive(Clone, Debug)]
#[must_use]
pub struct Iterations {
    equation: Equation,
    options: Options,
    starters: Vec<Starter>,
    cases: Vec<Assignments<Quantity>>,
    units: Units,
}

impl Iterations {
    /// López's experiment: Danby's method, with at most 20 steps.
    pub fn new(equation: Equation) -> Self {
        let options = Options::default().method(Method::Danby).max_steps(20);
        Self { equation, options, starters: Vec::new(), cases: Vec::new(), units: Units::default() }
    }

    /// Sets the method and its stopping rule.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Adds a starter. With none, that of the options is used.
    pub fn starter(mut self, starter: Starter) -> Self {
        self.starters.push(starter);
        self
    }

    /// Adds a case: values for the parameters that do not vary, such as `a=7200,i=53deg`.
    pub fn case(mut self, at: Assignments<Quantity>) -> Self {
        self.cases.push(at);
        self
    }

    /// Sets the units and the planet that the cases are read with.
    pub fn units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Samples the plane, which by default is López's grid. The tallies follow the panels, row by row.
    ///
    /// # Errors
    /// If an option, a case or the plane is at fault, or the work would be past a limit.
    pub fn run(&self, plane: &Plane, context: &Context) -> Result<(Map, Vec<Tally>), MapError> {
        let elliptic = matches!(self.equation.preset(), Some(Preset::Kepler | Preset::Gke));
        let grid = if elliptic { plane.or_step(LOPEZ_STEP) } else { plane.clone() }
            .grid(&self.equation, None)?;
        let starters = if self.starters.is_empty() {
            vec![self.options.starter]
        } else {
            self.starters.iter().copied().map(Some).collect()
        };
        let cases = if self.cases.is_empty() { &[Assignments::default()][..] } else { &self.cases };
        let count = starters.len() * cases.len();
        LimitError::check("the number of panels", count as u64, MAX_PANELS, "draw several maps")?;
        let solver = |&starter| Solver::with_options(&self.equation, self.options.starter(starter));
        let solvers: Vec<_> = starters.iter().map(solver).try_collect()?;
        let fixed: Vec<_> = cases
            .iter()
            .map(|at| fixed_parameters(&solvers[0], &grid, at, self.units, context))
            .try_collect()?;
        grid.afford(solvers.iter().map(work).sum::<u64>() * cases.len() as u64, context)?;

        let (mut panels, mut rows, mut has_undefined) = (Vec::new(), Vec::new(), false);
        for ((at, parameters), solver) in cases.iter().zip(&fixed).cartesian_product(&solvers) {
            let columns = grid.across.count as u64;
            let report = |done| {
                context.report(
                    "Iterating",
                    panels.len() as u64 * columns + done,
                    count as u64 * columns,
                )
            };
            let cells = grid.sample(
                parameters,
                |parameters, column| fill(solver, elliptic, parameters, column),
                report,
            );
            let tally = Tally::of(&cells);
            if tally.points() == 0 {
                return Err(nowhere_defined(solver, &grid, parameters));
            }
            has_undefined |= tally.points() < grid.points();
            let start = solver
                .options()
                .starter
                .map_or("default".to_owned(), |starter| starter.to_string());
            let caption = if at.is_empty() {
                format!("start: {start}")
            } else {
                format!("{}; start: {start}", describe(at))
            };
            let pixels = grid.pixels(&cells, panel_side(count)).map(|cell| cell.colour()).collect();
            panels.push(Panel { caption, pixels });
            rows.push((describe(at), start, tally));
        }

        let tallies = rows.iter().map(|(.., tally)| tally.clone()).collect_vec();
        let Options { method, tolerance, .. } = self.options;
        let tolerance = tolerance.or((method != Method::Safeguarded).then_some(Options::TOLERANCE));
        let goal =
            tolerance.map_or("full precision".to_owned(), |tolerance| format!("{tolerance:e}"));
        let summary = format!(
            "Per cent of {} points, by steps of the {method} method to {goal}\n{}",
            tallies[0].points(),
            table(&rows)
        );
        let figure = Figure {
            title: heading(&self.equation, format_args!("steps of the {method} method to {goal}")),
            key_title: "steps".to_owned(),
            key: key(&tallies, has_undefined),
            // A single list of cases or starters is folded into a block.
            columns: if starters.len().min(cases.len()) == 1 && count > 3 {
                (count - 1).isqrt() + 1
            } else if starters.len() == 1 {
                count
            } else {
                starters.len()
            },
            panels,
            grid,
            guide: None,
            center: None,
        };
        Ok((Map { figure, summary }, tallies))
    }
}

fn fill(
    solver: &Solver,
    elliptic: bool,
    parameters: &[f64],
    column: &mut dyn Iterator<Item = (f64, &mut Cell)>,
) {
    let Ok(fixed) = solver.fix(parameters) else { return };
    let slack = solver.options().tolerance.unwrap_or(Options::TOLERANCE);
    for (given, cell) in column {
        *cell = match fixed.run(given, None) {
            Ok((root, _))
                if elliptic
                    && (0.0..=PI).contains(&given)
                    && !(-slack..=PI + slack).contains(&root) =>
            {
                Cell::Outside
            }
            Ok((_, steps)) => Cell::Steps(steps.try_into().unwrap_or(u16::MAX)),
            Err(_) => Cell::Diverged,
        };
    }
}

fn key(tallies: &[Tally], has_undefined: bool) -> Vec<(Colour, String)> {
    let label = |band: usize| match (BANDS[band], BANDS.get(band + 1).map(|next| next - 1)) {
        (first, None) => format!("{first} or more"),
        (first, Some(last)) if first == last => first.to_string(),
        (first, Some(last)) => format!("{first} to {last}"),
    };
    let exceptions = [
        (has_undefined, GREY, "undefined"),
        (true, RED, "no convergence"),
        (tallies.iter().any(|tally| tally.outside > 0), PINK, "root outside [0, π]"),
    ];
    let exceptions = exceptions
        .into_iter()
        .filter(|(shown, ..)| *shown)
        .map(|(_, colour, label)| (colour, label.to_owned()));
    exceptions.chain((0..BANDS.len()).rev().map(|band| (band_colour(band), label(band)))).collect()
}

fn table(rows: &[(String, String, Tally)]) -> String {
    let case_width = rows.iter().map(|(case, ..)| case.chars().count()).max().unwrap_or(0);
    let start_width = rows.iter().map(|(_, start, _)| start.len()).fold("start".len(), usize::max);
    let line = |case: &str, start: &str, cells: Vec<String>| {
        let case = if case_width == 0 { String::new() } else { format!("{case:<case_width$}  ") };
        format!("{case}{start:<start_width$}{:>8}", cells.iter().format(""))
    };
    let header = line(
        "at",
        "start",
        ["0 or 1", "2", "3", "4", "5", "6+", "2 or 3", "3 or 4", "fails"].map(str::to_owned).into(),
    );
    let lines = rows.iter().map(|(case, start, tally)| {
        let bands = [0..=1, 2..=2, 3..=3, 4..=4, 5..=5, 6..=u32::MAX, 2..=3, 3..=4];
        let percents =
            bands.into_iter().map(|steps| tally.percent(steps)).chain([tally.percent_failed()]);
        line(case, start, percents.map(|percent| format!("{percent:.2}")).collect())
    });
    std::iter::once(header).chain(lines).join("\n")
}
