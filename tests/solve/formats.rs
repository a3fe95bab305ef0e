//! Files in fixed columns or named fields: as published, as damaged, and those that are refused.
//!
//! The orbits are invented. Expected values are from mpmath at 40 digits.

use keplergen::solve::Solver;
use keplergen::table::{Format, Table};

use crate::catalogues::{MPCORB, Run, degrees, kepler, refusal};
use crate::equation;

pub const ASTEROIDS: &str = include_str!("../data/tables/jpl_asteroids.txt");
pub const COMETS: &str = include_str!("../data/tables/jpl_numbered.txt");
pub const MIXED: &str = include_str!("../data/tables/jpl_mixed.txt");
pub const MPC_COMETS: &str = include_str!("../data/tables/mpc_comets.txt");
pub const PLANETS: &str = include_str!("../data/tables/planets.tbl");
pub const TLE: &str = include_str!("../data/tables/sats.tle");
pub const JSON: &str = include_str!("../data/tables/omm.json");
pub const KEYWORDS: &str = include_str!("../data/tables/omm.kvn");

const SATELLITES: [f64; 2] = [43.443_179_095_280_8, 280.054_762_338_054];
const NUMBERED: [f64; 3] = [112.656_603_556_075, 59.647_905_184_262_5, 93.815_675_282_844_3];

fn after_100_days(text: &str) -> Run {
    let at = "t=100,mu=2.959122082855911e-4".parse().unwrap();
    Run::of(Table::anomalies().at(at).units(degrees()), text)
}

