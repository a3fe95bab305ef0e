//! `solve` where a part of the equation overflows, where a rounding would show, and in degrees.
//!
//! Expected values are closed forms, or come from mpmath with 400 digits.

use std::f64::consts::{FRAC_PI_2, LN_2, LN_10, PI, TAU};
use std::path::Path;

use keplergen::solve::{Reference, SolveError, Solver};

use crate::branches::{assert_close, listed, within};
use crate::cli::{run, run_in};
use crate::equation;
use crate::requests::assert_gives;

/// The last cell of a table of one row.
#[track_caller]
fn last_cell(line: &str, table: &str) -> f64 {
    let (status, output, message) = run_in(Path::new("."), &format!("{line} --input -"), table);
    assert_eq!(status, 0, "{line}: {message}");
    output.trim_end().rsplit(',').next().unwrap().parse().unwrap()
}

#[test]
fn an_overflow_inside_hides_no_root() {
    let cases = [
        ("x + tanh(100*x)", 10.0, 9.0),
        ("x + 1/coth(x)^3", -1e9, 1.0 - 1e9),
        ("log(1 + exp(x))", 1000.0, 1000.0),
        ("log(1 + exp(x))", 1e200, 1e200),
        ("x*exp(x)/(1 + exp(x))", 1e7, 1e7),
        ("x + 1/(1 + exp((3 - x)/0.001))", -5.0, -5.0),
        ("exp(x)/exp(x/2 + 1000)", 2.0, 2000.0 + 2.0 * LN_2),
        ("x + 2*atan(exp(x))", 1e7, 1e7 - PI),
        ("asinh(exp(x))", 1e7, 1e7 - LN_2),
        ("x + exp(-exp(x))", 1e7, 1e7),
        ("x + x^100/(1 + x^100)", 1e6, 999_999.0),
        ("x^3/sqrt(1 + x^4)", 1e200, 1e200),
    ];
    for (side, given, expected) in cases {
        let text = format!("y = {side}");
        let solver = Solver::new(&equation(&text));
        for solver in [solver, within(&text, f64::NEG_INFINITY..=f64::INFINITY)] {
            let solution = solver.solve(given, &[]).unwrap_or_else(|e| panic!("{text}: {e}"));
            assert_close(solution.root, expected);
        }
        let fine = Reference::new(&equation(&text)).root(given, &[]);
        assert_close(fine.unwrap_or_else(|e| panic!("{text}: {e}")).to_f64(), expected);
    }
    let magnet = within("y = m - tanh((m + 0.1)/0.001)", -2.0..=2.0);
    assert_eq!(listed(magnet.solve(0.0, &[])), [-1.0, -0.10010043680007388, 1.0]);
    assert_eq!(last_cell("solve y=x+tanh(100*x)", "y\n10\n"), 9.0);
}

#[test]
fn the_given_side_is_not_rounded() {
    let cases = [
        ("2*x+sin(2*x)=pi", FRAC_PI_2),
        ("0=x^2-0.2*x+0.01", 0.1),
        ("x^2+1.21=2.2*x", 1.1),
        ("y+1=exp(x) --at y=1e-10", 1e-10f64.ln_1p()),
        ("y+1=exp(x) --at y=1e-300", 1e-300),
        ("exp(x)=exp(1000)", 1000.0),
        ("exp(-x)=1e-400", 400.0 * LN_10),
        ("tanh(x)=tanh(5000)", 5000.0),
        ("2*x+sin(2*x)=pi*sin(phi) --for x --at phi=90 --degrees", 90.0),
        // These are Kepler's equation, at its flat point.
        ("2*pi*t=x-e*sin(x) --at t=1,e=1", TAU),
        ("sqrt(1+t)-1=x-e*sin(x) --at t=1e-60,e=1", 3e-60f64.cbrt()),
    ];
    for (request, expected) in cases {
        assert_gives(&format!("solve {request}"), &[("x", expected)]);
    }
    assert_close(last_cell("solve y+1=exp(x) --for x", "y\n1e-10\n"), 1e-10f64.ln_1p());
    assert_close(last_cell("solve 2*pi*t=E-e*sin(E)", "t,e\n3,1\n"), 3.0 * TAU);
}

