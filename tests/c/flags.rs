//! Whatever the flags, the header gives the same bits or refuses to compile.

use keplergen::Evaluator;

use crate::support::folder::Folder;

/// Prints the bits of roots on the best path, those that are tiny, huge and NaN among them.
const PROGRAM: &str = r#"
#include <stdio.h>
#include <string.h>
#include "kepler.h"
int main(void) {
    static double m[400] = { 5e-324, 1e-310, 1e-300, 0, 1e18, 1e300, 6.283185307179586 }, e[400], x[400];
    for (int i = 0; i < 400; i++) {
        if (i > 6) m[i] = (i * i - 9000) / 1024.0;
        e[i] = (129 - i % 130) / 128.0 - (i == 0) / 128.0;
    }
    kepler_solve_slice(m, e, x, 400);
    for (int i = 0; i < 800; i++) {
        const double root = i < 400 ? x[i] : kepler_solve(m[i - 400], e[i - 400]);
        unsigned long long bits;
        memcpy(&bits, &root, 8);
        if (bits << 1 > 0xffe0000000000000u) puts("NaN"); else printf("%llx\n", bits);
    }
    return 0;
}
"#;

fn folder() -> Folder {
    Folder::new().emitted("kepler.h", &Evaluator::solver("kepler")).file("main.c", PROGRAM)
}

#[test]
fn contraction_and_a_fast_math_link_change_nothing() {
    let folder = folder();
    let expected = folder.run_c("-O1 -ffp-contract=off main.c");
    assert_eq!(expected.matches("NaN").count(), 6);
    assert_eq!(folder.run_c("-O2 -ffp-contract=fast main.c"), expected);
    // Linking with this flag makes the processor flush subnormal numbers.
    folder.cc("-O1 -c main.c");
    assert_eq!(folder.run_c("-ffast-math main.o"), expected);
}

#[test]
fn fast_math_is_refused_or_harmless() {
    let folder = folder();
    let parts = "-fassociative-math -fno-signed-zeros -fno-trapping-math";
    for flags in ["-ffast-math", "-Ofast", "-ffinite-math-only"] {
        let refusal = folder.try_cc(&format!("{flags} -E main.c")).unwrap_err();
        assert!(refusal.contains("KEPLER_EXPORT"), "{refusal}");
    }
    for flags in ["-funsafe-math-optimizations", "-freciprocal-math", parts] {
        match folder.try_cc(&format!("-O2 {flags} main.c -o main && ./main")) {
            Ok(printed) => assert_eq!(printed, folder.run_c("-O1 main.c"), "{flags}"),
            Err(refusal) => assert!(refusal.contains("wrong results"), "{refusal}"),
        }
    }
}

#[test]
fn a_pragma_for_fast_math_is_refused_or_harmless() {
    let folder = folder();
    // The tests need no C++ compiler.
    if folder.try_run("echo | ${CC:-cc} -x c++ -fsyntax-only -").is_err() {
        return;
    }
    let build = |text: String| {
        std::fs::write(folder.path().join("main.cc"), text).unwrap();
        folder.try_cc("main.cc -lm -o main && ./main")
    };
    let pragma = |option| format!("#pragma GCC optimize(\"{option}\")\n");
    let after = build(PROGRAM.replace("int main", &(pragma("Ofast") + "int main"))).unwrap();
    assert_eq!(after.matches("NaN").count(), 6);
    for option in ["Ofast", "finite-math-only", "unsafe-math-optimizations"] {
        match build(pragma(option) + PROGRAM) {
            Ok(printed) => assert_eq!(printed, after, "{option}"),
            Err(refusal) => assert!(refusal.contains("wrong results"), "{refusal}"),
        }
    }
}

#[test]
fn the_advice_on_fast_math_works() {
    let folder = Folder::new().emitted("low.h", &crate::requests::series()).file(
        "main.c",
        "#define LOW_IMPORT\n#include \"low.h\"\n#include <stdio.h>\n\
         int main(void) { return printf(\"%.4f\", low_eval(1, 0.1)) < 0; }\n",
    );
    folder.cc("-O2 -DLOW_EXPORT -c -x c low.h");
    assert_eq!(folder.run_c("-O2 -ffast-math main.c low.o"), "1.0886");
}
