//! `--verify` fails where it should, and says no more than it has shown.

use std::process::Command;

use keplergen::verify::VerifyError;
use keplergen::{Evaluator, Float};

use crate::support::command::{keplergen_in, run};
use crate::support::folder::Folder;
use crate::support::{passed_unoptimised, with};

fn small() -> Evaluator {
    Evaluator::series("kepler").order("e", 3).domain("e", 0.0..=0.01)
}

fn check(arguments: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    let arguments = format!("emit {arguments} --verify --points 100 -o k.rs");
    let (status, out, err) = run(&mut keplergen_in(folder.path(), &arguments));
    assert_eq!(folder.path().join("k.rs").exists(), status == 0);
    (status, out + &err)
}

#[test]
fn a_report_names_its_bound_its_paths_and_the_host() {
    let generated = small().std_feature("std").generate().unwrap();
    let report = generated.verify_source(generated.source(), 100).unwrap();
    let (text, bound) = (report.to_string(), generated.bound().unwrap());
    assert!(text.starts_with("verified:") && text.contains("on this host"), "{text}");
    assert!(
        text.contains(&format!("of the proven bound, {:.1e} plus 2 ulp", bound.absolute)),
        "{text}"
    );
    assert!(report.paths().ends_with(&["portable".into(), "portable without std".into()]));
}

#[test]
fn without_a_bound_nothing_is_verified() {
    if passed_unoptimised() {
        return;
    }
    let (status, text) = check("series kepler --order e=8 --domain e=0..0.67");
    assert!(
        status == 0 && text.contains("no bound is proven") && !text.contains("verified"),
        "{text}"
    );
}

#[test]
fn without_a_right_digit_the_check_fails() {
    if passed_unoptimised() {
        return;
    }
    for request in [
        "series kepler --order e=30 --domain e=0..0.95",
        "taylor kepler --at e=0,E=0 --degree 9 --domain e=0..0.9,M=-5..5",
    ] {
        let (status, text) = check(request);
        assert!(
            status == 1 && text.contains("no digit is right") && !text.contains("verified"),
            "{text}"
        );
    }
}

#[test]
fn a_fault_at_huge_angles_alone_is_found() {
    if passed_unoptimised() {
        return;
    }
    let damage = |float: Float, wrong: &str| {
        let generated = small().float(float).generate().unwrap();
        let damaged = generated.source().replace(&format!("m.abs() <= {float}::MAX"), wrong);
        assert_ne!(damaged, generated.source());
        assert!(!generated.verify_source(&damaged, 20).unwrap().passed(), "{wrong}");
    };
    damage(Float::F64, "m.abs() <= 2e300");
    damage(Float::F64, "m.is_finite() && !(-1e200..-1e170).contains(&m)");
    damage(Float::F32, "m.abs() <= 3e38");
}

#[test]
fn both_halves_of_a_std_feature_are_built_and_run() {
    if passed_unoptimised() {
        return;
    }
    let generated = small().std_feature("std").generate().unwrap();
    let with_item =
        |item: &str| format!("{}\n#[cfg(not(feature = \"std\"))]\n{item}", generated.source());
    for item in ["const BROKEN: u8 = 0.5;", "pub fn uses_std() -> f64 { std::f64::consts::PI }"] {
        assert!(matches!(
            generated.verify_source(&with_item(item), 20),
            Err(VerifyError::Compile(_))
        ));
    }
    let wrong =
        "        #[cfg(not(feature = \"std\"))]\n        let c = c * 1.001;\n        a * b + c\n";
    let damaged = generated.source().replace("        a * b + c\n", wrong);
    let report = generated.verify_source(&damaged, 20).unwrap();
    assert!(!report.passed() && report.to_string().contains("portable without std)"), "{report}");
}

/// The host's target cannot lose `sse2`, so each `cfg` is given the answer that such a target has.
#[test]
fn x87_is_refused_and_soft_floats_take_no_vector_path() {
    let source = small().to_source().unwrap();
    let on = |arch: &str, os: &str| {
        let facts = [
            ("target_feature = \"sse2\"", false),
            ("target_arch = \"x86\"", arch == "x86"),
            ("target_arch = \"x86_64\"", arch == "x86_64"),
            ("target_os = \"none\"", os == "none"),
        ];
        let answer =
            |text: String, (fact, holds)| text.replace(fact, if holds { "all()" } else { "any()" });
        let text = facts.into_iter().fold(source.clone(), answer);
        Folder::of_crate(
            &[],
            &format!("{text}\nfn main() {{ print!(\"{{}}\", Path::best().name()); }}"),
        )
    };
    assert_eq!(on("x86_64", "none").run_rust(), "portable");
    for arch in ["x86", "x86_64"] {
        let user = on(arch, "linux");
        let (_, _, message) = run(Command::new("rustc").arg("main.rs").current_dir(user.path()));
        assert!(message.contains("needs IEEE 754"));
    }
}

#[test]
fn a_shared_dispatch_serves_several_modules() {
    let shared = [small(), with(Evaluator::spline("kepler"), "tolerance 1e-5; domain e=0..0.3")];
    let [series, spline] = shared.map(Evaluator::shared_dispatch);
    let main = "#[path = \"m0.rs\"] pub mod dispatch; pub mod m1; pub mod m2;
        fn main() {
            for path in dispatch::Path::available() {
                let (series, spline) = (m1::Path::from(path), m2::Path::from(path));
                assert_eq!((series.name(), dispatch::Path::from(spline)), (path.name(), path));
                assert!((series.eval(1.0, 0.01) - spline.solve(1.0, 0.01)).abs() < 1e-5);
            }
            print!(\"{:?}\", m1::Path::PORTABLE);
        }";
    assert!(!series.to_source().unwrap().contains("is_x86_feature_detected"));
    assert_eq!(
        Folder::of_crate(&[Evaluator::dispatch(), series, spline], main).run_rust(),
        "Path(Portable)"
    );
}

#[test]
fn a_single_square_root_without_std_is_correctly_rounded() {
    let source = Evaluator::solver("kepler").float(Float::F32).no_std().to_source().unwrap();
    let start = source.find("fn sqrt(x: f32)").unwrap();
    let function = &source[start..][..source[start..].find("\n    }\n").unwrap()];
    assert!(!function.contains("f64"), "{function}");
    // Every float from 1 to 4, and some of every other size, sign and kind.
    let main = format!(
        "{function} }}
        fn main() {{
            let edges = [0.0, -0.0, f32::MAX, f32::INFINITY, f32::MIN_POSITIVE].map(f32::to_bits);
            let all = (0x3f80_0000..0x4080_0000).chain((1..=u32::MAX).step_by(4099)).chain(edges);
            let is_right = |x: f32| sqrt(x).to_bits() == x.sqrt().to_bits() || (sqrt(x).is_nan() && x.sqrt().is_nan());
            print!(\"{{:?}}\", all.map(f32::from_bits).find(|&x| !is_right(x)));
        }}"
    );
    assert_eq!(Folder::of_crate(&[], &main).run_rust(), "None");
}

#[test]
fn too_many_points_are_refused() {
    let generated = small().generate().unwrap();
    for points in [20_000_001, usize::MAX] {
        let error = generated.verify_source(generated.source(), points).unwrap_err();
        assert!(matches!(error, VerifyError::Limit(_)), "{error}");
    }
}
