//! Headers compile without a warning, whatever their symbols are called and their comments say.

use keplergen::Evaluator;

use crate::requests::{in_c, long, series};
use crate::support::folder::{Folder, STRICT_C};
use crate::support::with;

const SYSTEM: [&str; 8] =
    ["assert", "complex", "errno", "iso646", "math", "stdbool", "stdio", "tgmath"];

#[test]
fn awkward_requests_compile_beside_the_system_headers() {
    let of = |equation: &str| with(Evaluator::series(equation), "for x; order 1");
    let corpus = [
        of("y0 = x + I*sin(x) + NAN*cos(x) + complex*sin(2*x) + errno*cos(2*x) + linux + j1"),
        of("double = x + class*sin(x) + new*cos(x) + xor + restrict + stdin + unix + half"),
        of("n = x + fixed*sin(x) + path*cos(x) + mode + results + inputs + index + out + orbit"),
        of("M = x - e*sin(x) # */ /* ??/ \\\n + 0"),
        with(Evaluator::series("kepler"), "order e=0"),
        with(Evaluator::series("kepler"), "order e=3; of 1"),
        with(Evaluator::series("M = E"), "order 1"),
        Evaluator::expression("2"),
        Evaluator::expression("cos(a)").also("sin(a)"),
        Evaluator::expression("compute*cos(i + k) + detour*sin(3*count)/again").also("fix"),
        long(),
        with(Evaluator::propagator(), "theory gke"),
    ];
    let mut folder = Folder::new();
    let mut main: String = SYSTEM.map(|name| format!("#include <{name}.h>\n")).concat();
    for (k, request) in corpus.iter().enumerate() {
        folder = folder.emitted(&format!("h{k}.h"), request);
        main += &format!("#include \"h{k}.h\"\n");
    }
    let folder = folder.file("main.c", &main);
    for setting in ["-fhosted", "-ffreestanding"] {
        folder.cc(&format!("{STRICT_C} -std=gnu99 {setting} -Wshadow -fsyntax-only main.c"));
    }
}

#[test]
fn an_operand_stays_text_and_its_command_still_runs() {
    let (folder, factor) = (Folder::new(), "cos(a) # a*/*b??/");
    let request = in_c(&Evaluator::expression("x*sin(a)").multiply(factor));
    let source = request.to_source().unwrap();
    let folder = folder.file("odd.h", &source).file("main.c", "#include \"odd.h\"\n");
    folder.cc(&format!("{STRICT_C} -fsyntax-only main.c"));
    let command = source.lines().nth(2).unwrap().trim_start_matches([' ', '*']);
    let words = folder.try_run(&format!("printf '%s\\n' {command}")).unwrap();
    assert_eq!(words.lines().last().unwrap(), factor);
}

#[test]
fn comments_are_in_the_words_of_c() {
    let header = in_c(&Evaluator::solver("kepler")).prefix("kep").to_source().unwrap();
    assert!(header.contains("Error: at most 2 ulp.") && header.contains("`kep_Fixed`"));
    assert!(!header.contains("[`") && !header.contains("```") && !header.contains("::"));
    let conic = in_c(&Evaluator::solver("conic")).to_source().unwrap();
    assert!(conic.contains("DBL_EPSILON") && !conic.contains("::"));
    let bound = format!("{:.1e}", series().generate().unwrap().bound().unwrap().absolute);
    assert!(in_c(&series()).to_source().unwrap().contains(&bound), "{bound}");
}
