//! The solver for all conics, against the library's iterative one and the laws of the motion.

use keplergen::solve::anomaly::Position;
use keplergen_kernels::conic;

use crate::{assert_slope, scattered, ulps};

/// Times, and eccentricities that mix the conics and crowd about 1.
fn orbit(n: usize) -> (f64, f64) {
    let [a, b, c] = scattered(n);
    let gap = 10_f64.powf(-16.0 * b);
    let e = [b, 1.0 - gap, 1.0, 1.0 + gap, 1.0 + 1e3 * b][n % 5];
    (10_f64.powf(12.0 * a - 4.0).copysign(c - 0.5), e)
}

#[test]
fn a_mixed_slice_agrees_with_the_iterative_solver() {
    let (tau, e): (Vec<_>, Vec<_>) = (0..5000).map(orbit).unzip();
    for path in conic::Path::available() {
        let [mut f, mut x, mut y] = [0; 3].map(|_| vec![0.0; tau.len()]);
        path.solve_slice(&tau, &e, &mut f);
        path.solve_position_slice(&tau, &e, &mut x, &mut y);
        for (i, (&tau, &e)) in tau.iter().zip(&e).enumerate() {
            let expected = Position::at(tau, 1.0, e, 1.0).unwrap();
            assert!(ulps(f[i], expected.true_anomaly) <= 8.0, "tau={tau}, e={e}");
            assert!(ulps(x[i].hypot(y[i]), expected.radius) <= 12.0, "tau={tau}, e={e}");
            assert_eq!(f[i], path.fixed(e).solve(tau));
        }
    }
}

#[test]
fn the_velocity_is_the_rate_of_the_position() {
    for n in 0..500 {
        let (tau, e) = (20.0 * scattered(n)[2] - 10.0, orbit(n).1.min(5.0));
        let (x, y, vx, vy) = conic::solve_state(tau, e);
        assert_slope(vx, |tau| conic::solve_position(tau, e).0, tau, 1e-5);
        assert_slope(vy, |tau| conic::solve_position(tau, e).1, tau, 1e-5);
        assert!((x * vy - y * vx - (1.0 + e).sqrt()).abs() < 2e-14, "tau={tau}, e={e}");
    }
}

#[test]
fn the_position_is_continuous_through_the_parabola() {
    // At f = 90°, Barker's equation gives tau = 4√2/3.
    for e in [1_f64.next_down(), 1.0, 1_f64.next_up()] {
        let (x, y) = conic::solve_position(4.0 * 2_f64.sqrt() / 3.0, e);
        assert!(x.abs() < 1e-15 && (y - 2.0).abs() < 1e-15, "e={e}: {x}, {y}");
    }
}
