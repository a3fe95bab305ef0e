//! The two propositions, for vectors of variables.

use keplergen::lie::Generator;
use keplergen::series::{Ring, Series, SeriesError};

const VARIABLES: [&str; 2] = ["q", "p"];

fn ring() -> Ring {
    Ring::builder().small("t", 5).small("e", 2).exact("p").angle("q").build().unwrap()
}

fn parse(text: &str) -> Series {
    ring().parse(text).unwrap()
}

fn field() -> [Series; 2] {
    [parse("p + t*cos(q)/(1 - e)"), parse("t^2*p^2 - sin(q) + e*q")]
}

fn at(function: &Series, point: &[Series]) -> Series {
    function.substitute(&[("q", &point[0]), ("p", &point[1])]).unwrap()
}

#[test]
fn the_transformation_solves_its_differential_equation() {
    let x = Generator::new(&VARIABLES, "t", &field()).unwrap().transformation().unwrap();
    for ((component, w), name) in x.iter().zip(field()).zip(VARIABLES) {
        assert_eq!(component.coefficient("t", 0).unwrap(), parse(name));
        assert!((component.derivative("t").unwrap() - at(&w, &x)).is_zero());
    }
}

#[test]
fn the_triangle_is_composition() {
    let generator = Generator::new(&VARIABLES, "t", &field()).unwrap();
    let function = parse("p^2*cos(2*q)/(1 + t) + e*q");
    let composed = at(&function, &generator.transformation().unwrap());
    assert_eq!(generator.triangle(&function).unwrap(), composed);
}

#[test]
fn the_inverse_generator_undoes_the_transformation() {
    let generator = Generator::new(&VARIABLES, "t", &field()).unwrap();
    let x = generator.transformation().unwrap();
    let y = Generator::of_inverse(&VARIABLES, &["t"], &x).unwrap().transformation().unwrap();
    assert_eq!([at(&x[0], &y), at(&x[1], &y)], VARIABLES.map(parse));
    assert_eq!(Generator::of_inverse(&VARIABLES, &["t"], &y).unwrap(), generator);
}

#[test]
fn keplers_inverse_generator_is_known_in_closed_form() {
    // dE/de = sin E/(1 - e cos E), so V[n] = (n - 1)! sin E cos^(n-1) E.
    let generator = Generator::of_inverse(&["q"], &["t"], &[parse("q - t*sin(q)")]).unwrap();
    assert_eq!(generator.term(1).unwrap(), [parse("t*sin(q)")]);
    assert_eq!(generator.term(5).unwrap(), [parse("t^5*24*sin(q)*cos(q)^4")]);
}

#[test]
fn unfit_transformations_are_refused() {
    let refusal = |variables: &[&str], small, x| {
        Generator::of_inverse(variables, &[small], &[parse(x)]).unwrap_err()
    };
    assert!(matches!(refusal(&["q"], "t", "q + e"), SeriesError::NotNearIdentity(_)));
    assert!(matches!(refusal(&["q"], "p", "q + p"), SeriesError::NotSmall(_)));
    assert!(matches!(refusal(&["e"], "t", "e + t"), SeriesError::SmallVariable(_)));
    assert!(matches!(refusal(&["q", "p"], "t", "q"), SeriesError::Dimension { .. }));
}

#[test]
fn a_short_transformation_is_inverted_as_a_long_one_is() {
    // At this order the generator has over 256 times the terms of the transformation.
    let ring = Ring::builder().small("t", 26).exact("p").angle("q").build().unwrap();
    let x = ["q + t*p*sin(q)", "p + t*cos(q)"].map(|text| ring.parse(text).unwrap());
    let back = Generator::of_inverse(&VARIABLES, &["t"], &x).unwrap();
    let terms: usize = (1..=26).flat_map(|n| back.term(n).unwrap()).map(|v| v.len()).sum();
    assert!(terms > 256 * 5, "{terms}");
    for (x, name) in x.iter().zip(VARIABLES) {
        assert_eq!(back.triangle(x).unwrap(), ring.symbol(name).unwrap());
    }
}
