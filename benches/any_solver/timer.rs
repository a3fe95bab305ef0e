//! Times the solvers that ../any_solver.py has generated. It is compiled by that script alone.
//!
//! The arguments are a solver's name and a file of native doubles, one input after another. It
//! prints each path's least time for one slice, and leaves the last results in the file `FILE.out`.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

const REPEATS: usize = 60;

macro_rules! solvers {
    ($($name:ident($($input:ident),*))*) => {
        $(mod $name {
            include!(concat!(env!("EVALUATORS"), "/", stringify!($name), ".rs"));
        })*

        fn time(name: &str, numbers: &[f64]) -> Option<Vec<f64>> {
            $(if name == stringify!($name) {
                let count = numbers.len() / [$(stringify!($input)),*].len();
                let (mut columns, mut out) = (numbers.chunks(count), vec![0.0; count]);
                $(let $input = columns.next()?;)*
                for path in $name::Path::available() {
                    let once = |_| {
                        let start = Instant::now();
                        path.solve_slice($(black_box($input),)* black_box(&mut out));
                        start.elapsed()
                    };
                    println!("{} {}", path.name(), (0..REPEATS).map(once).min()?.as_secs_f64());
                }
                return Some(out);
            })*
            None
        }
    };
}

solvers! {
    kepler(m, e)
    equinoctial(l, k, h)
    difference(m, c, s)
    post_newtonian(l, e, a, b)
    barker(y)
    lambert(y)
    involute(y)
    mollweide(y)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, name, file] = &arguments[..] else { return Err("give a solver and a file".into()) };
    let bytes = std::fs::read(file)?;
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().map(|&x| f64::from_ne_bytes(x)).collect();
    let results = time(name, &numbers).ok_or("there is no such solver")?;
    let bytes: Vec<u8> = results.iter().flat_map(|x| x.to_ne_bytes()).collect();
    Ok(std::fs::write(format!("{file}.out"), bytes)?)
}
