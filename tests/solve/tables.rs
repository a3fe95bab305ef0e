//! Tables as people save them.

use std::io::{self, Read};

use keplergen::solve::{Solver, Units};
use keplergen::table::{Format, Notice, Table, TableError};

use crate::equation;

const CLEAN: &str = "name,M,e\nfirst,0.991,0.1\nsecond,-2.0106192982974678,0.96\n";
/// The roots are those of `hard_roots.csv`.
const SOLVED: &str = "name,M,e,E\nfirst,0.991,0.1,1.079155967639099\nsecond,-2.0106192982974678,0.96,-2.5477707311772715\n";

fn run(
    name: &str,
    input: &[u8],
    set: impl FnOnce(Table) -> Table,
) -> Result<(String, Vec<Notice>), TableError> {
    let (solver, mut output, mut notices) = (Solver::new(&equation(name)), Vec::new(), Vec::new());
    set(Table::new(&solver)).solve(input, &mut output, |notice| notices.push(notice))?;
    Ok((String::from_utf8_lossy(&output).into_owned(), notices))
}

fn solve(input: impl AsRef<[u8]>) -> (String, Vec<Notice>) {
    run("kepler", input.as_ref(), |table| table).unwrap()
}

fn roots(output: &str) -> Vec<f64> {
    output
        .lines()
        .skip(1)
        .map(|line| line.rsplit(',').next().unwrap().parse().unwrap_or(f64::NAN))
        .collect()
}

