//! Reading JSON back, whole and damaged.

use keplergen::Context;
use keplergen::lie::Secular;
use keplergen::series::{Ring, Series, SeriesError, Source};
use proptest::prelude::*;

use crate::fixtures::{config, data, invert, series};

fn read(text: &str) -> Result<Series, SeriesError> {
    Series::from_json(text, &Context::default())
}

/// A document with these fields and one term.
fn document(fields: &str, coefficient: &str, powers: &str, angles: &str) -> String {
    let term = format!(
        r#""coefficient": "{coefficient}", "powers": {{{powers}}}, "trig": "sin", "angles": {{{angles}}}"#
    );
    format!(r#"{{"format": 1, {fields} "terms": [{{{term}}}]}}"#)
}

const PIECES: &[&str] = &[
    "",
    "0",
    "-",
    "-1",
    "/0",
    "1e999",
    ".5",
    "4294967295",
    "2147483648",
    "-2147483648",
    "99999999999999999999",
    "\"",
    "{",
    "}",
    "[",
    "]",
    ",",
    "null",
    "\\u0000",
    "é",
    "M",
    "e",
    "pi",
    "sin",
    "_",
    "+",
    " ",
    "\"M\": 2, ",
];

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn a_series_and_its_ring_come_back(f in series()) {
        prop_assert_eq!(read(&f.to_json()).unwrap(), f);
    }
}

proptest! {
    #![proptest_config(config(6000))]

    #[test]
    fn damaged_json_is_refused_or_read_consistently(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, prop::sample::select(PIECES)), 1..3),
    ) {
        let mut text: Vec<char> = data("series_v1.json").chars().collect();
        for (place, length, piece) in edits {
            let start = place.index(text.len() - length);
            text.splice(start..start + length, piece.chars());
        }
        match read(&String::from_iter(text)) {
            Ok(series) => {
                prop_assert_eq!(&read(&series.to_json()).unwrap(), &series);
                prop_assert_eq!(&series.ring().parse(&series.to_string()).unwrap(), &series);
            }
            Err(error) => prop_assert!(error.to_string().len() < 300),
        }
    }
}

#[test]
fn version_1_still_reads() {
    assert_eq!(read(&data("series_v1.json")).unwrap(), invert("gke", "2", Secular::Rescale));
}

/// Together these have every field that a file can have.
#[test]
fn stored_files_open_whole() {
    let ring = Ring::builder;
    for (file, ring, expected) in [
        ("v1_function", ring().small("e", 2).angle("M"), "2*e*sin(M) + 5/4*e^2*sin(2*M)"),
        (
            "v1_expansion",
            ring().exact("p").small("x", 2).angle("a").angle("b"),
            "p*a*(1 + x*cos(a - 2*b))^2/3",
        ),
        // ∂E/∂e = S·D and ∂E/∂M = D, where D = 1/(1 - e·C).
        ("v1_derivative", ring().exact("C").exact("D").exact("e").exact("S"), "C*D^2 - e*S^2*D^3"),
        (
            "v2",
            ring().small("e", 2).exact("L").angle("M").angle("w"),
            "cos(M + e/L*sin(M) + (e/L)^2*sin(2*M)/2 + w)",
        ),
    ] {
        let expected = ring.build().unwrap().parse(expected).unwrap();
        assert_eq!(read(&data(&format!("series_{file}.json"))).unwrap(), expected, "{file}");
    }

    // The Taylor polynomial of degree 2 about e = 1/2, E = 1, in decimals.
    let polynomial = read(&data("series_v1_taylor.json")).unwrap();
    let (sin, cos) = 1_f64.sin_cos();
    let d = 1.0 / (1.0 - cos / 2.0);
    for (e, m, expected) in [
        (1, 0, sin * d),
        (0, 1, d),
        (2, 0, sin * cos * d * d - (sin * d).powi(3) / 4.0),
        (1, 1, cos * d * d - sin * sin * d.powi(3) / 2.0),
        (0, 2, -sin * d.powi(3) / 4.0),
    ] {
        let found = polynomial.coefficient("e", e).unwrap().coefficient("M", m).unwrap();
        assert!((found.evaluate(&[]).unwrap() - expected).abs() < 1e-15, "{e}, {m}");
    }
    assert_eq!(polynomial.len(), 5);
}

