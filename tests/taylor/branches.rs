//! An evaluator follows one root, the one that was asked for, on the whole domain, or it is refused.
//! The expected roots are from mpmath at 40 digits.

use keplergen::Generated;
use proptest::sample::select;

use crate::requests::{prose, request, run, seeded, stated, verified};
use crate::support::passed_unoptimised;

const BARKER: &str = "M = tan(f/2) + tan(f/2)^3/3";
/// Its root less M swings by more than 2 ulp of the largest `f32` that can be reduced.
const WIDE: &str = "M = E - 2*atan(e*sin(E)/(1+e*cos(E)))";

fn spline(words: &str) -> Generated {
    request(&format!("spline; {words}")).generate().unwrap_or_else(|e| panic!("{words}: {e}"))
}

fn refusal(words: &str) -> String {
    request(words).generate().expect_err(words).to_string()
}

#[test]
fn splines_give_the_root_that_was_asked_for() {
    let cases = [
        // The same branch whatever the range of M, unless a range of the unknown chooses another.
        (BARKER, "M=0..10", "6.0", 2.302_578_510_014_147),
        (BARKER, "M=5..10", "6.0", 2.302_578_510_014_147),
        (BARKER, "M=0..10,f=-pi..pi", "10.0", 2.452_516_336_108_757),
        (BARKER, "M=5..10,f=pi..3*pi", "6.0", 8.585_763_817_193_733),
        // These equations are odd or periodic, but their branches are not.
        (BARKER, "M=-1..1,f=pi..3*pi", "-1.0", 4.912_265_686_133_138),
        ("M = E - 1.5*sin(E)", "M=-0.1..0.1,E=1..2", "-0.1", 1.369_803_180_124_662),
        ("M = E + tan(E)", "M=0..10", "10.0", 1.454_308_072_799_385),
        ("y = tan(x) - x", "y=0.01..1,x=0..1.5", "0.0149", 0.349_032_754_788_974_6),
        // Far out this underflows to 0, which is no root.
        ("M = x*exp(x)", "M=0..2", "1.0", 0.567_143_290_409_783_8),
        // A fold or a singular point outside the domain is no obstacle.
        ("M = E - 1.5*sin(E - 1)", "M=2..6", "5.0", 4.489_127_871_385_415),
        ("M = E^3 - E + 1", "M=2..5", "5.0", 1.796_321_903_259_441_5),
        ("y = x - sin(x)", "y=0.1..4", "0.1", 0.853_750_156_640_865_8),
        ("kepler", "e=0..1,M=0.5..4", "0.5, 1.0", 1.497_300_389_095_892_3),
        ("M = E - sin(E)", "M=1000000.5..1000001", "1000001.0", 1_000_001.997_603_650_3),
        ("hyperbolic", "e=2,M=1e11..1e12", "1e12, 2.0", 27.631_021_115_956_18),
        ("kepler", "e=1,M=0.5..pi,E=0..pi", "0.5, 1.0", 1.497_300_389_095_892_3),
        // A parameter with one value is none of the table's.
        ("gke", "e=0..0.8,eps=1e-4", "2.0, 0.8, 1e-4", 2.475_880_836_908_428),
        ("gke", "e=0.8,eps=0..1e-4,M=1..3", "2.0, 0.8, 1e-4", 2.475_880_836_908_428),
        ("gke", "e=0.8,eps=1e-4,M=1..3", "2.0, 0.8, 1e-4", 2.475_880_836_908_428),
    ];
    let built = cases.map(|(equation, domain, ..)| {
        spline(&format!("{equation}; domain {domain}; tolerance 1e-9; degree 8"))
    });
    let calls =
        built.iter().zip(cases).map(|(code, case)| (code, format!("[m::solve({})]", case.2)));
    for (found, (equation, domain, _, root)) in run(&Vec::from_iter(calls), "").iter().zip(cases) {
        assert!((found[0] - root).abs() <= 1.3e-9, "{equation} on {domain}: {found:?}");
    }
}

#[test]
fn the_branch_is_named_and_a_choice_is_told() {
    let chosen = spline(&format!("{BARKER}; domain M=0..10; tolerance 1e-9"));
    assert!(prose(&chosen).contains("Branch: the root in `f=0..2.45"), "{}", prose(&chosen));
    assert!(chosen.warnings()[0].contains("other roots"));
    let asked = spline(&format!("{BARKER}; domain M=0..10,f=-pi..pi; tolerance 1e-9"));
    assert_eq!(asked.warnings(), [""; 0]);
    assert!(prose(&spline("kepler; domain e=0..0.1; tolerance 1e-5")).contains("the only one"));
}

