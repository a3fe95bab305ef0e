//! Runs evaluators on request, so that a script can time them in turn with a peer.
//!
//! Each line of standard input gets one line in answer. Files hold native doubles.
//!
//! | Request | Answer |
//! | --- | --- |
//! | `list` | the names of the cases |
//! | `load FILE` | the number of points; the file holds four columns: the given quantity, then three parameters |
//! | `time CASE` | the seconds that one pass over the points takes, the least of a few |
//! | `save CASE FILE` | the number of results written |

use std::collections::BTreeMap;
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use keplergen_benches::evaluators;
use rust_kepler_solver::ellipse::EllipseSolver;
use rust_kepler_solver::hyperbola::HyperbolaSolver;

evaluators!(kepler kepler_f32 hyperbolic gke gke_earth equinoctial difference conic velocity);
evaluators!(order7 tolerance gke_series taylor spline);
evaluators!(typed_equinoctial typed_difference post_newtonian barker lambert involute mollweide);

#[derive(Default)]
struct Columns<T> {
    given: Vec<T>,
    first: Vec<T>,
    second: Vec<T>,
    third: Vec<T>,
    out: [Vec<T>; 3],
}

impl<T: Copy> Columns<T> {
    fn new(numbers: &[f64], convert: fn(f64) -> T) -> Self {
        let count = numbers.len() / 4;
        let column = |i: usize| numbers[i * count..][..count].iter().map(|&x| convert(x)).collect();
        let [given, first, second, third] = [0, 1, 2, 3].map(column);
        Self { given, first, second, third, out: [0; 3].map(column) }
    }
}

#[derive(Default)]
struct Points {
    wide: Columns<f64>,
    narrow: Columns<f32>,
}

type Cases = BTreeMap<String, Box<dyn Fn(&mut Points)>>;

/// Adds the slice, `Fixed` and scalar forms of a function, on every path.
macro_rules! forms {
    ($cases:ident, $module:ident::{$scalar:ident, $slice:ident}, $width:ident, $($parameter:ident),*) => {
        for path in $module::Path::available() {
            let name = |form| format!("{}/{form}/{}", stringify!($module), path.name());
            $cases.insert(name("slice"), Box::new(move |Points { $width: c, .. }| {
                path.$slice(&c.given, $(&c.$parameter,)* &mut c.out[0]);
            }));
            $cases.insert(name("fixed"), Box::new(move |Points { $width: c, .. }| {
                path.fixed($(c.$parameter[0]),*).$slice(&c.given, &mut c.out[0]);
            }));
            let is_best = path == $module::Path::best();
            $cases.insert(name("scalar"), Box::new(move |Points { $width: c, .. }| {
                for i in 0..c.given.len() {
                    // `black_box` keeps the loop from being vectorised.
                    let m = black_box(c.given[i]);
                    c.out[0][i] = if is_best {
                        $module::$scalar(m, $(c.$parameter[i]),*)
                    } else {
                        path.$scalar(m, $(c.$parameter[i]),*)
                    };
                }
            }));
        }
    };
}

/// Adds one more case of a module, on every path.
macro_rules! on_paths {
    ($cases:ident, $module:ident, $form:literal, |$path:ident, $c:ident, $out:pat_param| $call:expr) => {
        for $path in $module::Path::available() {
            let name = format!("{}/{}/{}", stringify!($module), $form, $path.name());
            $cases.insert(
                name,
                Box::new(move |Points { wide: $c, .. }| {
                    let $out = &mut $c.out;
                    $call;
                }),
            );
        }
    };
}

/// Adds the slice form of a typed equation's solver.
macro_rules! typed {
    ($cases:ident, $module:ident $(, $parameter:ident)*) => {
        on_paths!($cases, $module, "slice", |path, c, [x, ..]| path.solve_slice(&c.given, $(&c.$parameter,)* x))
    };
}

