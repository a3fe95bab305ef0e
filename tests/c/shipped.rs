//! Each header of `generated/include` gives the very bits of its module of `keplergen-kernels`: every
//! routine, in every form and on every path, at hard and at scattered points.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::fs;
use std::ops::Range;
use std::path::PathBuf;

use itertools::{Itertools, iproduct};

use crate::support::folder::Folder;

/// An input's hard values, some outside the domain, and the range of its others.
type Input = (&'static [f64], Range<f64>);

#[rustfmt::skip]
const ANGLE: Input = (
    &[
        0.0, -0.0, 5e-324, 1e-300, -1e-40, 1e-9, 0.01, 1.0, FRAC_PI_2, PI, -PI, TAU, -3.0 * TAU, 100.0,
        -1e6, 5e12, 1e18, -1e30, 1e300, f64::MAX, f64::INFINITY, f64::NAN,
    ],
    -20.0..20.0,
);
const NEARLY_ONE: f64 = 1.0_f64.next_down();
const ELLIPSE: Input = (&[0.0, 1e-300, 1e-8, 0.5, 0.999, NEARLY_ONE, 1.0, 1.5, f64::NAN], 0.0..1.0);
const HYPERBOLA: Input = (&[1.0, 1.0_f64.next_up(), 1.001, 2.0, 1e8, 1e300, f64::NAN], 1.0..5.0);
const CONIC: Input = (&[-0.1, 0.0, 0.5, NEARLY_ONE, 1.0, 1.0_f64.next_up(), 3.0, 1e100], 0.0..2.0);
const EPS: Input = (&[0.0, 1e-300, -5.42e-4, 2.71e-4, 0.1], -5e-4..3e-4);
const COMPONENT: Input = (&[0.0, 1e-20, -0.6, 0.8, NEARLY_ONE, -1.0, f64::NAN], -0.7..0.7);
const PERIOD: Input = (&[0.0, 1e-150, TAU, 4.25], 0.5..400.0);
const EPOCH: Input = (&[0.0, 2_450_000.5], -100.0..100.0);
const PERIAPSIS: Input = (&[0.0, PI, 1e12], -7.0..7.0);
const AMPLITUDE: Input = (&[10.0], -50.0..50.0);

const SCATTERED: u32 = 2000;
const FORMS: [&str; 4] = ["slice", "scalar", "Fixed slice", "Fixed scalar"];

/// Every combination of hard values, with the first input changing fastest; then scattered points,
/// and the worst that are known for the solver.
fn points(name: &str, inputs: &[Input]) -> Vec<Vec<f64>> {
    let hard = inputs.iter().rev().map(|input| input.0.iter().copied()).multi_cartesian_product();
    let scattered = (1..=SCATTERED).map(|n| {
        let shares = [2, 3, 5, 7, 11, 13].map(|p| (f64::from(n) * f64::from(p).sqrt()).fract());
        inputs.iter().zip(shares).map(|((_, r), x)| r.start + x * (r.end - r.start)).collect()
    });
    let rows = include_str!("../../src/methods/kepler/worst.csv").lines();
    let worst = rows.filter(|row| row.split(',').next() == Some(name)).map(|row| {
        let numbers = row.rsplit(',').take(inputs.len()).map(|cell| cell.parse().unwrap());
        numbers.collect_vec()
    });
    let reversed = |point: Vec<f64>| point.into_iter().rev().collect();
    hard.chain(worst).map(reversed).chain(scattered).collect()
}

/// A routine's name, and a column of results for each of its outputs.
type Routine = (&'static str, Vec<Vec<f64>>);

/// C that writes out a routine's results in each of [`FORMS`].
fn calls(name: &str, inputs: usize, (routine, columns): &Routine) -> String {
    let width = columns.len();
    let list = |text: &str, places: Range<usize>| {
        places.map(|place| text.replace('#', &place.to_string())).join(", ")
    };
    let scalar = |call: &str| match (*routine, width) {
        (_, 1) => format!("y[0][i] = {call});"),
        ("solve_all", _) => format!(
            "{{ const {name}_Solution all = {call}); Real fields[{width}];
                memcpy(fields, &all, sizeof fields);
                for (int k = 0; k < {width}; k++) y[k][i] = fields[k]; }}"
        ),
        _ => format!("{call}, {});", list("&y[#][i]", 0..width)),
    };
    let fix = format!("fixed = {name}_fixed_new({});", list("x[#][i]", 1..inputs));
    let (all, outputs) = (list("x[#]", 0..inputs), list("y[#] + i", 0..width));
    let free = scalar(&format!("{name}_{routine}({}", list("x[#][i]", 0..inputs)));
    let held = scalar(&format!("{name}_fixed_{routine}(&fixed, x[0][i]"));
    format!(
        "i = 0; {name}_{routine}_slice({all}, {outputs}, COUNT); flush({width});
        for (i = 0; i < COUNT; i++) {{ {free} }} flush({width});
        for (i = 0; i < COUNT; i += run(i)) {{
            {fix} {name}_fixed_{routine}_slice(&fixed, x[0] + i, {outputs}, run(i));
        }}
        flush({width});
        for (i = 0; i < COUNT; i++) {{ {fix} {held} }} flush({width});\n"
    )
}

