//! Catalogues as they are saved, columns by number, and what a table is warned of.

use keplergen::solve::{Solver, Units};
use keplergen::table::{Format, Table};
use serde_json::Value;

use crate::equation;

pub const CELESTRAK: &str = include_str!("../data/tables/celestrak.csv");
const HORIZONS: &str = include_str!("../data/tables/horizons.txt");
pub const MPCORB: &str = include_str!("../data/tables/mpcorb.dat");
pub const SBDB: &str = include_str!("../data/tables/sbdb.csv");

pub struct Run {
    pub rows: Vec<Value>,
    pub failed: u64,
    pub messages: String,
}

impl Run {
    pub fn of(table: Table, input: &str) -> Self {
        let (mut output, mut messages) = (Vec::new(), String::new());
        let notify = |notice| messages += &format!("{notice}\n");
        let summary = table.format(Format::Json).solve(input.as_bytes(), &mut output, notify);
        let failed = summary.unwrap().failed;
        Self { rows: serde_json::from_slice(&output).unwrap(), failed, messages }
    }

    #[track_caller]
    pub fn assert(&self, name: &str, expected: &[f64]) -> &Self {
        assert_eq!((self.rows.len(), self.failed), (expected.len(), 0), "{}", self.messages);
        for (row, expected) in self.rows.iter().zip(expected) {
            assert!((row[name].as_f64().unwrap() - expected).abs() < 1e-9, "{row}");
        }
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) {
        assert!(self.messages.contains(text), "{}", self.messages);
    }
}

pub fn kepler(input: &str, set: impl FnOnce(Table) -> Table) -> Run {
    Run::of(set(Table::new(&Solver::new(&equation("kepler")))), input)
}

pub fn refusal(input: &str, set: impl FnOnce(Table) -> Table) -> String {
    let solver = Solver::new(&equation("kepler"));
    set(Table::new(&solver)).solve(input.as_bytes(), Vec::new(), |_| {}).unwrap_err().to_string()
}

pub fn degrees() -> Units {
    let mut units = Units::default();
    units.degrees = true;
    units
}

#[test]
fn catalogues_work_as_saved_and_say_what_was_assumed() {
    let cases = [
        (CELESTRAK, "CelesTrak", [325.017917182, 38.9486847535]),
        (HORIZONS, "Horizons", [318.411882039, 320.644983668]),
        (MPCORB, "Minor Planet Center", [197.916373359, 181.380791829]),
    ];
    for (text, name, roots) in cases {
        for text in [text.to_owned(), text.replace('\n', "\r\n")] {
            kepler(&text, |table| table).assert("E", &roots).says(name);
            kepler(&text, |table| table.units(degrees())).assert("E", &roots);
            Run::of(Table::anomalies(), &text).assert("E", &roots).says("in degrees");
        }
    }
    Run::of(Table::anomalies(), SBDB).assert("E", &[64.1482350993, 80.4181484381]).says("`ma`");
    // A unit that the table names comes before the catalogue's.
    kepler("ma (rad),e\n1,0.1\n", |table| table).assert("E", &[1.0885977523978936]);
}

#[test]
fn a_named_column_is_in_radians_unless_the_options_say_otherwise() {
    let named = |table: Table<'static>| table.column("M", "MA").column("e", "EC");
    let solver = Box::leak(Box::new(Solver::new(&equation("kepler"))));
    let roots =
        [(321.4, 0.07857), (323.5, 0.07858)].map(|(m, e)| solver.solve(m, &[e]).unwrap().root);
    Run::of(named(Table::new(solver)), HORIZONS).assert("E", &roots).says("--degrees");
    for table in [named(Table::new(solver)).units(degrees()), named(Table::anomalies())] {
        Run::of(table, HORIZONS).assert("E", &[318.411882039, 320.644983668]);
    }
    assert!(refusal("mean_anomaly,eccentricity\n1,0.1\n", |table| table).contains("--column M="));
}

#[test]
fn horizons_without_its_csv_option() {
    let text = "JDTDB\n   EC    QR\n   N     MA   TA\n****\n$$SOE\n\
        2459740.5 = A.D. 2022-Jun-10 00:00:00.0000 TDB \n EC= 7.857E-02 QR= 2.549E+00\n N = 2.1E-01 MA= 3.214E+02 TA= 3.1E+02\n\
        2459750.5 = A.D. 2022-Jun-20 00:00:00.0000 TDB \n EC= 7.858E-02 QR= 2.549E+00\n N = 2.1E-01 MA=-3.650E+01 TA= 3.1E+02\n";
    for end in ["$$EOE\n EC= 1 MA= 2\n", ""] {
        let run = kepler(&format!("{text}{end}"), |table| table);
        run.assert("E", &[318.411882039, 320.644983668 - 360.0]);
        assert_eq!(run.rows[1]["JDTDB"], 2459750.5);
    }
    // A lost line costs its own record, and borrows nothing from the next.
    let damaged =
        kepler(&text.replace(" N = 2.1E-01 MA= 3.214E+02 TA= 3.1E+02\n", ""), |table| table);
    assert!(damaged.failed == 1 && damaged.rows[0]["E"].is_null() && damaged.rows[1]["E"].is_f64());
}