/// `text` as other systems save it.
fn saved(text: &str) -> [String; 4] {
    [
        text.to_owned(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")),
        text.replace('\n', "   \n").trim_end().to_owned(),
        format!("{text}\n\n"),
    ]
}

/// The result `name` of each row, of which exactly those with none have failed.
fn results(run: &Run, name: &str) -> Vec<Option<f64>> {
    let results: Vec<_> = run.rows.iter().map(|row| row[name].as_f64()).collect();
    assert_eq!(results.iter().filter(|own| own.is_none()).count() as u64, run.failed);
    results
}

#[test]
fn comets_are_cut_at_their_columns() {
    let (parabolic, fragment) = (75.106_050_529_726_3, 50.128_497_426_915);
    let files = [
        (COMETS, &NUMBERED[..]),
        (MIXED, &[NUMBERED[0], parabolic]),
        (MPC_COMETS, &[parabolic, NUMBERED[0], fragment]),
    ];
    for (file, expected) in files {
        for text in saved(file) {
            after_100_days(&text).assert("f", expected);
        }
    }
    assert!((after_100_days(COMETS).rows[0]["r"].as_f64().unwrap() - 1.890268924062).abs() < 1e-12);
    assert_eq!(after_100_days(MPC_COMETS).rows[2]["Name"], "904P-B/Elm");
    // A letter may count as one column or as its two bytes.
    for name in ["Åsa  ", "Åsa "] {
        after_100_days(&COMETS.replace("Alder", name)).assert("f", &NUMBERED);
    }
    let roots = [117.427_574_916_801, 285.950_024_813_912];
    kepler(ASTEROIDS, |table| table).assert("E", &roots).says("ELEMENTS");
}

#[test]
fn satellites_are_the_same_in_every_form() {
    let is_element = |line: &&str| !line.starts_with("TEST");
    let two_lines = TLE.lines().filter(is_element).collect::<Vec<_>>().join("\n");
    let unchecked = TLE.replace("9999\n", "999\n").replace("00017\n", "0001\n");
    let one_line = JSON.replace(['\n', ' '], "");
    let strings = JSON.replace("0.15234", "\"0.15234\", \"USER\": {\"a}\": [1, null]}");
    let each_alone = one_line.replace("},{", "}\n{").replace(['[', ']'], "");
    let second = KEYWORDS.replace("0.15234", ".001245").replace("37.4412", "280.125 [deg]");
    let both = format!("{KEYWORDS}\nCOMMENT a = b\n{second}");
    let named = TLE.replace("TESTSAT", "0 TESTSAT");
    for file in [TLE, &two_lines, &named, &unchecked, JSON, &one_line, &strings, &each_alone, &both]
    {
        for text in saved(file) {
            kepler(&text, |table| table).assert("E", &SATELLITES).says("CelesTrak");
        }
    }
    let run = Run::of(Table::anomalies().column("M", "7").column("e", "5"), &named);
    let row = &run.assert("E", &SATELLITES).rows[0];
    assert_eq!((&row["OBJECT_NAME"], &row["BSTAR"]), (&"TESTSAT ONE".into(), &1e-5.into()));
    let in_radians = KEYWORDS.replace("37.4412", "1 [rad]").replace("0.15234", "0.1");
    kepler(&in_radians, |table| table).assert("E", &[1.088_597_752_397_893_6]);
}

#[test]
fn json_on_one_line_streams() {
    let object = r#"{"name":"a \"b\" {","M":1,"e":0.1},"#;
    let text = format!("[{}]", object.repeat(40_000).trim_end_matches(','));
    assert!(text.len() > 1 << 20);
    let solver = Solver::new(&equation("kepler"));
    let summary = Table::new(&solver).solve(text.as_bytes(), std::io::sink(), |_| {}).unwrap();
    assert_eq!((summary.solved, summary.failed), (40_000, 0));
}

#[test]
fn ipac_tables_and_other_ruled_ones() {
    let roots = [1.088_597_752_397_893_6, 2.086_971_338_731_818_7];
    let ipac = "\\a = 1\n|name   |  M  |  e  |\n|char   |real |d    |\n|       |rad  |     |\n\
        |null   |-99  |null |\n a b c    1    0.1\n null     2      0.1\n";
    let texts = [
        ipac,
        "|--name-|--M--|--e--|\n a b c    1    0.1\n          2      0.1\n",
        "name     M     e\n------  ---  ----\na b c     1   0.1\n          2   0.1\n",
        "A title\n====== === ===\nname    M   e\n====== === ===\na b     1  0.1\nc       2  0.1\n====== === ===\n",
        "name  M   e\n     rad\n---- --- ---\n a b 1.0 0.1\n   c 2.0 0.1\n",
        // Here the dashes are ornament.
        "name M e\n---- - -\na 1.0 0.1\nb 2.0 0.1\n",
    ];
    for text in texts {
        kepler(text, |table| table).assert("E", &roots);
    }
    let in_degrees = ipac.replace("rad", "deg").replace(" 1    0.1", "30    0.1");
    let missing = kepler(&in_degrees.replace(" 2 ", "-99"), |table| table);
    assert!((results(&missing, "E")[0].unwrap() - 0.578255134).abs() < 1e-9 && missing.failed == 1);
}

/// Whatever byte of a row is lost or doubled, and wherever the row ends, it is right or it fails.
/// Damage inside the digits of one value cannot show, and then moves no other row.
#[test]
fn a_row_that_does_not_line_up_is_never_a_number() {
    let by_time: fn(&str) -> Run = after_100_days;
    let by_mean: fn(&str) -> Run = |text| Run::of(Table::anomalies(), text);
    let files = [(COMETS, by_time, 3), (MPC_COMETS, by_time, 0), (ASTEROIDS, by_mean, 2)];
    let more = [(MPCORB, by_mean, 5), (TLE, by_mean, 2), (TLE, by_mean, 1)];
    for (file, run, damaged) in files.into_iter().chain(more) {
        let (right, lines) = (results(&run(file), "f"), file.lines().collect::<Vec<_>>());
        let (line, mut failures) = (lines[damaged], 0);
        for at in 0..line.len() {
            let (before, after) = line.split_at(at);
            let is_blank = after.starts_with(' ');
            let lost = format!("{before}{}", &after[1..]);
            let shifts = [lost, format!("{before} {after}")].into_iter().filter(|_| is_blank);
            for text in shifts.chain([before.to_owned()]).filter(|text| text.trim().len() > 40) {
                let mut lines = lines.clone();
                lines[damaged] = &text;
                let found = results(&run(&lines.join("\n")), "f");
                let numbers = found.iter().filter(|own| own.is_some());
                assert!(numbers.clone().all(|own| right.contains(own)), "{text}");
                assert!(found.len() >= right.len() && numbers.count() + 1 >= right.len(), "{text}");
                failures += usize::from(found != right);
            }
        }
        assert!(failures > 20, "{line}: {failures}");
    }
}

#[test]
fn damage_is_named_on_its_own_row() {
    let keywords = KEYWORDS.repeat(2);
    let cases = [
        (TLE.replace("37.4412", "37.4413"), "line 2: line 2 of the element set is damaged"),
        (TLE.replacen("2 90001", "2 90010", 1), "different satellites"),
        (TLE.replacen("1 90001U", "#", 1), "line 3: line 2 of an element set has no line 1"),
        (TLE.replacen("2 90001", "#", 1), "line 2: line 1 of an element set has no line 2"),
        (JSON.replacen("41.25,", "41.25", 1), "line 2: what begins here is not a whole JSON"),
        (JSON.replacen("0.15234", "null", 1), "line 2: e is empty"),
        (JSON.replacen("\"INCLINATION\"", "\"ECCENTRICITY\"", 1), "stands twice"),
        (keywords.replacen("MEAN_ANOMALY", "COMMENT", 1), "line 1: M is empty"),
    ];
    for (text, message) in cases {
        let run = kepler(&text, |table| table);
        run.says(message);
        assert!(matches!(results(&run, "E")[..], [None, Some(_)]), "{text}");
    }
    let cut_short = kepler(&JSON[..JSON.find("0.125").unwrap()], |table| table);
    assert!(matches!(results(&cut_short, "E")[..], [Some(_), None]));
    // Without its columns the header has one label too many.
    let squeezed = COMETS.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let unruled = COMETS.lines().filter(|line| !line.starts_with('-')).collect::<Vec<_>>();
    for text in [squeezed, unruled.join("\n")] {
        let message = refusal(&text, |table| table.at("M=1".parse().unwrap()));
        assert!(message.contains("dashes"), "{message}");
    }
}

#[test]
fn a_table_split_at_spaces_is_never_padded_or_shifted() {
    let header = "name        M      e      x\nsound       0.5    0.1    7\n";
    let rows = [
        "short       0.5           7",
        "Ceres 1     0.5           7",
        "Ceres 1            0.1    7",
    ];
    for row in rows {
        let run = kepler(&format!("{header}{row}\n"), |table| table);
        run.says("line 3: the row does not line up");
        assert!(matches!(results(&run, "E")[..], [Some(_), None]));
    }
    let ragged =
        format!("{header}a-long-name-here 0.5  0.1 7\nb 0.5 0.1 7\n\"c d\" 0.5  0.1 \"\"\n");
    assert_eq!(kepler(&ragged, |table| table).failed, 0);
}

#[test]
fn other_formats_are_refused_by_name() {
    let xml = format!("<?xml version=\"1.0\"?><ndm>{}</ndm>", "<omm>1 2</omm>".repeat(100_000));
    let files = [
        (include_str!("../data/tables/gps.alm"), "YUMA"),
        (include_str!("../data/tables/gps.al3"), "SEM"),
        (include_str!("../data/tables/gps.26n"), "RINEX"),
        (&xml, "XML"),
        ("<?xml?>\n<VOTABLE>", "VOTable"),
        ("CCSDS_OEM_VERS = 2.0\n1 2 3\n", "CCSDS"),
        (r#"{"signature":{"source":"NASA/JPL SBDB Query API"},"data":[[1,0.1]]}"#, "JPL"),
    ];
    for (text, name) in files {
        for text in saved(text) {
            let numbered = refusal(&text, |table| table.column("M", "1").column("e", "2"));
            assert_eq!(numbered, refusal(&text, |table| table));
            assert!(numbered.contains(name) && numbered.contains("CSV"), "{numbered}");
            assert!(!numbered.contains("--column"), "{numbered}");
        }
    }
}

#[test]
fn quoted_cells_are_kept_whole_and_read_back() {
    let text =
        "\"a long\r\nnote\",\"M\n(deg)\",e\n\"%ab\",30,0.1\n\"//x\",30,0.1\n\"```\",30,0.1\n";
    let solver = Solver::new(&equation("kepler"));
    for format in [Format::Csv, Format::Tsv] {
        let mut output = Vec::new();
        Table::new(&solver).format(format).solve(text.as_bytes(), &mut output, |_| {}).unwrap();
        let again = kepler(str::from_utf8(&output).unwrap(), |table| table);
        assert_eq!(again.assert("E", &[0.578_255_134_4; 3]).rows[1]["a long\nnote"], "//x");
    }
    kepler(text, |table| table.column("M", "2").column("e", "3"))
        .assert("E", &[0.578_255_134_4; 3]);
}
