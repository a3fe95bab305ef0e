//! Text and LaTeX. The series in the snapshots are those that `published` checks.

use insta::assert_snapshot;
use keplergen::lie::Secular;
use keplergen::series::{Grouping, Ring};
use proptest::prelude::*;

use crate::fixtures::{config, invert_of, request, ring, run, series_in};

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn text_parses_back_to_the_series(f in series_in(ring(), 30)) {
        let grouped = [Grouping::Harmonic, Grouping::Order].map(|grouping| f.to_text(grouping));
        for text in grouped.into_iter().chain([f.to_string(), f.to_expr().to_string()]) {
            prop_assert_eq!(&ring().parse(&text).unwrap(), &f, "{}", text);
        }
    }
}

#[test]
fn snapshots() {
    let rescaled = run(&request("gke", "e=6,eps=1", Secular::Rescale));
    assert_snapshot!("gke_text", rescaled.to_text(Grouping::Harmonic));
    assert_snapshot!("gke_latex", rescaled.to_latex(Grouping::Harmonic));
    let expanded = run(&request("gke", "e=6,eps=1", Secular::Expand));
    assert_snapshot!("gke_by_order_text", expanded.to_text(Grouping::Order));
    assert_snapshot!("gke_by_order_latex", expanded.to_latex(Grouping::Order));
    assert_snapshot!(
        "centre_latex",
        invert_of("kepler", "e=5", "f - M").to_latex(Grouping::Harmonic)
    );
}

#[test]
fn names_stay_text_in_latex() {
    for (name, expected) in [
        ("eps", r"\varepsilon"),
        ("omega_1", r"\omega_{1}"),
        ("J2", "J_{2}"),
        ("input", r"\mathit{input}"),
        ("a_b_c", r"a_{\mathit{b\_c}}"),
        (r"}\x%", r"\mathit{\}?x\%}"),
    ] {
        let series = Ring::builder().exact(name).build().unwrap().symbol(name).unwrap();
        assert_eq!(
            series.to_latex(Grouping::Order).lines().nth(1).unwrap(),
            format!("& {expected}")
        );
    }
}
