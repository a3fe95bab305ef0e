//! A refusal as data: its remedies, each caller's words for them, and the user's text as it was typed.

use keplergen::frontend::{Caller, Kind, SETTINGS};
use keplergen::manifest::Manifest;
use keplergen::{Context, Error, Evaluator, Refusal};

const CALLERS: [Caller; 4] =
    [Caller::CommandLine, Caller::Manifest, Caller::Builder, Caller::Python];

/// From `kind; subject; option value; ...`.
fn request(words: &str) -> Evaluator {
    let mut items = words.split("; ");
    let kind: Kind = items.next().unwrap().parse().unwrap();
    let subjects = items.by_ref().take(usize::from(kind != Kind::Propagator)).map(String::from);
    let request = Evaluator::new(kind, subjects.collect());
    request.options(items.map(|item| item.split_once(' ').unwrap())).unwrap()
}

/// In each caller's words, from the refusal and from the error that it becomes.
fn wordings(refusal: Refusal) -> Vec<String> {
    let mut all = Vec::from(CALLERS.map(|caller| refusal.message_for(caller)));
    all.push(format!("{refusal:?}"));
    let error = Error::from(refusal);
    all.extend(CALLERS.map(|caller| error.message_for(caller)));
    all.push(format!("{error:?}"));
    all
}

#[test]
fn an_expression_is_quoted_as_typed_beside_options_that_are_reworded() {
    let text = "sqrt(1--degree*cos(a))";
    let refusal = Evaluator::expression(text).try_generate().unwrap_err();
    assert!(refusal.message_for(Caller::Python).contains("an order with `order`\n"), "{refusal}");
    assert!(format!("{refusal:?}").contains("an order with .order()\n"), "{refusal}");
    for said in wordings(refusal) {
        assert!(said.contains(text), "{said}");
    }
}

#[test]
fn no_value_of_any_option_is_reworded_or_taken_for_a_remedy() {
    let texts = [
        "x; --degree 3",
        "e=1 --degree 3",
        "a` --degree 3 `b",
        "a --degree 3=0..1",
        "a --degree 3=2",
    ];
    let bases = [
        "series; kepler; order 2",
        "expression; e*cos(a)",
        "taylor; kepler; at e=0,E=0; degree 1",
        "propagator; zonal 1",
    ];
    let mut quoted = 0;
    for (base, setting, text) in itertools::iproduct!(bases, SETTINGS, texts) {
        let set = request(base).option(setting.name, text).map_err(Refusal::from);
        let Err(refusal) = set.and_then(|request| request.try_generate()) else { continue };
        let count = refusal.to_string().matches("--degree 3").count();
        let remedies = [refusal.remedies(), refusal.cause().remedies()].concat();
        assert!(remedies.iter().all(|remedy| remedy.option != "degree"), "{refusal}");
        for said in wordings(refusal) {
            assert_eq!(said.matches("--degree 3").count(), count, "{}: {said}", setting.name);
        }
        quoted += count.min(1);
    }
    assert!(quoted > 200, "{quoted}");
}

#[test]
fn a_warning_quotes_a_stored_text_and_rewords_its_own_options() {
    let series =
        keplergen::series::Ring::builder().angle("a").build().unwrap().parse("cos(a)").unwrap();
    let stored = series.to_json().replacen('{', r#"{"slope": "1 --degree 3","#, 1);
    let generated = Evaluator::expression(stored).generate().unwrap();
    for caller in CALLERS {
        assert!(generated.warnings_for(caller)[0].ends_with("its slope, 1 --degree 3"));
    }
    let generated = request("series; gke; order 2; of cos(E); float f32").generate().unwrap();
    assert!(generated.warnings().concat().contains("a range in --domain to"), "{generated:?}");
    assert!(generated.warnings_for(Caller::Builder).concat().contains("a range in .domain() to"));
}

#[test]
fn a_manifest_quotes_its_text_as_typed() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("keplergen.toml"), "sqrt(1--degree*cos(a))");
    let entry = format!("output = 'a.rs'\nkind = 'expression'\nexpression = '{text}'");
    std::fs::write(&path, format!("format = 1\n[[evaluator]]\n{entry}")).unwrap();
    let error = Manifest::read(&path).unwrap().generate(&Context::default()).unwrap_err();
    let said = error.to_string();
    assert!(said.contains(text) && said.contains("an order with `order`\n"), "{said}");

    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_keplergen"));
    let printed = command.arg("generate").arg(&path).output().unwrap().stderr;
    assert_eq!(String::from_utf8(printed).unwrap(), format!("error: {said}\n"));
}

#[test]
fn a_remedy_that_was_tried_says_so_and_is_built() {
    for (words, option) in [
        ("spline; kepler; domain e=0..1,M=0..3; tolerance 1e-4", "domain"),
        ("spline; kepler; domain e=0.3; tolerance 1e-12; float f32", "tolerance"),
        ("series; kepler; domain e=0..0.01; tolerance 1e-20", "tolerance"),
        ("solver; y = sin(x); domain x=0..4", "domain"),
        ("taylor; M = x^3 - x; at x=0; degree 3; domain M=-3..3", "domain"),
    ] {
        let refusal = request(words).try_generate().unwrap_err();
        let remedy = refusal.remedies().remove(0);
        assert!(remedy.is_tried && remedy.option == option, "{words}: {refusal}");
        assert_eq!(refusal.cause().remedies()[0].value, remedy.value, "{words}");
        request(words).option(option, &remedy.value).unwrap().generate().unwrap();
    }
}

#[test]
fn an_example_is_not_said_to_be_tried() {
    let remedies = Evaluator::spline("kepler").try_generate().unwrap_err().remedies();
    let remedies = remedies.iter().map(|own| (own.option, own.value.as_str(), own.is_tried));
    assert!(remedies.eq([("tolerance", "1e-12", false), ("domain", "e=0..0.9", false)]));
}

#[test]
fn a_guess_is_a_remedy_that_was_not_tried() {
    let words = "series; kepler; of cos(2*f)/r^3; domain e=0..0.45; tolerance 1e-15";
    let refusal = request(words).try_generate().unwrap_err();
    let guess = refusal.remedies().remove(0);
    let said = format!("a {} of {} may serve", guess.option, guess.value);
    assert!(!guess.is_tried && refusal.to_string().contains(&said), "{refusal}");
}

/// An option that became plain text on its way would keep its dashes.
#[test]
fn each_option_of_a_refusal_reaches_each_caller() {
    for words in [
        "series; kepler",
        "series; kepler; tolerance 1e-9",
        "series; kepler; tolerance 1e-9; order 2",
        "series; gke; order 2; secular expand",
        "series; y = a*b; order 2",
        "expression; exp(x)",
        "expression; x; bracket y",
        "expression; (a + b + c + d + f)^900",
        "taylor; kepler; degree 3",
        "taylor; kepler; at e=1/2,E=1; degree 300",
        "spline; gke; tolerance 1e-6; domain e=0..0.1,eps=0..1e-4",
        "spline; kepler; tolerance 1e-6",
        "solver; y = x + a*x^3; for x",
        "solver; kepler; prefix k",
        "propagator; zonal 11",
        "propagator; theory gke; order 2",
        "propagator; j 1e-3; zonal 4",
        "propagator; j 1",
    ] {
        let refusal = request(words).try_generate().unwrap_err();
        let all = wordings(refusal);
        let (direct, released) = all.split_at(all.len() / 2);
        assert_eq!(direct, released);
        assert!(
            all[0].contains("--") && !all[2].contains("--") && !all[3].contains("--"),
            "{all:?}"
        );
    }
}
