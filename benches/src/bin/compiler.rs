//! The interpreter beside the compiled code, and the cost model beside measured times.
//!
//! It prints Markdown, and fails if a target is missed.

use std::error::Error;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use keplergen::frontend::Arithmetic;
use keplergen::manifest::Manifest;
use keplergen::{Context, Generated};
use keplergen_benches::evaluators;

evaluators!(kepler kepler_f32 hyperbolic gke gke_earth equinoctial conic order7 gke_series taylor);
evaluators!(spline typed_equinoctial post_newtonian lambert involute j6);

const POINTS: usize = 10_000;
const ROUNDS: usize = 200;
/// The most that the interpreter may take, beside the compiled code, on these programs.
const MOST_RATIO: f64 = 3.0;
const HELD: [&str; 3] = ["kepler", "post_newtonian", "j6"];
/// The model must order any two designs whose times are this far apart.
const CLEAR_RATIO: f64 = 1.5;
const STATE: [f64; 6] = [7000.0, 1000.0, 2000.0, -1.5, 6.0, 4.5];

/// The nanoseconds for one point of each job: the least of many rounds, taken in turn.
fn nanoseconds<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (job, least) in jobs.iter_mut().zip(&mut least) {
            let start = Instant::now();
            job();
            *least = least.min(start.elapsed().as_secs_f64() * 1e9 / POINTS as f64);
        }
    }
    least
}

struct Row {
    name: &'static str,
    cost: usize,
    compiled: f64,
    interpreted: f64,
}

/// `compiled` fills its last argument from a column for each of `ranges`.
fn measure<T: Copy + Default>(
    (name, generated): (&'static str, &Generated),
    (ranges, fixed): (&[(f64, f64)], &[f64]),
    narrow: fn(f64) -> T,
    mut compiled: impl FnMut(&[Vec<T>], &mut [T]),
) -> Row {
    let mut random = fastrand::Rng::with_seed(1);
    let column = |&(low, high): &(f64, f64)| -> Vec<f64> {
        (0..POINTS).map(|_| low + (high - low) * random.f64()).collect()
    };
    let wide: Vec<_> = ranges.iter().map(column).collect();
    let columns: Vec<Vec<T>> =
        wide.iter().map(|own| own.iter().map(|&x| narrow(x)).collect()).collect();
    let inputs: Vec<_> = wide.iter().map(Vec::as_slice).collect();
    let interpreter = generated.interpreters(fixed, Arithmetic::Fused).remove(0);
    let (mut out, mut outputs) = (vec![T::default(); POINTS], vec![vec![0.0; POINTS]; 6]);
    let [compiled, interpreted] =
        nanoseconds([&mut || compiled(black_box(&columns), &mut out), &mut || {
            interpreter.run(black_box(&inputs), |start, blocks| {
                for (output, block) in outputs.iter_mut().zip(blocks) {
                    output[start..][..block.len()].copy_from_slice(block);
                }
            })
        }]);
    assert!(outputs[0].iter().all(|x| x.is_finite()), "{name}");
    let cost = generated.cost();
    Row {
        name,
        cost: if fixed.is_empty() { cost.total } else { cost.fixed },
        compiled,
        interpreted,
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let manifest = Manifest::read(concat!(env!("CARGO_MANIFEST_DIR"), "/keplergen.toml"))?;
    let batch = manifest.generate(&Context::default())?;
    let design = |name: &'static str| {
        let found = batch.iter().find(|(path, _)| path.file_stem() == Some(name.as_ref()));
        (name, found.expect("the manifest has it").1)
    };
    macro_rules! rows {
        ($($module:ident::$slice:ident($($place:tt: $range:expr),*),)*) => {vec![$(
            measure(design(stringify!($module)), (&[$($range),*], &[]), |x| x as _, |c, out| {
                $module::$slice($(&c[$place],)* out)
            })
        ),*]};
    }
    let (turn, e, small, disc, eps) =
        ((0.0, 6.3), (0.0, 0.8), (0.0, 0.01), (-0.6, 0.6), (0.0, 2e-4));
    let mut rows = rows![
        taylor::eval_slice(0: (1.0, 1.2), 1: (0.4, 0.6)),
        order7::eval_slice(0: turn, 1: small),
        gke_series::eval_slice(0: turn, 1: small, 2: eps),
        kepler_f32::solve_slice(0: turn, 1: e),
        kepler::solve_slice(0: turn, 1: e),
        gke_earth::solve_slice(0: turn, 1: e, 2: eps),
        hyperbolic::solve_slice(0: (0.0, 100.0), 1: (1.01, 10.0)),
        equinoctial::solve_slice(0: turn, 1: disc, 2: disc),
        gke::solve_slice(0: turn, 1: e, 2: eps),
        conic::solve_slice(0: turn, 1: (0.0, 2.0)),
        spline::solve_slice(0: turn, 1: e),
        lambert::solve_slice(0: (0.0, 1e6)),
        involute::solve_slice(0: (0.0, 10.0)),
        typed_equinoctial::solve_slice(0: turn, 1: disc, 2: disc),
        post_newtonian::solve_slice(0: turn, 1: e, 2: small, 3: small),
    ];
    let (orbit, mut states) = (j6::Propagator::new(STATE), vec![[0.0; 6]; POINTS]);
    rows.push(measure(
        design("j6"),
        (&[(0.0, 86_400.0)], &STATE),
        |t| t,
        |c, _| orbit.state_slice(&c[0], &mut states),
    ));

    rows.sort_by_key(|row| row.cost);
    println!("| Design | Cost | Compiled, ns | ps for a unit of cost | Interpreted, ns | Ratio |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut misses = Vec::new();
    for (place, &Row { name, cost, compiled, interpreted }) in rows.iter().enumerate() {
        let (unit, ratio) = (1e3 * compiled / cost as f64, interpreted / compiled);
        println!("| {name} | {cost} | {compiled:.2} | {unit:.1} | {interpreted:.1} | {ratio:.1} |");
        if HELD.contains(&name) && ratio > MOST_RATIO {
            misses.push(format!("{name} is interpreted in {ratio:.1} times the compiled time"));
        }
        let faster = rows[place..].iter().filter(|dearer| CLEAR_RATIO * dearer.compiled < compiled);
        misses.extend(
            faster.map(|dearer| format!("{} costs more than {name}, but is faster", dearer.name)),
        );
    }
    let pairs =
        rows.iter().enumerate().flat_map(|(i, a)| rows[i + 1..].iter().map(move |b| (a, b)));
    let ordered = pairs.clone().filter(|(a, b)| a.compiled <= b.compiled).count();
    println!("\nThe model orders {ordered} of {} pairs as their times do.", pairs.count());
    misses.iter().for_each(|miss| println!("\nMissed: {miss}."));
    Ok(if misses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
