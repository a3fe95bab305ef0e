//! Searches for the worst error of every output of the solvers in M and e, and prints Markdown.
//!
//! ```sh
//! benches/run search --millions 1 --save
//! ```
//!
//! The search resumes from the worst points known, which `--verify` tries too; `--save` updates
//! them. The exit status is 1 if an error is beyond its limit in docs/solvers.md.

mod functions;
mod number;
mod search;
mod solver;
mod truth;

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::process::ExitCode;

use search::{Record, Search};
use solver::{OUTPUTS, PATHS, Point, Solver};
use truth::Outputs;

const KNOWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../src/methods/kepler/worst.csv");
const MANUAL: &str = include_str!("../../../../docs/solvers.md");
const ROWS: Outputs<usize> = [0, 1, 2, 3, 4, 5, 5, 6, 6, 7, 7, 5, 7];
const USAGE: &str = "usage: search [--millions N] [--seed N] [--only SOLVER] [--save]";
/// A point of the sweep is so much cheaper than one of a climb that it has this many times more.
const SWEEP_FACTOR: u64 = 30;

struct Options {
    /// The points that the climbers of each solver try.
    budget: u64,
    seed: u64,
    solvers: Vec<Solver>,
    save: bool,
}

fn options() -> Option<Options> {
    let mut options =
        Options { budget: 1_000_000, seed: 0, solvers: Solver::ALL.to_vec(), save: false };
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        match flag.as_str() {
            "--millions" => options.budget = (arguments.next()?.parse::<f64>().ok()? * 1e6) as u64,
            "--seed" => options.seed = arguments.next()?.parse().ok()?,
            "--only" => {
                let name = arguments.next()?;
                options.solvers = vec![Solver::ALL.into_iter().find(|s| s.name() == name)?];
            }
            "--save" => options.save = true,
            _ => return None,
        }
    }
    Some(options)
}

/// From the manual's first table, in which some rows serve several outputs.
fn limit(solver: Solver, output: usize) -> Option<f64> {
    let row = MANUAL.lines().filter(|line| line.starts_with('|')).nth(2 + ROWS[output])?;
    row.split('|').nth(1 + (solver as usize).max(1))?.trim().parse().ok()
}

fn known_points(known: &str, solver: Solver) -> Result<Vec<Point>, Box<dyn Error>> {
    let mut points = Vec::new();
    for line in known.lines().filter(|line| line.split(',').next() == Some(solver.name())) {
        let mut point = Point::default();
        for (x, field) in point.iter_mut().zip(line.split(',').skip(4)) {
            *x = field.parse()?;
        }
        points.push(point);
    }
    Ok(points)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let options = options().ok_or(USAGE)?;
    let known = fs::read_to_string(KNOWN)?;
    let (mut saved, mut holds) = ("solver,output,path,error,M,e,eps\n".to_owned(), true);
    println!("| Solver | Output | Limit | Best path | Portable |\n| --- | --- | --- | --- | --- |");
    for solver in Solver::ALL {
        let mut search = Search::new(solver, options.seed);
        for point in known_points(&known, solver)? {
            search.visit(point);
        }
        if options.solvers.contains(&solver) {
            if solver == Solver::KeplerF32 {
                search.sweep(options.budget * SWEEP_FACTOR);
            }
            search.climb(options.budget);
        }
        for (index, output) in OUTPUTS[..solver.outputs()].iter().enumerate() {
            let limit = limit(solver, index).ok_or("docs/solvers.md has no table of limits")?;
            let (name, worst) = (solver.name(), search.records.0.map(|records| records[index]));
            let [best, portable] = worst.map(|record| record.error);
            println!("| {name} | {output} | {limit} | {best:.2} | {portable:.2} |");
            for (path, Record { error, point }) in PATHS.into_iter().zip(worst) {
                let inputs = point.map(|x| format!("{x:?}"))[..solver.inputs()].join(",");
                writeln!(saved, "{name},{output},{path},{error:.2},{inputs}")?;
                if error > limit {
                    eprintln!("beyond the limit on the {path} path, at {inputs}");
                    holds = false;
                }
            }
        }
    }
    if options.save {
        fs::write(KNOWN, saved)?;
    }
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
