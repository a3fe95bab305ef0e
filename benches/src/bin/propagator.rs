//! Times the propagators for `propagator.py`.
//!
//! Each line of input is `MODEL PATH FORM x y z vx vy vz`, and is answered by the seconds for one
//! state, or for one `new`.

use std::hint::black_box;
use std::time::Instant;

keplergen_benches::evaluators!(j2 j6 gke_theory);

/// As many as in `propagator.py`, a minute apart.
const TIMES: usize = 4096;
const ORBITS: usize = 16;

macro_rules! seconds {
    ($model:ident, $path:expr, $form:expr, $start:expr) => {{
        let path = $model::Path::available().find(|path| $path == "best" || $path == path.name());
        path.map_or(f64::NAN, |path| {
            let orbit = path.propagator($start);
            let times: Vec<f64> = (0..TIMES).map(|n| 60.0 * n as f64).collect();
            let mut states = vec![[0.0; 6]; TIMES];
            orbit.state_slice(&times, &mut states);
            let clock = Instant::now();
            match $form {
                "slice" => orbit.state_slice(black_box(&times), &mut states),
                "single" => states.iter_mut().zip(&times).for_each(|(s, &t)| *s = orbit.state(t)),
                _ => (0..ORBITS).for_each(|_| _ = black_box(&path.propagator(black_box($start)))),
            }
            let seconds = clock.elapsed().as_secs_f64();
            assert!(black_box(states).as_flattened().iter().all(|value| value.is_finite()));
            seconds / if $form == "new" { ORBITS } else { TIMES } as f64
        })
    }};
}

fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let words: Vec<&str> = line.split(' ').collect();
        let start: [f64; 6] = std::array::from_fn(|i| words[3 + i].parse().unwrap());
        let seconds = match words[0] {
            "j2" => seconds!(j2, words[1], words[2], start),
            "j6" => seconds!(j6, words[1], words[2], start),
            _ => seconds!(gke_theory, words[1], words[2], start),
        };
        println!("{seconds}");
    }
}