fn include() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("generated/include")
}

/// Compiles a header once, and holds it to what Rust gave on each path at these `inputs`.
fn agrees(name: &str, real: &str, inputs: &[Vec<f64>], paths: &[(&str, Vec<Routine>)]) {
    let header = fs::read_to_string(include().join(format!("{name}.h"))).unwrap();
    let routines = &paths[0].1;
    let slices = header.split([' ', '(']).filter_map(|word| {
        word.strip_prefix(name)?.strip_prefix("_fixed_")?.strip_suffix("_slice")
    });
    assert_eq!(slices.unique().collect_vec(), routines.iter().map(|r| r.0).collect_vec());

    let (count, upper) = (inputs[0].len(), name.to_uppercase());
    let defines = format!(
        "#define {upper}_PATH allowed\n#define INPUTS {}\n#define COUNT {count}\n\
         #define OUTPUTS {}\nstatic int allowed;\ntypedef {real} Real;\n#include \"header.h\"\n",
        inputs.len(),
        routines.iter().map(|routine| routine.1.len()).max().unwrap(),
    );
    let body: String = routines.iter().map(|routine| calls(name, inputs.len(), routine)).collect();
    let levels = paths.iter().map(|(path, _)| format!("{upper}_{}", path.to_uppercase())).join(",");
    let each = format!(
        "static const int LEVELS[] = {{ {levels} }};
        static void write_all(void) {{ {name}_Fixed fixed; size_t i; puts({name}_path());\n{body} }}"
    );
    let main = defines + &include_str!("shipped.c").replace("/* CALLS */", &each);
    let folder = Folder::new().file("header.h", &header).file("main.c", &main);
    let bytes = inputs.iter().flatten().flat_map(|input| input.to_ne_bytes());
    fs::write(folder.path().join("points"), bytes.collect_vec()).unwrap();
    let printed = folder.run_c("-O1 main.c");
    assert_eq!(printed.lines().collect_vec(), paths.iter().map(|path| path.0).collect_vec());

    let bytes = fs::read(folder.path().join("results")).unwrap();
    let mut results = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
    for (path, routines) in paths {
        for ((routine, columns), form) in iproduct!(routines, FORMS) {
            for ((output, column), i) in iproduct!(columns.iter().enumerate(), 0..count) {
                let (found, expected) = (results.next().unwrap(), column[i]);
                // No language promises which NaN an operation gives.
                assert!(
                    found.to_bits() == expected.to_bits() || (found.is_nan() && expected.is_nan()),
                    "{routine}, {form}, {path}, output {output} at {:?}: {found:e} for {expected:e}",
                    inputs.iter().map(|input| input[i]).collect_vec(),
                );
            }
            let finite = columns[0].iter().filter(|result| result.is_finite()).count();
            assert!(finite > SCATTERED as usize / 2, "{routine}: {finite} results");
        }
    }
    assert_eq!(results.next(), None);
}