#[test]
fn the_minor_planet_centers_lines_lose_no_cell() {
    let roots = [197.916373359, 181.380791829];
    let orbits = &MPCORB[MPCORB.find("90001").unwrap()..];
    let blank = MPCORB.replace(" 3.30  0.12", "           ");
    let squeezed = MPCORB.replace("   ", " ");
    for text in [MPCORB, orbits, &blank, &squeezed] {
        let run = kepler(text, |table| table);
        run.assert("E", &roots);
        let row = run.rows[0].to_string();
        for word in text.lines().find(|line| line.starts_with("90001")).unwrap().split(' ') {
            assert!(row.contains(word.trim_end_matches('0')), "{word} is not in {row}");
        }
    }
    assert_eq!(kepler(MPCORB, |table| table).rows[0]["Name"], "(90001) First one");
    assert_eq!(kepler(&blank.replace("   ", " "), |table| table).failed, 1);
}

#[test]
fn columns_by_number_need_no_header() {
    let roots = [1.0885977523978936, 2.0869713387318187];
    let numbered = |text| kepler(text, |table| table.column("M", "3").column("e", "2"));
    for text in [
        "a,0.1,1\nb,0.1,2\n",
        "a;0,1;1\nb;0,1;2\n",
        "a 0.1 1\nb 0.1 2\n",
        "A title\n# a remark\na, 0.1, 1\nb, 0.1, 2\n",
        "A title,,\n,,\na,0.1,1\nb,0.1,2\n",
        "name,x,y\na,0.1,1\nb,0.1,2\n",
        "name x y\n--------\na 0.1 1\nb 0.1 2\n",
        // Here the numbers are labels.
        "0,1,2,3\na,b,0.1,1\na,b,0.1,2\n",
        "2,3\n0.1,1\n0.1,2\n",
    ] {
        numbered(text).assert("E", &roots);
    }
    assert_eq!(numbered("a,0.1,x\nb,0.1,2\n").failed, 1);
    kepler("x,e\n1,0.1\n2,0.1\n", |table| table.column("M", "1")).assert("E", &roots);
    fn first(table: Table) -> Table {
        table.column("M", "1").at("e=0.1".parse().unwrap())
    }
    kepler("1\n2\n", first).assert("E", &roots);
    assert!(refusal("1,5\n", first).contains("decimal marks"));
}

#[test]
fn a_missing_column_lists_the_headers_names() {
    assert!(refusal("first,second\n1,0.1\n", |table| table).contains("`first, second`"));
    let message = refusal(CELESTRAK, |table| table.column("M", "anomaly"));
    assert!(message.contains("`anomaly`") && message.contains("NORAD_CAT_ID, BSTAR"), "{message}");
}

#[test]
fn a_row_behind_a_comment_mark_is_not_lost_in_silence() {
    let text = include_str!("../data/tables/hash_rows.csv");
    kepler(text, |table| table)
        .assert("E", &[1.1853242038613385])
        .says("line 2: a row that begins");
    let quoted = text.replace("#1", "\"#1\"").replace("#2", "\"#2\"");
    let roots = [1.0885977523978936, 2.0869713387318187, 1.1853242038613385];
    assert!(kepler(&quoted, |table| table).assert("E", &roots).messages.is_empty());
    kepler("id M e\n3 1 0.2\n%4 1 0.1\n#5 1 0.1\n", |table| table).says("2 in all");
}

#[test]
fn degrees_taken_for_radians_are_warned_of() {
    let bare = include_str!("../data/tables/bare_degrees.csv");
    for text in [bare, "M (deg),e\n3,0.1\n", "M,e\n1,0\n3°,0.1\n"] {
        kepler(text, |table| table).says("--degrees");
        Run::of(Table::anomalies(), text).says("--degrees");
        assert!(kepler(text, |table| table.units(degrees())).messages.is_empty());
    }
    assert!(kepler("M,e\n6.2832,0.1\n-3,0.1\n", |table| table).messages.is_empty());
    assert!(Run::of(Table::anomalies(), "M,e\n50,2\n").messages.is_empty());
}

#[test]
fn anomalies_start_from_what_the_table_has() {
    // Barker's equation, and an ellipse and a hyperbola, at f = 90°.
    let mixed = Run::of(Table::anomalies(), "f,e\n90deg,0.5\n90deg,1\n90deg,2\n");
    let (third, root) = (std::f64::consts::FRAC_PI_3, 3f64.sqrt());
    mixed.assert("E", &[third, 1.0, 2f64.acosh()]);
    mixed.assert("M", &[third - root / 4.0, 4.0 / 3.0, 2.0 * root - 2f64.acosh()]);
    let timed = Table::anomalies().at("mu=2".parse().unwrap()).units(degrees());
    Run::of(timed, "t,q,e\n-1.3333333333333333,1,1\n").assert("f", &[-90.0]).assert("r", &[2.0]);
    let both = "M,f,e\n1,2,0\n";
    Run::of(Table::anomalies(), both).assert("f", &[1.0]).assert("f_input", &[2.0]);
    Run::of(Table::anomalies().column("f", "f"), both).assert("M", &[2.0]);
    let beyond = Run::of(Table::anomalies(), "f,e\n3,2\n1,2\n");
    assert!(beyond.failed == 1 && beyond.messages.contains("line 2: f = 3"));
}
