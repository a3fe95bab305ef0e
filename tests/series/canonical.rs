//! Canonical transformations, and the triangle over a bracket of the caller's.

use keplergen::lie::{Canonical, triangle};
use keplergen::series::{Ring, Series, SeriesError};

const PAIRS: [(&str, &str); 2] = [("a", "A"), ("b", "B")];

fn parse(text: &str) -> Series {
    let actions = Ring::builder().small("t", 3).exact("A").exact("B").exact("w");
    actions.angle("c").angle("a").angle("b").build().unwrap().parse(text).unwrap()
}

fn normal_form(text: &str) -> Result<Series, SeriesError> {
    Canonical::normalizing(&parse(text), &PAIRS, "t")?.apply(&parse(text))
}

#[test]
fn a_transformation_keeps_the_brackets_and_has_an_inverse() {
    let function = parse("A^2/B*sin(a - b) + t*B*cos(2*a + c)");
    let map = Canonical::new(&function, &PAIRS, "t").unwrap();
    let (f, g) = (parse("A*cos(b)"), parse("a/B + t*sin(a)"));
    let after = |x: &Series| map.apply(x).unwrap();
    let bracket = |x: &Series, y: &Series| x.poisson_bracket(y, &PAIRS).unwrap();
    assert_eq!(bracket(&after(&f), &after(&g)), after(&bracket(&f, &g)));
    assert_eq!(map.inverse().unwrap().triangle(&after(&f)).unwrap(), f);

    let scaled = parse("t") * map.function();
    let by_bracket =
        triangle(std::slice::from_ref(&g), &["t"], |x| Ok(vec![bracket(&x[0], &scaled)]));
    assert_eq!(by_bracket.unwrap(), [after(&g)]);
}

#[test]
fn a_normal_form_is_the_energy_as_a_function_of_the_action() {
    // The frequency is the harmonic mean of w + t·cos(a - c).
    let expected = parse("A*w*sqrt(1 - t^2/w^2) + B");
    assert_eq!(normal_form("A*(w + t*cos(a - c)) + B").unwrap(), expected);
}

#[test]
fn resonant_terms_stay() {
    let normal = normal_form("w*(A + 2*B) + t*(A*B*cos(2*a - b) + A*sin(a + b))").unwrap();
    assert_eq!(normal.coefficient("t", 1).unwrap(), parse("A*B*cos(2*a - b)"));
    assert!(normal.poisson_bracket(&parse("A + 2*B"), &PAIRS).unwrap().is_zero());
}

#[test]
fn what_cannot_be_normalised_is_refused() {
    for text in ["A + cos(a)", "A + t*a", "A + b"] {
        assert!(matches!(normal_form(text), Err(SeriesError::NotActionAngle(_))), "{text}");
    }
    assert!(matches!(normal_form("A + w*B + t*cos(a - b)"), Err(SeriesError::Frequency(_))));
    let run = |result: &[Series]| triangle(&[parse("A")], &["t"], |_| Ok(result.to_vec()));
    assert!(matches!(run(&[parse("A")]), Err(SeriesError::FlatBracket)));
    assert!(matches!(run(&[]), Err(SeriesError::Dimension { .. })));
}