fn cases() -> Cases {
    let mut cases = Cases::new();
    forms!(cases, kepler::{solve, solve_slice}, wide, first);
    forms!(cases, kepler_f32::{solve, solve_slice}, narrow, first);
    forms!(cases, hyperbolic::{solve, solve_slice}, wide, first);
    forms!(cases, gke::{solve, solve_slice}, wide, first, second);
    forms!(cases, gke_earth::{solve, solve_slice}, wide, first, second);
    forms!(cases, equinoctial::{solve, solve_slice}, wide, first, second);
    forms!(cases, difference::{solve, solve_slice}, wide, first, second);
    forms!(cases, conic::{solve, solve_slice}, wide, first);
    forms!(cases, order7::{eval, eval_slice}, wide, first);
    forms!(cases, tolerance::{eval, eval_slice}, wide, first);
    forms!(cases, gke_series::{eval, eval_slice}, wide, first, second);
    forms!(cases, taylor::{eval, eval_slice}, wide, first);
    forms!(cases, spline::{solve, solve_slice}, wide, first);
    on_paths!(cases, kepler, "sin_cos", |path, c, [x, y, z]| path
        .solve_sin_cos_slice(&c.given, &c.first, x, y, z));
    on_paths!(cases, kepler, "polar", |path, c, [x, y, z]| path
        .solve_polar_slice(&c.given, &c.first, x, y, z));
    on_paths!(cases, kepler, "derivatives", |path, c, [x, y, z]| path
        .solve_derivatives_slice(&c.given, &c.first, x, y, z));
    on_paths!(cases, kepler, "sin_cos_true", |path, c, [sin, cos, _]| path
        .solve_sin_cos_true_slice(&c.given, &c.first, sin, cos));
    on_paths!(cases, conic, "position", |path, c, [x, y, _]| path
        .solve_position_slice(&c.given, &c.first, x, y));
    on_paths!(cases, velocity, "fixed", |path, c, [v, ..]| path
        .fixed(0.7, 0.1, c.first[0], 1.0, 50.0)
        .solve_slice(&c.given, v));
    typed!(cases, typed_equinoctial, first, second);
    typed!(cases, typed_difference, first, second);
    typed!(cases, post_newtonian, first, second, third);
    typed!(cases, barker);
    typed!(cases, lambert);
    typed!(cases, involute);
    typed!(cases, mollweide);
    let mut peer = |name: &str, solve: fn(f64, f64) -> f64| {
        let case = move |Points { wide: c, .. }: &mut Points| {
            for i in 0..c.given.len() {
                c.out[0][i] = solve(black_box(c.given[i]), c.first[i]);
            }
        };
        cases.insert(format!("{name}/scalar/portable"), Box::new(case));
    };
    peer("peer_ellipse", |m, e| EllipseSolver::new(e).solve(m));
    peer("peer_hyperbola", |m, e| HyperbolaSolver::new(e).solve(m));
    cases
}

fn main() -> Result<(), Box<dyn Error>> {
    let (cases, mut points) = (cases(), Points::default());
    let find = |name: &str| cases.get(name).ok_or(format!("there is no case `{name}`"));
    for line in std::io::stdin().lines() {
        let line = line?;
        let (request, argument) = line.split_once(' ').unwrap_or((&line, ""));
        match request {
            "list" => println!("{}", cases.keys().cloned().collect::<Vec<_>>().join(" ")),
            "load" => {
                let bytes = std::fs::read(argument)?;
                let numbers: Vec<f64> =
                    bytes.as_chunks().0.iter().map(|&chunk| f64::from_ne_bytes(chunk)).collect();
                points.wide = Columns::new(&numbers, |x| x);
                points.narrow = Columns::new(&numbers, |x| x as f32);
                println!("{}", points.wide.given.len());
            }
            "time" => {
                let case = find(argument)?;
                let once = |_| {
                    let start = Instant::now();
                    case(black_box(&mut points));
                    start.elapsed()
                };
                println!("{}", (0..3).map(once).min().unwrap_or_default().as_secs_f64());
            }
            "save" => {
                let (name, file) = argument.split_once(' ').ok_or("`save` needs a file")?;
                find(name)?(&mut points);
                let results: Vec<f64> = if name.contains("f32") {
                    points.narrow.out[0].iter().map(|&x| x.into()).collect()
                } else {
                    points.wide.out[0].clone()
                };
                let bytes: Vec<u8> = results.iter().flat_map(|x| x.to_ne_bytes()).collect();
                std::fs::write(file, bytes)?;
                println!("{}", results.len());
            }
            _ => return Err(format!("unknown request `{line}`").into()),
        }
    }
    Ok(())
}