#[test]
fn the_rounding_of_the_root_does_not_show_in_a_further_result() {
    let cases = [
        ("kepler --at M=1e17,e=0.5", "sin(E)", -0.318_311_729_730_805_5),
        ("kepler --at M=1e17,e=0.5 --method newton", "sin(E)", -0.318_311_729_730_805_5),
        ("kepler --at M=1e17,e=0.5", "r", 1.473_993_049_188_43),
        ("kepler --at M=1e17,e=0.5", "cos(f)", -0.982_356_123_846_113_8),
        ("kepler --at M=1e300,e=0.5", "sin(E)", -0.608_102_924_726_170_8),
        ("kepler --at M=pi,e=0.5", "sin(E)", 8.164_311_994_315_688e-17),
        ("kepler --at M=1,e=0.5", "E-e*sin(E)-M", 0.0),
        ("kepler --at M=1,e=0.5", "tanh(1000*E)", 1.0),
        ("equinoctial --at L=1e17,k=0.5,h=0", "sin(F)", -0.318_311_729_730_805_5),
        ("y=x^2 --at y=2e40 --domain x=0..inf", "sin(x)", -0.998_264_762_310_328_2),
        ("0=x^2-0.2*x+0.01", "x-0.1", 0.0),
    ];
    for (request, of, expected) in cases {
        assert_gives(&format!("solve {request} --of {of}"), &[(of, expected)]);
    }
    assert!(run("solve 0=x^2-0.2*x+0.01 --of 1/(x-0.1)").2.contains("no finite value"));
    let far = last_cell("solve kepler --of sin(E)", "M,e\n1e17,0.5\n");
    assert_close(far, -0.318_311_729_730_805_5);
}

#[test]
fn no_root_is_said_only_where_that_was_shown() {
    let solve = |text: &str, given| Solver::new(&equation(text)).solve(given, &[]);
    assert_eq!(solve("y = (x - 1)^99998", 0.0).unwrap().root, 1.0);
    assert_eq!(run("solve (x-1)^99998=0").2, "");
    assert_close(solve("y = (x - 1/3)^99999", 0.0).unwrap().root, 1.0 / 3.0);
    for (side, given) in [
        ("x^2 - x + 1", 0.0),
        ("exp(x) - x", 0.0),
        ("1/(1 + exp(-x))", 1.0),
        ("sin(x)*cos(x/2)", 0.9),
    ] {
        assert_eq!(solve(&format!("y = {side}"), given), Err(SolveError::NoRoot), "{side}");
    }
    // There is a root at 5000, where the two sides differ by less than any precision shows.
    let hidden = "y = sqrt(1 + exp(-x)) - sqrt(1 + exp(-5000))";
    let error = within(hidden, 4000.0..=6000.0).solve(0.0, &[]).unwrap_err();
    assert!(matches!(error, SolveError::NoRootWithin { is_shown: false, .. }), "{error:?}");
    assert!(error.to_string().contains("gave up") && !error.to_string().contains("no root"));
}

#[test]
fn degrees_scale_angles_alone() {
    let cases = [
        ("y=sin(x) --at y=0.5 --domain x=0..90", 30.0),
        ("y=x^3+x --at y=10", 2.0),
        ("y=x*exp(x) --at y=exp(1) --domain x=0.5..5", 1.0),
        ("y=sin(2*pi*x) --at y=0.5 --domain x=0..0.25", 1.0 / 12.0),
        ("y+1=x^2 --at y=3 --domain x=1..3", 2.0),
        ("y=k*x+sin(x) --at y=0.5,k=0 --domain x=0..90", 30.0),
        ("y=asin(x) --at y=30", 0.5),
        ("x=atan(y) --for x --at y=1", 45.0),
        ("A=r^2*(x-sin(x))/2 --at A=2*pi,r=2", 180.0),
        ("M=tan(x/2)+tan(x/2)^3/3 --at M=76.39437268410975", 90.0),
        ("M=x+x^3/3 --at M=76.39437268410975", 1f64.to_degrees()),
        ("M=2*sinh(x)-x --at M=123.02227306162824", 2f64.acosh().to_degrees()),
    ];
    for (request, expected) in cases {
        assert_gives(&format!("solve {request} --degrees"), &[("x", expected)]);
    }
    assert!(
        run("solve y=sin(x) --at y=0.5 --domain x=0..90 --degrees").1.starts_with("x = 30 deg")
    );
    assert!(run("solve y=x^3+x --at y=10 --degrees").1.starts_with("x = 2\n"));
}

#[test]
fn an_assumed_angle_is_told_with_the_way_to_say_otherwise() {
    let involute = "solve inv=tan(a)-a --domain a=0..80 --degrees";
    let message = run(&format!("{involute} --at inv=0.0149")).2;
    assert!(message.contains("assumed") && message.contains("`inv (rad)`"), "{message}");
    assert_gives(&format!("{involute} --at inv=0.0149"), &[("a", 5.268_582_511_915_523)]);
    assert_gives(&format!("{involute} --at inv=0.0149rad"), &[("a", 19.998_103_761_232_816)]);
    assert_close(last_cell(involute, "name,inv (rad)\nA,0.0149\n"), 19.998_103_761_232_816);
}
