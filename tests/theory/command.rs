//! `keplergen theory`, as a user calls it.

use keplergen::Context;
use keplergen::series::Series;
use keplergen::theory::Perigee;
use serde_json::Value;

use crate::derive;
use crate::support::command::{exits, keplergen};

fn run(options: &str, status: i32) -> (String, String) {
    exits(&mut keplergen(&format!("theory {options}")), status)
}

#[test]
fn text_and_json_read_back_as_the_series() {
    let options = "--zonal 3 --order 2 --perigee remove --corrections";
    let (text, theory) = (run(options, 0).0, derive(3, 2, Perigee::Remove));
    let json: Value = serde_json::from_str(&run(&format!("{options} --format json"), 0).0).unwrap();
    for (name, expected) in [
        ("F3", &theory.hamiltonian()[2]),
        ("V2", &theory.generator()[1]),
        ("Xt1", &theory.position()[0][1]),
        ("Yw2", &theory.velocity()[1][2]),
    ] {
        let stored =
            Series::from_json(&json["series"][name].to_string(), &Context::default()).unwrap();
        let formula = text.split(&format!("\n{name} = ")).nth(1).unwrap().replace("\n ", " ");
        let ring = stored.ring();
        assert_eq!(ring.parse(formula.lines().next().unwrap()).unwrap(), stored);
        let in_d = stored.substitute(&[("u", &ring.parse("(D + 4)/5").unwrap())]).unwrap();
        assert_eq!(in_d.to_ring(expected.ring()).unwrap(), *expected);
    }
}

#[test]
fn latex_has_a_row_for_each_series() {
    let (latex, _) = run("--zonal 4 --order 1 --format latex", 0);
    assert!(latex.contains(r"F_{1} = {} & -\frac{1}{2} + \frac{3}{4} u \\"), "{latex}");
    assert!(latex.contains(r"\lambda_{4} x \Bigl(") && latex.ends_with("\\end{aligned}\n"));
}

#[test]
fn refusals_name_the_remedy() {
    for (options, expected) in [
        ("--zonal 1", "--zonal 2"),
        ("--zonal 11", "--zonal 10"),
        ("--order 0", "--order 1"),
        ("--order 4", "--order 3"),
        ("--perigee kep", "did you mean `keep`"),
        ("--max-work 1000", "--max-work"),
        ("--max-terms 100", "--max-terms"),
        ("--zonal 10 --order 3 --perigee remove --max-work 5000000000", "--max-work"),
        ("--zonal 10 --order 3 --perigee remove --corrections", "--max-terms"),
    ] {
        let (output, message) = run(options, 2);
        assert!(output.is_empty() && message.contains(expected), "{options}: {message}");
    }
}
