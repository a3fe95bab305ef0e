//! Emitted files compile cleanly wherever they are put, whatever their symbols are called.

use keplergen::Evaluator;

use crate::requests::gke;
use crate::support::folder::Folder;
use crate::support::with;

fn corpus() -> Vec<Evaluator> {
    let series = |equation: &str, options| with(Evaluator::series(equation), options);
    let long = "a_rather_long_parameter_name";
    let many: String = (1..10).map(|k| format!(" + {long}_{k}*sin({k}*x)")).collect();
    let short: String = (1..25).map(|k| format!(" + c{k}*cos({k}*x)")).collect();
    let term = |k: u32| format!("x^{}*cos({}*a + {}*b)/{k}", k % 5, k % 21, k / 21);
    let many_terms = (1..450).map(term).collect::<Vec<_>>().join(" + ");
    vec![
        gke(),
        series("kepler", "order e=0"),
        series("kepler", "order e=3; of 1"),
        series("kepler", "order e=3; of e^2"),
        series("kepler", "tolerance 1e-9; domain e=0..0.4; of 1/r"),
        series("kepler", "order e=4; domain e=0..0.1,M=-1..1; float f32"),
        series("M = E", "order 1"),
        series("gen = x + type*sin(x) + Self*cos(x) + _*sin(2*x) + E*cos(2*x) + e", "order 2"),
        series("out = x + fused*sin(x) + t1*cos(x) + orbit + index*x + select*sin(3*x)", "order 2"),
        series("M = x + m*sin(x) + a1*cos(x) + square + eval_each + Path + a__b", "order 1"),
        series("M = E - e*sin(E) # */ \u{2028}\r // \"quoted\" ``` \\\n + 0", "order e=2"),
        series("M = sqrt(1 + a)*E + (b - b)*E", "for E; order 2"),
        series(&format!("{long} = x{many}"), "order 1"),
        series(&format!("y = x{short}"), "order 1"),
        with(Evaluator::taylor("kepler"), "at e=1/2,E=pi/2; degree 4; domain e=0.4..0.6,M=1..1.2"),
        with(Evaluator::spline("kepler"), "tolerance 1e-5; domain e=0..0.3"),
        series("kepler", "tolerance 1e-9; domain e=0..0.1").of("r*cos(f)").also_of("r*sin(f)"),
        Evaluator::expression("2"),
        Evaluator::expression("x").also("x^2").also("x"),
        Evaluator::expression("compute*cos(kernels + loops) + detour*sin(3*index)/result")
            .also("loops"),
        Evaluator::expression(many_terms).also("cos(a)"),
        Evaluator::solver("kepler"),
        Evaluator::solver("hyperbolic"),
        Evaluator::solver("gke"),
        with(Evaluator::propagator(), "theory gke"),
        with(Evaluator::propagator(), "zonal 3; order 1"),
    ]
}

/// Declares each file twice: as a module, and through `include!`.
fn crate_of(evaluators: &[Evaluator], top: &str) -> Folder {
    let declare = |k| {
        format!("mod m{k};\npub mod i{k} {{\n    //! Included.\n    include!(\"m{k}.rs\");\n}}\n")
    };
    let modules: String = (0..evaluators.len()).map(declare).collect();
    Folder::of_crate(
        evaluators,
        &format!("//! A user's crate.\n#![deny(missing_docs)]\n{top}\n{modules}"),
    )
}

fn without_std() -> Vec<Evaluator> {
    let mut evaluators: Vec<_> = corpus().into_iter().map(Evaluator::no_std).collect();
    evaluators.push(Evaluator::solver("kepler").float(keplergen::Float::F32).no_std());
    evaluators
}

const CHECK: &str = "main.rs --crate-type=lib --emit=metadata -Dwarnings";

#[test]
fn files_compile_without_a_warning_in_every_edition() {
    let user = crate_of(&corpus(), "");
    for edition in [2015, 2021, 2024] {
        user.tool("rustc", &format!("{CHECK} --edition={edition}"));
    }
}

#[test]
fn no_std_files_compile_in_a_no_std_crate() {
    let user = crate_of(&without_std(), "#![no_std]\n#![forbid(unsafe_code)]");
    user.tool("rustc", &format!("{CHECK} --edition=2024"));
}

#[test]
fn no_unsafe_files_keep_std_in_a_crate_that_forbids_unsafe() {
    let evaluators = [gke(), Evaluator::solver("hyperbolic")].map(Evaluator::no_unsafe);
    assert!(evaluators[1].to_source().unwrap().contains("x.sqrt()"));
    crate_of(&evaluators, "#![forbid(unsafe_code)]")
        .tool("rustc", &format!("{CHECK} --edition=2024"));
}

#[test]
#[ignore = "needs rustfmt and clippy"]
fn files_are_clean_under_rustfmt_and_clippy() {
    let evaluators = [corpus(), without_std()].concat();
    let user = crate_of(&evaluators, "");
    user.tool("clippy-driver", &format!("{CHECK} --edition=2024 -Wclippy::pedantic"));
    let files: String = (0..evaluators.len()).map(|k| format!(" m{k}.rs")).collect();
    user.tool("rustfmt", &format!("--check --edition=2021{files}"));
    user.tool("rustfmt", &format!("--check --edition=2024{files}"));
}
