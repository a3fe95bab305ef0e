//! A known unit is converted, and every command warns of the same slips. Expected values are from
//! mpmath at 40 digits.

use keplergen::solve::Solver;
use keplergen::table::Table;

use crate::catalogues::{Run, degrees};
use crate::cli::run;
use crate::equation;
use crate::formats::{COMETS, JSON, PLANETS};

const IN_SECONDS: &str = include_str!("../data/tables/horizons_kms.txt");

/// Solves Kepler's equation for a mean anomaly that is an expression, in degrees.
fn solved(mean: &str, at: &str, columns: &[(&str, &str)], text: &str) -> Run {
    let solver = Solver::new(&equation(&format!("{mean} = E - e*sin(E)")));
    let table = Table::new(&solver).at(at.parse().unwrap_or_default()).units(degrees());
    Run::of(columns.iter().fold(table, |table, (name, label)| table.column(name, label)), text)
}

#[test]
fn a_rate_is_by_the_day_beside_a_date() {
    let root = [-70.412_745_779_6];
    let date = [("t", "JDTDB")];
    solved("n*(t - Tp)", "", &date, IN_SECONDS).assert("E", &root).says("degrees per second");
    let in_days = IN_SECONDS.replace("KM-S", "KM-D").replace("6.065000000000000E-06", "0.524016");
    solved("n*(t - Tp)", "", &date, &in_days).assert("E", &root);
    let period = IN_SECONDS.replace("5.935700000000000E+07", &(360.0 / 6.065e-6).to_string());
    solved("2*pi*(t - Tp)/P", "", &date, &period).assert("E", &root);
    // What the equation converts is not converted again, and seconds alone stay seconds.
    solved("86400*n*(t - Tp)", "", &date, IN_SECONDS).assert("E", &root);
    solved("pi/180*n*(t - Tp)", "", &date, IN_SECONDS).assert("E", &root);
    solved("n*t", "t=-124.75*86400", &[], IN_SECONDS).assert("E", &root);
    let stated = "n (deg/s),t [h],e\n6.065e-6,-2994,0.0934\n";
    solved("n*t", "", &[], stated).assert("E", &root).says("turned into days");
}

#[test]
fn catalogues_have_their_own_rates_and_dates() {
    let sbdb = include_str!("../data/tables/sbdb_no_ma.csv");
    let run = solved("n*(t - tp)", "t=2460300.5", &[], sbdb);
    assert!(!run.assert("E", &[83.539_794_770_7]).messages.contains("as they are"));
    let roots = [4_368.531_244_971_21, 5_943.515_983_207_81];
    let days = "t=1+1/24+0.25/86400";
    solved("M + n*t", days, &[], JSON).assert("E", &roots).says("revolutions per day");
    solved("M + 2*pi*n*t", days, &[("n", "MEAN_MOTION")], JSON).assert("E", &roots);
    let at_periapsis = solved("t - Tp", "t=2025-03-14T06:00", &[], COMETS);
    assert_eq!(at_periapsis.rows[0]["E"], 0.0);
    let named = [("tp", "pl_orbtper"), ("P", "pl_orbper"), ("e", "pl_orbeccen")];
    let planets = solved("2*pi*(t - tp)/P", "t=2461400.5", &named, PLANETS);
    planets.assert("E", &[5_560.372_884_956_53, 58_552.510_629_520_4]);
}

#[test]
fn an_empty_cell_costs_only_the_results_that_need_it() {
    let solver = Solver::new(&equation("2*pi*(t - tperi)/P = E - e*sin(E)"));
    let solver = solver.of("f").unwrap().of("k*cos(f + omega)").unwrap();
    let table = Table::new(&solver).at("t=2461400.5".parse().unwrap()).units(degrees());
    let table = table.column("P", "orbital_period").column("e", "eccentricity");
    let run = Run::of(table, include_str!("../data/tables/planets.csv"));
    run.says("line 3: omega is empty");
    let row = &run.rows[1];
    assert!((row["E"].as_f64().unwrap() - 58_552.510_629_520_4).abs() < 1e-9, "{row}");
    assert!(row["f"].is_f64() && row["k*cos(f + omega)"].is_null() && run.failed == 1);
}

#[test]
fn every_command_warns_of_the_same_slips() {
    let orbit =
        "propagate --times 86400 --elements a=7078,e=0.0012,i=98.2deg,raan=120,argp=75,M=40";
    let slips = [
        ("solve kepler --at M=40,e=0.1", "M = 40 is read as radians"),
        ("anomaly --at f=40,e=0.1", "f = 40 is read as radians"),
        ("taylor kepler --at M=40,e=0.1 --degree 1", "M = 40 is read as radians"),
        (orbit, "raan = 120 is read as radians"),
        ("solve gke --at M=1,e=0.01,a=7200000,i=1", "as if metres were given for km"),
        ("solve gke --at M=1,e=0.01,a=1838,i=1 --radius 1738", "--j2"),
        ("propagate --times 0 --order 1 --elements a=7200000", "as if metres were given for km"),
        ("anomaly --at t=100,q=7e6,e=0,mu=398600.4418", "another unit"),
        ("propagate --times 0 --order 1 --mu 4902.8 --radius 1738 --elements a=1838", "--j"),
    ];
    for (line, warning) in slips {
        let (status, _, messages) = run(line);
        assert!(status == 0 && messages.contains(warning), "{line}: {messages}");
    }
    let sound = [
        "solve kepler --at M=40deg,e=0.1",
        "solve kepler --at M=40rad,e=0.1",
        "solve hyperbolic --at M=40,e=2",
        "anomaly --at M=40,e=2",
        "taylor kepler --at M=4*pi,e=0.1 --degree 1",
        "anomaly --at t=100,q=7000,e=0,mu=398600.4418",
        "propagate --times 0 --order 1 --mu 398600.5 --elements a=7000",
    ];
    for line in sound {
        assert_eq!(run(line).2, "", "{line}");
    }
    // By a numerical integration.
    let (_, table, messages) = run(&format!("{orbit} --degrees"));
    let row = table.lines().nth(1).unwrap().split(',').map(|cell| cell.parse::<f64>().unwrap());
    let mut errors = row.zip([86_400.0, -3038.4623, 3566.6241, -5337.5077]).map(|(a, b)| a - b);
    assert!(errors.all(|error| error.abs() < 2e-3) && messages.is_empty(), "{table}");
}

#[test]
fn an_option_takes_fortrans_exponents() {
    let plain = run("solve kepler --at M=1.2345678901,e=0.008125");
    assert_eq!(run("solve kepler --at M=0.123456789010D+01,e=0.8125d-2"), plain);
    assert_eq!(run("anomaly --at M=0.3D+02deg,e=0.1"), run("anomaly --at M=30deg,e=0.1"));
}