#[test]
fn the_check_follows_a_branch_whose_poles_move_with_the_parameter() {
    if passed_unoptimised() {
        return;
    }
    verified("spline; M = tan(a*x); for x; domain a=1..2,M=-10..10; tolerance 1e-3; degree 6");
    verified("spline; gke; domain e=0..0.3,eps=1e-4,M=0..2; tolerance 1e-7; degree 8");
    verified(&format!("taylor; {BARKER}; at M=6; degree 4; domain M=5.5..6.5,f=pi..3*pi"));
}

#[test]
fn a_domain_that_no_one_branch_covers_is_refused() {
    for (words, cause) in [
        ("M = E - 1.5*sin(E - 1); tolerance 1e-3", "folds back"),
        ("M = E^3 - E + 1; domain M=-3..5; tolerance 1e-5", "folds back"),
        ("M = E - e*sin(E - 1); domain e=0..1.01,M=-3..3; tolerance 1e-2", "folds back"),
        ("M = E - 1.5*sin(E); domain M=-3..3; tolerance 1e-3", "not unique"),
        ("M = x + atan(1/(x - 1/3)); domain M=-4..4; tolerance 1e-3", "no patch meets"),
        // A jump that is far smaller than the tolerance.
        ("M = x + atan(1/(x - 1/3))/10^6; domain M=-1..1; tolerance 1e-3", "no patch meets"),
        ("M = E + tan(E); tolerance 1e-6", "different roots"),
        ("kepler; domain e=0..0.5,M=0..3,E=0..2; tolerance 1e-6", "no root"),
        ("kepler; domain e=0..0.5,M=0..7,E=0..7; tolerance 1e-6", "leaves the range"),
        // The root leaves its range between the corners alone.
        (
            "M = x - a*(1 - a); for x; domain a=0..1,M=0..1,x=0..1.2; tolerance 1e-6",
            "leaves the range",
        ),
    ] {
        let message = refusal(&format!("spline; {words}"));
        assert!(message.contains(cause), "{words}: {message}");
    }
}

#[test]
fn angles_that_cannot_be_reduced_are_refused_or_told_of() {
    let words = |domain: &str| format!("{WIDE}; domain {domain}; tolerance 1e-4");
    let far = "e=0.9,M=26000000..33000000";
    let message = refusal(&format!("spline; {}; float f32", words(far)));
    assert!(message.contains("--float f64 would fit"), "{message}");
    let double = spline(&words(far));
    let single = spline(&format!("{}; float f32", words("e=0.9,M=0..1e9")));
    assert!(single.warnings()[0].contains("covers only M=0..25165824"), "{:?}", single.warnings());
    let call = "[m::solve(26000700.0, 0.9)]".to_owned();
    let found = run(&[(&double, call.clone()), (&single, call)], "");
    assert!(
        (found[0][0] - 26_000_697.760_493_86).abs() <= 1e-4 && found[1][0].is_nan(),
        "{found:?}"
    );

    let one_turn = spline("gke; domain e=0..0.1,eps=1e-4; tolerance 1e-5");
    assert!(one_turn.warnings()[0].contains("covers only M=-6.28"), "{:?}", one_turn.warnings());
}

#[test]
fn a_polynomial_is_proven_only_for_the_root_through_its_base_point() {
    let taylor = |words: &str| request(&format!("taylor; {words}")).generate().unwrap();
    let near = taylor(&format!("{BARKER}; at M=6; degree 6; domain M=5.9..6.1"));
    let far = taylor(&format!("{BARKER}; at M=6; degree 6; domain M=5.9..6.1,f=pi..3*pi"));
    // M = 0 has the exact root 0 as well, which the range rules out.
    let outer = taylor("M = E - 1.5*sin(E); at M=0; degree 6; domain M=-0.01..0.01,E=1..2");
    let cases = [(&near, 6.0), (&far, 6.0), (&outer, 0.0)];
    let found = run(&cases.map(|(code, m)| (code, format!("[m::eval({m:?})]"))), "");
    let roots = [2.302_578_510_014_147, 8.585_763_817_193_733, 1.495_781_568_222_099_7];
    for ((found, root), (code, _)) in found.iter().zip(roots).zip(cases) {
        assert!((found[0] - root).abs() < 1e-14 && stated(code, "at most") < 1e-9, "{found:?}");
    }

    // Beyond the small jump the polynomial is still near a root, but that of another branch.
    let steps = "M = x + atan(1/(x - 5))/10^6";
    assert!(
        prose(&taylor(&format!("{steps}; at x=0; degree 2; domain M=9..10")))
            .contains("no bound is proven")
    );
    for (words, cause) in [
        ("M = E^3 - E; at E=0; degree 5; domain M=-1..1", "no one branch"),
        ("kepler; at e=0,E=1; degree 3; domain E=2..3", "outside the range of `E`"),
        ("kepler; at e=0,E=1; degree 3; domain e=0..0.1,M=0.5..1.5,E=0..1.2", "no root"),
    ] {
        let message = refusal(&format!("taylor; {words}"));
        assert!(message.contains(cause), "{words}: {message}");
    }
}

