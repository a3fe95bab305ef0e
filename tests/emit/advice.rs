//! What a refusal suggests is built, and each caller reads it in its own words.

use keplergen::frontend::Caller;
use keplergen::lie::Secular;
use keplergen::{Error, Evaluator, EvaluatorError};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::with;

#[test]
fn the_advice_of_a_refused_series_is_built() {
    let mut runner = TestRunner::deterministic();
    let mut draw = |low: f64, high: f64| (low..=high).new_tree(&mut runner).unwrap().current();
    let mut followed = 0;
    for turn in 0..10 {
        let (e, tolerance) = (draw(0.05, 1.2), 10_f64.powf(draw(-19.0, -5.0)));
        let request = match turn % 5 {
            0 => Evaluator::series("kepler"),
            1 => with(Evaluator::series("kepler"), "of 1/r; float f32"),
            2 => Evaluator::series("M = E*(1 + e/1000) - e*sin(2*E)").of("cos(E)"),
            3 => Evaluator::expression("1/(1 - 2*e*cos(a))"),
            _ => with(Evaluator::expression("log(1 + 3*e*sin(a))"), "float f32"),
        };
        let request = request.domain("e", 0.0..=e).tolerance(tolerance);
        let Err(error) = request.generate() else { continue };
        use EvaluatorError::{Divergent, OutOfReach};
        assert!(matches!(error, Error::Evaluator(Divergent { .. } | OutOfReach { .. })), "{error}");
        let remedies = error.remedies();
        assert!(!remedies.is_empty(), "{error}");
        let options = remedies.iter().map(|remedy| (remedy.option, remedy.value.as_str()));
        request.options(options).unwrap().generate().unwrap();
        followed += 1;
    }
    assert!(followed >= 7, "{followed}");
}

#[test]
fn each_caller_reads_the_options_in_its_own_words() {
    let error = Evaluator::series("gke").secular(Secular::Expand).total(2).generate().unwrap_err();
    let said = |caller| error.message_for(caller);
    assert!(
        said(Caller::CommandLine).contains("M in --domain,")
            && said(Caller::CommandLine) == error.to_string()
    );
    assert!(
        said(Caller::Manifest).contains("M in `domain`,")
            && format!("{error:?}").contains("M in .domain(),")
    );

    let error = Evaluator::spline("kepler").generate().unwrap_err();
    assert!(
        error
            .message_for(Caller::Manifest)
            .ends_with(r#"`tolerance = "1e-12"` `domain = "e=0..0.9"`"#)
    );
    assert!(
        format!("{error:?}")
            .ends_with(r#".option("tolerance", "1e-12") .option("domain", "e=0..0.9")"#)
    );
}

#[test]
fn python_reads_keywords_and_literals() {
    let said = |request: Evaluator| request.generate().unwrap_err().message_for(Caller::Python);
    assert_eq!(
        said(Evaluator::spline("kepler")),
        r#"`emit("spline")` needs `tolerance` and `domain`, as in tolerance=1e-12, domain={"e": (0, 0.9)}"#
    );
    assert!(
        said(Evaluator::taylor("kepler")).ends_with(r#"at={"e": "1/2", "E": "pi/2"}, degree=5"#)
    );
    assert!(said(Evaluator::series("y = a*b").total(2)).contains("name it with `unknown`"));
    assert!(said(Evaluator::solver("kepler").std_feature("")).starts_with("bad `std_feature`"));
    assert!(said(Evaluator::expression("(a + b + c + d + f)^900")).ends_with("`max_terms`"));
}

#[test]
fn a_tolerance_below_rounding_is_refused_with_one_that_serves() {
    for request in [
        Evaluator::series("kepler").domain("e", 0.0..=0.25),
        with(Evaluator::expression("1/(1 + a*cos(x) + b*cos(y))"), "domain a=0..0.01,b=0..0.01"),
    ] {
        let error = request.clone().tolerance(1e-30).generate().unwrap_err();
        assert!(error.to_string().contains("rounding in f64 alone"), "{error}");
        let looser: f64 = error.remedies()[0].value.parse().unwrap();
        assert!(looser < 1e-14, "{error}");
        request.tolerance(looser).generate().unwrap();
    }
}

#[test]
fn a_tolerance_that_is_too_long_to_try_is_only_a_guess() {
    let request = with(Evaluator::series("kepler"), "of cos(2*f)/r^3; domain e=0..0.45");
    let error = request.tolerance(1e-15).generate().unwrap_err();
    assert!(error.to_string().ends_with("may serve, but would take long to try"), "{error}");
    assert_eq!(error.remedies(), []);
}

#[test]
fn too_long_a_sum_is_refused_by_its_operations() {
    let power = "(1 + a*cos(x) + b*cos(y) + c*cos(z))^19";
    let exact = with(Evaluator::expression(power), "domain a=0..1,b=0..1,c=0..1");
    for request in
        [exact.clone(), exact.tolerance(0.5), Evaluator::series("kepler").order("e", 700)]
    {
        let error = request.generate().unwrap_err().to_string();
        assert!(error.contains("operation count"), "{error}");
    }
}

#[test]
fn a_long_series_in_several_parameters_is_forecast_and_a_sparse_one_is_not() {
    let sum = |term: fn(u32) -> String| (1..=40).map(term).collect::<Vec<_>>().join(" - ");
    let waves = format!("M = E - {}", sum(|k| format!("a{k}*sin({}*E)", k % 5 + 1)));
    let requests =
        [with(Evaluator::series("gke"), "order e=60,eps=30"), Evaluator::series(waves).total(4)];
    for request in requests {
        let error = request.generate().unwrap_err().to_string();
        assert!(error.contains("operation count is about"), "{error}");
    }
    // There is room for 36,000 terms, but each power of e comes with one power of k alone.
    let sparse = with(Evaluator::series("M = E - e*k*sin(E)"), "order e=32,k=32");
    assert!(sparse.generate().unwrap().operations().total < 2000);
}