#[test]
fn saved_forms_give_the_clean_result() {
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let texts = [
        CLEAN.to_owned(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n  \n,,\n# a remark, with \"M,e\n"),
        CLEAN.replace("first,0.991", " \"first\" , \"0,991\""),
        CLEAN.replace('-', "−"),
        CLEAN.replacen('\n', "\n,[rad],-\n", 1),
        format!("Table of M and e values\nOrbits, 2024\n\n{CLEAN}"),
        format!("# M and e from a catalogue\n{CLEAN}"),
        format!("# {CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("{CLEAN}name,M,e\n"),
        format!("sep=;\n{european}"),
        european,
    ];
    for text in texts {
        assert_eq!(solve(&text), (SOLVED.to_owned(), Vec::new()), "{text:?}");
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            for mark in ["\u{feff}", ""] {
                let marked = format!("{mark}{}", text.trim_start_matches('\u{feff}'));
                assert_eq!(
                    solve(marked.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()).0,
                    SOLVED,
                    "{marked:?}"
                );
            }
        }
    }
    assert_eq!(roots(&solve("M,e\n9.91D-1,1.0d-01\n").0), roots(SOLVED)[..1]);
}

#[test]
fn headers_match_in_any_case_but_never_confuse_e() {
    assert_eq!(roots(&solve("e,m\n0.1,0.991\n").0), roots(SOLVED)[..1]);
    let confused = run("kepler", b"M,E\n0.991,0.1\n", |table| table).unwrap_err().to_string();
    assert!(confused.contains("`e`") && confused.contains("--column e=E"), "{confused}");
    let (renamed, _) = run("kepler", b"M,E\n0.991,0.1\n", |table| table.column("e", "E")).unwrap();
    assert_eq!(renamed, "M,E_input,E\n0.991,0.1,1.079155967639099\n");
    let (gke, _) = run("gke", b"m,e,EPS\n5357,0.01,0.0001978\n", |table| table).unwrap();
    assert_eq!(roots(&gke), [5_352.758_478_244_166]);
}

#[test]
fn unclear_headers_are_refused_with_the_reason() {
    let cases: [(&[u8], _); 6] = [
        (b"", "no header"),
        (b"1,0.5\n2,0.5\n", "`M,e`"),
        (b"M,ecc\n1,0.5\n", "no column `e`"),
        (b"# M and e\nM,ecc\n1,0.5\n", "no column `e`"),
        (b"M,e,M\n1,0.5,2\n", "several columns"),
        (b"PK\x03\x04workbook", "save it as CSV"),
    ];
    for (input, reason) in cases {
        let message = run("kepler", input, |table| table).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    let solver = Solver::new(&equation("kepler"));
    let endless = Table::new(&solver).solve(io::repeat(b'x'), io::sink(), |_| {});
    assert!(matches!(endless, Err(TableError::Limit(_))));
}

#[test]
fn a_wide_table_is_read_but_wide_titles_end_the_search() {
    let (names, cells) = (",E".repeat(50_000), ",0".repeat(50_000));
    let table = format!("M,e{names}\n0.991,0.1{cells}\n");
    assert_eq!(roots(&solve(&table).0), roots(SOLVED)[..1]);
    let titles = format!("{}\n", "title".repeat(100_000)).repeat(3);
    let error = run("kepler", (titles + CLEAN).as_bytes(), |table| table).unwrap_err();
    assert!(error.to_string().contains("no header"), "{error}");
}

#[test]
fn degrees_by_suffix_header_or_flag() {
    // Dike's table 2.
    for text in [
        "M,e\n30deg,0.1\n",
        "M,e\n30°,0.1\n",
        "M (deg),e\n30,0.1\n",
        "M_DEG,e\n30,0.1\n",
        "M,e\ndeg,\n30,0.1\n",
    ] {
        assert!((roots(&solve(text).0)[0] - 0.578255134).abs() < 1e-9, "{text}");
    }
    let mut units = Units::default();
    units.degrees = true;
    let (output, _) =
        run("kepler", b"M,e\n30,0.1\n30deg,0.1\n0.5235987755982989rad,0.1\n", |table| {
            table.units(units)
        })
        .unwrap();
    assert!(roots(&output).iter().all(|root| (root - 33.13157869).abs() < 1e-8), "{output}");
}

#[test]
fn constants_and_orbits_stand_in_for_columns() {
    let (fixed, _) =
        run("kepler", b"M\n0,991\n", |table| table.at("e=0.1".parse().unwrap())).unwrap();
    assert_eq!(fixed, "M,E\n0.991,1.079155967639099\n");
    let (by_columns, _) = run("gke", b"M,e,a,i\n1,0.01,7200,98.7deg\n", |table| table).unwrap();
    let (by_constants, _) =
        run("gke", b"M,e\n1,0.01\n", |table| table.at("eps=1.978150375e-4".parse().unwrap()))
            .unwrap();
    assert!((roots(&by_columns)[0] - roots(&by_constants)[0]).abs() < 1e-13);
    assert!(run("kepler", CLEAN.as_bytes(), |table| table.at("e=0.1".parse().unwrap())).is_err());
}

#[test]
fn a_bad_row_costs_only_itself() {
    let bad = [
        "x,0.1",
        "0.991,",
        "0.991",
        "0.991,1.5",
        "nan,0.1",
        "0,991,0,1",
        "#DIV/0!,0.1",
        "\"0.991,0.1",
        "1km,0.1",
    ];
    for end in ["\n", "\r\n", "\r"] {
        let rows = bad.map(|row| format!("{row}{end}{end}0.991,0.1{end}"));
        let (output, notices) = solve(format!("Title{end}M,e{end}{}", rows.concat()));
        let lines: Vec<_> =
            notices.iter().filter(|notice| notice.failed).map(|notice| notice.line).collect();
        assert_eq!(lines, (0..bad.len() as u64).map(|n| 3 + 3 * n).collect::<Vec<_>>());
        let roots = roots(&output);
        assert_eq!(roots.len(), 2 * bad.len());
        assert!(
            roots.chunks(2).all(|pair| pair[0].is_nan() && pair[1] == 1.079155967639099),
            "{output}"
        );
    }
}

#[test]
fn other_columns_pass_through_as_text() {
    let (output, notices) =
        solve("note;M;e\n\"two\nlines; \"\"quoted\"\"\";0;0\n1,5;0;0\nbad;;0\n");
    assert_eq!(
        output,
        "note,M,e,E\n\"two\nlines; \"\"quoted\"\"\",0,0,0\n\"1,5\",0,0,0\nbad,,0,\n"
    );
    assert_eq!(notices[0].line, 5);

    let (json, _) = run("kepler", b"id,M,e\n007,0.991,0.1\n\"a\"\"b\",x,0\n", |table| {
        table.format(Format::Json)
    })
    .unwrap();
    let expected = serde_json::json!([
        {"id": "007", "M": 0.991, "e": 0.1, "E": 1.079155967639099},
        {"id": "a\"b", "M": "x", "e": 0, "E": null},
    ]);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), expected);

    let (solver, mut bytes, mut warnings) = (Solver::new(&equation("kepler")), Vec::new(), 0);
    Table::new(&solver)
        .solve(&b"id,M,e\n\xe9,0,0\n\xe8,0,0\n"[..], &mut bytes, |_| warnings += 1)
        .unwrap();
    assert_eq!((&bytes[..], warnings), (&b"id,M,e,E\n\xe9,0,0,0\n\xe8,0,0,0\n"[..], 1));
}

#[test]
fn rows_are_written_before_the_input_ends() {
    struct Endless;
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            (&b"1,0.5\n"[..]).read(buffer)
        }
    }
    let mut output = [0; 1 << 16];
    let solver = Solver::new(&equation("kepler"));
    let full = Table::new(&solver).solve(b"M,e\n".chain(Endless), &mut output[..], |_| {});
    assert!(
        matches!(full, Err(TableError::Write(_))) && output.starts_with(b"M,e,E\n1,0.5,1.4987")
    );
}

#[test]
fn scrambled_tables_never_panic() {
    let pieces = [
        "M", "e", ",", ";", "\t", " ", "\n", "\r", "\"", "#", "0.5", "1", ".", "-", "D", "deg",
        "(", ")", "−", "１", "°", "\0",
    ];
    let mut random = crate::Random(7);
    let mut solved = 0;
    for round in 0..4000 {
        let noise: String =
            (0..random.pick(24)).map(|_| pieces[random.pick(pieces.len())]).collect();
        let text = format!("{}{noise}\n0.991;0.1\n", if round % 2 == 0 { "M;e\n" } else { "" });
        let outcome = run("kepler", text.as_bytes(), |table| table);
        solved +=
            usize::from(outcome.is_ok_and(|(output, _)| output.ends_with("1.079155967639099\n")));
    }
    assert!(solved > 1900, "{solved}");
}