/// The largest step of `f` between two neighbouring doubles, sought by halving each of many cells
/// toward its steeper half.
const LARGEST_STEP: &str = "
fn largest_step(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let at = |i: i32| (low + (high - low) * f64::from(i) / 200.0).min(high);
    let step = |i| {
        let (mut a, mut b) = (at(i), at(i + 1));
        for _ in 0..55 {
            let middle = 0.5 * (a + b);
            if (f(middle) - f(a)).abs() > (f(b) - f(middle)).abs() { b = middle } else { a = middle }
        }
        (f(b) - f(a)).abs()
    };
    (0..200).map(step).max_by(f64::total_cmp).unwrap()
}";

#[test]
fn no_accepted_spline_has_a_seam_beyond_its_bound() {
    // Poles, jumps and folds, each as it is typed and as Rust, with a parameter `a` and a shift `c`.
    let equations = vec![
        ("x - a*sin(x - c)", "x - a * (x - c).sin()"),
        ("x - a*sin(2*x)", "x - a * (2.0 * x).sin()"),
        ("x^3 - a*x + c", "x * x * x - a * x + c"),
        ("x + a*tan(x - c)", "x + a * (x - c).tan()"),
        ("tan(a*x) + c", "(a * x).tan() + c"),
        ("x - a/(x - c)", "x - a / (x - c)"),
        ("x + a*atan(1/(x - c))", "x + a * (1.0 / (x - c)).atan()"),
        ("x - a*atan(1/(x - c))", "x - a * (1.0 / (x - c)).atan()"),
        ("x + a*atan(tan(x/2))", "x + a * (x / 2.0).tan().atan()"),
        ("x*exp(a*x) + c", "x * (a * x).exp() + c"),
    ];
    let ranges = select(vec!["", "", "", ",x=-9..9", ",x=0..30", ",x=-1.5..1.5"]);
    let draws = (select(equations), 1..16, 0..3, 1..9, -60..40, 1..80, ranges, 2..6);
    let (mut accepted, mut refused) = (Vec::new(), 0);
    for ((typed, rust), a, width, c, low, length, range, digits) in seeded(32, draws) {
        let [a, b, c, low, high] =
            [a, a + width, c, low, low + length].map(|n| f64::from(n) / 10.0);
        let equation = typed.replace('c', &c.to_string());
        let domain = format!("a={a}..{b},M={low}..{high}{range}");
        let words = format!(
            "spline; M = {equation}; for x; domain {domain}; tolerance 1e-{digits}; degree 6"
        );
        let Ok(generated) = request(&words).generate() else {
            refused += 1;
            continue;
        };
        // The steps along each input, and the distance from a root that Newton's method sees.
        let list = format!(
            "{{ let (c, low, high, a0, a1) = ({c:?}_f64, {low:?}, {high:?}, {a:?}, {b:?}); let _ = c;
                let f = |x: f64, a: f64| {rust};
                let miss = |m: f64, a: f64| {{
                    let x = m::solve(m, a);
                    ((f(x, a) - m) * 2e-6 / (f(x + 1e-6, a) - f(x - 1e-6, a))).abs()
                }};
                let along = [a0, a1].map(|a| largest_step(low, high, |m| m::solve(m, a)));
                let across = [low, high].map(|m| largest_step(a0, a1, |a| m::solve(m, a)));
                [along, across, [miss(low, a1), miss(high, a0)]].concat() }}"
        );
        accepted.push((words, generated, list));
    }
    assert!(accepted.len() >= 8 && refused >= 8, "{} and {refused}", accepted.len());
    let cases = Vec::from_iter(accepted.iter().map(|(_, code, list)| (code, list.clone())));
    for (found, (words, generated, _)) in run(&cases, LARGEST_STEP).iter().zip(&accepted) {
        let bound = 2.0 * stated(generated, "at most") + 1e-12;
        assert!(found.iter().all(|&step| step <= bound), "{words}: {found:?} > {bound}");
    }
}
