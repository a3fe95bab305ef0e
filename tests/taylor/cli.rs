//! The two commands, as a script would call them.

use serde_json::{Value, json};

use crate::support::command::{exits, keplergen};

fn run(arguments: &str, status: i32) -> (String, String) {
    exits(&mut keplergen(arguments), status)
}

fn json(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --format json"), 0).0).unwrap()
}

#[test]
fn json_has_the_constant_in_the_center_and_offsets_in_the_terms() {
    let document = json("taylor kepler --at e=1/2,E=pi/2 --degree 2");
    let center = json!({
        "e": "1/2",
        "M": "1.0707963267948966192313216916398",
        "E": "1.5707963267948966192313216916398",
    });
    assert_eq!((&document["format"], &document["center"]), (&json!(1), &center));
    let mixed =
        json!({"coefficient": "-1/2", "powers": {"e": 1, "M": 1}, "trig": "cos", "angles": {}});
    let terms = document["terms"].as_array().unwrap();
    assert_eq!((terms.len(), &terms[3]), (5, &mixed));
    assert_eq!(json("taylor kepler --at e=0.1,M=1 --degree 0")["terms"], json!([]));
}

#[test]
fn json_of_a_derivative_defines_its_letters() {
    let document = json("derivative hyperbolic --by M=2");
    assert_eq!(document["where"], json!({"C": "cosh(E)", "S": "sinh(E)", "D": "1/(1 - e*C)"}));
    assert_eq!(document["terms"][0]["powers"], json!({"e": 1, "S": 1, "D": 3}));
}

#[test]
fn errors_at_a_point_stand_side_by_side() {
    let (table, _) = run("taylor kepler --at e=0,E=0 --degree 5 --errors-at e=0.5,M=pi/2", 0);
    let fifth: Vec<_> = table.lines().nth(6).unwrap().split_whitespace().collect();
    assert_eq!([fifth[0], fifth[2], fifth[3]], ["5", "5.5e-4", "5.3e-2"]);
    assert!(table.contains("hold up to 1.21"), "{table}");
}

#[test]
fn a_singular_point_is_refused_with_the_reason() {
    let (result, message) = run("taylor kepler --at e=1,E=0 --degree 3", 2);
    assert!(result.is_empty() && message.contains("dM/dE = 0"), "{message}");
}
