//! Catalogues taken to a date. Expected values are from mpmath at 40 digits.

use keplergen::solve::Units;
use keplergen::solve::anomaly::Report;
use keplergen::table::Table;

use crate::catalogues::{MPCORB, Run, SBDB, degrees};
use crate::formats::{ASTEROIDS, JSON, KEYWORDS, MIXED, MPC_COMETS, PLANETS, TLE};

const COMETS: [[f64; 2]; 2] =
    [[150.904_597_361_507, -15.368_617_839_209_7], [7.156_009_711_805_76, 1.226_328_622_101_7]];

fn at(date: &str) -> Table<'static> {
    Table::at_date(date.parse().unwrap())
}

#[test]
fn from_the_time_of_periapsis() {
    for date in ["2461400.5", "2026-12-26", "2026-12-26T00:00:00Z", "MJD 61400", "20261226"] {
        let run = Run::of(at(date), MIXED);
        run.assert("f", &COMETS[0])
            .assert("r", &COMETS[1])
            .says("0.0002959122082855911 au^3/day^2");
    }
    let first = MPC_COMETS.lines().next().unwrap();
    Run::of(at("2461400.5"), first).assert("f", &COMETS[0][1..]).says("that of the Sun");
    // An ancient comet is a parabola, dated in the Julian calendar.
    let ancient = MIXED.replace(" 1.20440000 1.00021000", " 0.43000000 1.00000000");
    let run = Run::of(at("2461400.5"), &ancient.replace("20270109.75", "-1460628.00"));
    run.assert("f", &[COMETS[0][0], 177.552_201_580_487]);
    run.assert("r", &[COMETS[1][0], 942.515_428_634_734]);
    // Without a size there is no distance.
    let run = Run::of(at("2461400.5"), PLANETS);
    run.assert("f", &[165.689_473_930_236, -132.767_319_751_97]).says("no mu is assumed");
    assert!(run.rows[0].get("r").is_none());
    let in_seconds = Run::of(at("2461400.5"), include_str!("../data/tables/horizons_kms.txt"));
    let radius = in_seconds.assert("f", &[149.938_513_085_311]).rows[0]["r"].as_f64().unwrap();
    assert!((radius - 245_763_095.525_851).abs() < 1e-5);
}

#[test]
fn from_the_mean_anomaly_at_an_epoch() {
    let files = [
        (
            ASTEROIDS,
            [-163.558_086_737_676, -178.763_351_706_801],
            [2.973_006_773_877_23, 2.363_969_973_656_34],
        ),
        (
            MPCORB,
            [-47.685_477_158_186_8, -87.936_719_568_980_8],
            [2.611_447_087_043_17, 2.601_321_892_839_9],
        ),
        (
            SBDB,
            [-49.580_280_361_066_3, 145.507_596_484_595],
            [2.615_949_817_774_87, 56.013_556_931_853_4],
        ),
    ];
    for (text, f, r) in files {
        Run::of(at("2461400.5"), text).assert("f", &f).assert("r", &r);
    }
    let cut_short = Run::of(at("2461400.5"), &MPCORB[..MPCORB.rfind("11000").unwrap()]);
    assert!(
        cut_short.failed == 1 && cut_short.messages.contains("`a`, in columns 93 to 103, is cut")
    );
    // An f64 would hold this date to 20 µs, and move these by a millionth of a degree.
    let satellites = at("2026-04-11T13:00:00.25");
    let given = satellites.clone().at("mu=398600.4418".parse().unwrap());
    for (table, text) in [(satellites.clone(), TLE), (satellites.clone(), JSON), (given, TLE)] {
        let run = Run::of(table, text);
        run.assert("f", &[55.453_199_447_379_6, -176.488_388_729_742]).says("km^3/s^2");
        run.assert("r", &[7_440.690_823_844_13, 6_922.212_292_647_12]);
    }
    let lunar = Run::of(satellites, &format!("{KEYWORDS}CENTER_NAME = MOON\n"));
    assert!(lunar.failed == 1 && lunar.messages.contains("`MOON`"), "{}", lunar.messages);
}

#[test]
fn any_table_or_point_that_has_the_elements() {
    let sun = || at("2461400.5").at("mu=2.959122082855911e-4".parse().unwrap()).units(degrees());
    for tp in ["tp\n2460748.75", "tp\n2025-03-14T06:00", "tp (MJD)\n60748.25", "Tp\n20250314.25"] {
        let (label, cell) = tp.split_once('\n').unwrap();
        Run::of(sun(), &format!("q,e,{label}\n0.6125,0.9531,{cell}\n"))
            .assert("f", &COMETS[0][..1]);
    }
    let unclear = Run::of(sun(), "q,e,tp\n1,0.5,60748.25\n1,0.5,03/04/2025\n1,0.5,2025-02-30\n");
    assert!(unclear.failed == 3 && unclear.messages.contains("MJD 61400"));
    let unknown = at("2461400.5").solve(&b"q,e,tp\n1,0.5,2460748.75\n"[..], Vec::new(), |_| {});
    assert!(unknown.unwrap_err().to_string().contains("--at mu="));
    // A missing size costs the distance alone.
    let sizeless = Run::of(at("2461400.5"), "e,tp,P (h),a\n0,2461400.25,24,\n");
    assert_eq!((sizeless.failed, &sizeless.rows[0]["f"]), (1, &std::f64::consts::FRAC_PI_2.into()));

    let point = |text: &str| {
        Report::at_date("2026-12-26".parse().unwrap(), &text.parse().unwrap(), Units::default())
    };
    let comet = point("q=0.6125,e=0.9531,tp=2025-03-14.25,mu=2.959122082855911e-4").unwrap();
    assert!((comet.results().last().unwrap().1 - COMETS[1][0]).abs() < 1e-12);
    let refused = [
        ("q=1,a=2,e=0.5,tp=2461400,mu=1", "twice"),
        ("a=1,e=1,tp=2461400,mu=1", "parabola"),
        ("a=-1,e=0.5,tp=2461400,mu=1", "a = -1"),
        ("q=1,e=0.5,tp=100,mu=1", "no date"),
        ("q=1,e=0.5,M=1,mu=1", "`epoch`"),
    ];
    for (text, reason) in refused {
        let message = point(text).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    let in_seconds = point("a=7000,e=0,tp=2461400,mu=398600.4418").unwrap().warnings();
    assert!(in_seconds[1].contains("7000km"), "{in_seconds:?}");
}