/// What a slice form of the kernels gives, as a [`Routine`].
macro_rules! routine {
    ($path:ident.$slice:ident, $x:ident, [$($place:literal: $input:expr),*], $($out:ident)*) => {{
        $(let mut $out = vec![0.0; $x[0].len()];)*
        $path.$slice($(&$x[$place],)* $(&mut $out),*);
        let columns = vec![$($out.into_iter().map(f64::from).collect()),*];
        (stringify!($slice).strip_suffix("_slice").unwrap(), columns)
    }};
}

macro_rules! inputs {
    ([$($place:literal: $input:expr),*]) => { [$($input),*] };
}

/// A test for each header: its float type, its inputs, and its routines with their outputs.
macro_rules! headers {
    ($($module:ident: $float:ty = $real:ident, $inputs:tt { $($slice:ident($($out:ident)*))* })*) => {
        const NAMES: &[&str] = &[$(stringify!($module)),*];
        $(#[test]
        fn $module() {
            let (name, inputs) = (stringify!($module), inputs!($inputs));
            let points = points(name, &inputs);
            let column = |k: usize| points.iter().map(|point| point[k] as $float).collect_vec();
            let x = (0..inputs.len()).map(column).collect_vec();
            let paths = keplergen_kernels::$module::Path::available()
                .map(|path| (path.name(), vec![$(routine!(path.$slice, x, $inputs, $($out)*)),*]));
            let wide = x.iter().map(|column| column.iter().copied().map(f64::from).collect());
            agrees(name, stringify!($real), &wide.collect_vec(), &paths.collect_vec());
        })*
    };
}

headers! {
    conic: f64 = double, [0: ANGLE, 1: CONIC] {
        solve_slice(f) solve_position_slice(x y) solve_state_slice(x y vx vy)
    }
    difference: f64 = double, [0: ANGLE, 1: COMPONENT, 2: COMPONENT] {
        solve_slice(root) solve_sin_cos_slice(root sin cos) solve_derivatives_slice(root dm dc ds)
    }
    equinoctial: f64 = double, [0: ANGLE, 1: COMPONENT, 2: COMPONENT] {
        solve_slice(root) solve_sin_cos_slice(root sin cos) solve_derivatives_slice(root dl dk dh)
    }
    gke: f64 = double, [0: ANGLE, 1: ELLIPSE, 2: EPS] {
        solve_slice(root) solve_sin_cos_slice(root sin cos) solve_polar_slice(root f r)
        solve_derivatives_slice(root dm de deps) solve_all_slice(root sin cos f r dm de deps)
        solve_sin_cos_true_slice(sin cos) solve_true_derivatives_slice(sin cos dm de deps)
    }
    hyperbolic: f64 = double, [0: ANGLE, 1: HYPERBOLA] {
        solve_slice(root) solve_sinh_cosh_slice(root sinh cosh) solve_polar_slice(root f r)
        solve_derivatives_slice(root dm de) solve_all_slice(root sinh cosh f r dm de)
    }
    kepler: f64 = double, [0: ANGLE, 1: ELLIPSE] {
        solve_slice(root) solve_sin_cos_slice(root sin cos) solve_polar_slice(root f r)
        solve_derivatives_slice(root dm de) solve_all_slice(root sin cos f r dm de)
        solve_sin_cos_true_slice(sin cos) solve_true_derivatives_slice(sin cos dm de)
    }
    kepler_f32: f32 = float, [0: ANGLE, 1: ELLIPSE] {
        solve_slice(root) solve_sin_cos_slice(root sin cos) solve_polar_slice(root f r)
        solve_derivatives_slice(root dm de) solve_all_slice(root sin cos f r dm de)
        solve_sin_cos_true_slice(sin cos) solve_true_derivatives_slice(sin cos dm de)
    }
    radial_velocity: f64 = double,
        [0: ANGLE, 1: PERIOD, 2: EPOCH, 3: ELLIPSE, 4: PERIAPSIS, 5: AMPLITUDE] {
        solve_slice(velocity)
    }
}

#[test]
fn no_header_is_left_out() {
    let files = fs::read_dir(include()).unwrap().map(|entry| entry.unwrap().path());
    let names = files.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned());
    assert_eq!(names.sorted().collect_vec(), NAMES);
}
