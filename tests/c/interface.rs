//! The header as its users call it.

use keplergen::{Evaluator, Float};

use crate::requests::{in_c, series};
use crate::support::folder::{Folder, STRICT_C};

fn kepler() -> Folder {
    Folder::new().emitted("kepler.h", &Evaluator::solver("kepler"))
}

#[test]
fn the_example_solves_keplers_equation() {
    let printed = kepler().file("main.c", include_str!("../../examples/c/orbit.c")).run_c("main.c");
    let numbers = printed.split_whitespace().filter_map(|word| word.parse().ok());
    let numbers: Vec<f64> = numbers.collect();
    assert_eq!(numbers.len(), 2 + 4 * 4, "{printed}");
    assert!((numbers[1] - 0.5 * numbers[1].sin() - numbers[0]).abs() < 1e-12);
    for &[m, anomaly, f, radius] in numbers[2..].as_chunks().0 {
        assert!((anomaly - 0.5 * anomaly.sin() - m).abs() < 1e-11, "{printed}");
        assert!((radius * f.cos() - (anomaly.cos() - 0.5)).abs() < 1e-11, "{printed}");
    }
}

#[test]
fn a_slice_of_any_length_may_be_solved_in_place() {
    // Zero and 1e300 take the detour, which reads its input again.
    let program = r#"
        #include <assert.h>
        #include <stdio.h>
        #include "kepler.h"
        int main(void) {
            static double m[601], e[601], x[601];
            kepler_solve_slice(0, 0, 0, 0);
            for (size_t n = 0; n < 600; n += n < 70 ? 1 : 53) {
                for (size_t i = 0; i <= n; i++) {
                    x[i] = m[i] = i % 7 == 3 ? 0 : i % 11 == 5 ? 1e300 : 0.37 * (double)i;
                    e[i] = (double)(i % 10) / 10;
                }
                x[n] = -1;
                kepler_solve_slice(x, e, x, n);
                for (size_t i = 0; i < n; i++) assert(x[i] == kepler_solve(m[i], e[i]));
                assert(x[n] == -1);
            }
            return puts("done") < 0;
        }"#;
    assert_eq!(kepler().file("main.c", &format!("{program}\n")).run_c("-O1 main.c"), "done\n");
}

#[test]
fn two_headers_and_two_files_coexist() {
    let both = "#include \"low.h\"\n#include \"low_f32.h\"\n#include \"low.h\"\n";
    let other = "double other(void) { return low_eval(1, 0.1) - low_f32_eval(1, 0.1f); }\n";
    let main = "#include <stdio.h>\ndouble other(void);\n\
        int main(void) { return printf(\"%.4f %.4f\", low_eval(1, 0.1), 1 + other()) < 0; }\n";
    let folder = Folder::new()
        .emitted("low.h", &series())
        .emitted("low_f32.h", &series().float(Float::F32))
        .file("other.c", &format!("{both}{other}"))
        .file("main.c", &format!("{both}{main}"));
    assert_eq!(folder.run_c("main.c other.c"), "1.0886 1.0000");
}

#[test]
fn two_headers_with_one_prefix_are_an_error() {
    let folder = Folder::new()
        .emitted("a.h", &series().prefix("same"))
        .emitted("b.h", &series().order("e", 2).prefix("same"))
        .file("main.c", "#include \"a.h\"\n#include \"b.h\"\n");
    assert!(folder.try_cc("-fsyntax-only main.c").unwrap_err().contains("same_"));
}

#[test]
fn a_freestanding_build_needs_no_library() {
    let folder = kepler();
    folder.cc(&format!("{STRICT_C} -O1 -ffreestanding -DKEPLER_EXPORT -c -x c kepler.h"));
    let symbols = folder.try_run("nm kepler.o").unwrap();
    assert!(symbols.contains("kepler_solve_slice") && !symbols.contains("Avx"), "{symbols}");
    if cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))) {
        // Nothing is undefined, and nothing can be written to.
        let kinds = [" U ", " b ", " B ", " d ", " D "];
        let mut lines = symbols.lines().filter(|line| !line.contains("stack_chk"));
        assert!(!lines.any(|line| kinds.iter().any(|kind| line.contains(kind))), "{symbols}");
    }
}

#[test]
fn the_text_is_pinned() {
    insta::assert_snapshot!("series", in_c(&series()).prefix("low").to_source().unwrap());
    let pair = Evaluator::expression("x*cos(a)").also("x^2").float(Float::F32);
    let source = in_c(&pair).to_source().unwrap();
    insta::assert_snapshot!("pair_f32", source.split("#ifndef KEPLERGEN_IMPORT").next().unwrap());
}