#[test]
fn terms_alone_are_enough() {
    let expected = invert("gke", "e=8,eps=3", Secular::Expand);
    let series = read(&data("gke_e8_eps3_expand.json")).unwrap();
    assert_eq!(series.to_ring(expected.ring()).unwrap(), expected);
}

#[test]
fn terms_written_by_hand_are_brought_to_the_canonical_form() {
    for (coefficient, angles, expected) in [
        ("2/4", r#""b": -1, "a": 2"#, "-1/2*sin(b - 2*a)"),
        ("-1.25e-2", r#""a": 1"#, "-1/80*sin(a)"),
        ("2^-3", r#""\u0061": 1"#, "1/8*sin(a)"),
        ("7", r#""a": 0"#, "0"),
    ] {
        assert_eq!(read(&document("", coefficient, "", angles)).unwrap().to_string(), expected);
    }
}

#[test]
fn faults_are_named() {
    let angle = r#""a": 1"#;
    for (text, expected) in [
        (r#"{"format": 2, "terms": 0}"#.to_owned(), "format 2"),
        (r#"{"format": 1}"#.to_owned(), "missing field `terms`"),
        ("[".repeat(200_000), "not the JSON of a series"),
        (document("", "1/0", "", angle), "coefficient `1/0`"),
        (document("", "0x10", "", angle), "coefficient `0x10`"),
        (document("", "1_0", "", angle), "coefficient `1_0`"),
        (document("", "1e999999999", "", angle), "coefficient `1e999999999`"),
        (document("", &"9".repeat(1_000_000), "", angle), "within the limits"),
        (document("", &"9^40000/".repeat(20_000), "", angle), "--max-work"),
        (
            document(&format!(r#""angles": [{}"a"],"#, r#""a","#.repeat(1000)), "1", "", angle),
            "limit of 1000",
        ),
        (document("", "1", &[r#""x": 1"#; 2000].join(","), angle), "limit of 1000"),
        (document("", "1", r#""x": -1"#, angle), "invalid value"),
        (document("", "1", r#""x": 4294967295"#, angle), "past the limit"),
        (document("", "1", "", r#""a": -2147483648"#), "past the limit"),
        (document("", "1", r#""x": 1, "x": 2"#, angle), "stands twice"),
        (document("", "1", r#""1+x": 1"#, angle), "not a symbol's name"),
        (document("", "1", r#""sina": 1"#, angle), "not a symbol's name"),
        (document("", "1", r#""pi": 1"#, angle), "not a symbol's name"),
        (document(r#""orders": {"x": 1},"#, "1", r#""x": 2"#, angle), "past the orders"),
        (document(r#""orders": {"a": 1},"#, "1", "", angle), "declared twice"),
    ] {
        let message = read(&text).unwrap_err().to_string();
        assert!(message.contains(expected) && message.len() < 300, "{expected}: {message}");
    }
}

#[test]
fn a_series_file_may_be_longer_than_an_expression() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.json");
    let padding = " ".repeat(keplergen::limits::MAX_INPUT_BYTES as usize);
    let read_padded = |text: &str| {
        std::fs::write(&path, [text, &padding].concat()).unwrap();
        Source::read(&format!("@{}", path.display()), &Context::default())
    };
    assert!(matches!(read_padded(&data("series_v1.json")), Ok(Source::Series(_))));
    assert!(matches!(read_padded("1 + x"), Err(SeriesError::File(_))));
}

/// Version 0.1 wrote this for `expand "sec*Exp + Π*where*cos(asin)"`.
#[test]
fn a_symbol_whose_name_has_become_a_function_s_still_opens() {
    let stored = read(include_str!("../data/series_v1_names.json")).unwrap();
    let ring = stored.ring();
    assert_eq!(ring.symbols(), ["sec", "Exp", "Pi", "where", "asin"]);
    let symbol = |name| ring.symbol(name).unwrap();
    let wave = symbol("Pi") * symbol("where") * symbol("asin").cos().unwrap();
    assert_eq!(stored, symbol("sec") * symbol("Exp") + wave);
    assert_eq!(read(&stored.to_json()).unwrap(), stored);
    assert_eq!(ring.parse(&symbol("Pi").to_string()).unwrap(), symbol("Pi"));
}
