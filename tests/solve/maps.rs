//! Maps: López's percentages, the errors they report, and the pictures themselves.

use std::f64::consts::{FRAC_PI_2, PI};
use std::io::Cursor;
use std::sync::{Arc, Mutex};

use keplergen::lie::Inversion;
use keplergen::map::{self, Iterations, Map, MapError, Plane};
use keplergen::solve::{Starter, Units};
use keplergen::taylor::Expansion;
use keplergen::{Context, Progress};

use crate::equation;

/// The number that follows `words` in a map's summary.
fn figure_after(map: &Map, words: &str) -> f64 {
    let summary = map.to_string();
    summary.split_once(words).unwrap().1.split([',', '%']).next().unwrap().trim().parse().unwrap()
}

fn expansion(name: &str, at: &str, degree: u32) -> Expansion {
    Expansion::new(&equation(name), &at.parse().unwrap(), degree, &Context::default()).unwrap()
}

#[test]
fn lopezs_table_on_a_thinned_grid() {
    // S1 in 3 or 4 steps, S2 in 2 and in 3, S3 in 2 and in 3, and failures. At eps = 0, S3 is the root.
    let rows = [
        ("a=7200,i=0deg", [87.44, 6.31, 82.94, 50.28, 38.98, 10.43]),
        ("a=7200,i=53deg", [93.04, 6.58, 89.78, 86.87, 9.48, 3.52]),
        ("eps=0", [95.92, 6.50, 93.36, 0.0, 0.0, 0.0]),
        ("a=7200,i=55deg", [95.64, 6.59, 92.05, 93.38, 5.54, 0.0]),
        ("a=7200,i=90deg", [94.22, 6.58, 87.60, 66.86, 28.48, 0.0]),
    ];
    // Every seventh point in each direction, from the middle of each block of seven.
    let plane = Plane::default().range("e", 0.003..=0.999).range("M", 0.003..=PI).step(0.007);
    for (case, expected) in rows {
        let request = Iterations::new(equation("gke")).case(case.parse().unwrap());
        let request =
            request.starter(Starter::Given).starter(Starter::Danby).starter(Starter::Kepler);
        let (_, tallies) = request.run(&plane, &Context::default()).unwrap();
        let [s1, s2, s3] = &tallies[..] else { panic!() };
        let found = [
            s1.percent(3..=4),
            s2.percent(2..=2),
            s2.percent(3..=3),
            s3.percent(2..=2),
            s3.percent(3..=3),
            s1.percent_failed(),
        ];
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.25),
            "{case}: {found:?}"
        );
    }
}

#[test]
fn a_series_error_is_its_first_omitted_term() {
    let error = |request: &Inversion, at: &str, plane: Plane| {
        let at = at.parse().unwrap_or_default();
        let map = map::series_error(
            request,
            &at,
            Units::default(),
            &plane.samples(101),
            &Context::default(),
        );
        figure_after(&map.unwrap(), "points is")
    };
    // After e³ comes e⁴(sin 4M/3 - sin 2M/6), whose peak is 0.456 e⁴: far below an ulp of E here.
    let mut kepler = Inversion::new(equation("kepler"), "e=3".parse().unwrap());
    let found = error(&kepler, "", Plane::default().range("e", 0.0..=1e-4));
    assert!((found / 0.456e-16 - 1.0).abs() < 0.02, "{found}");
    // For r/a it is e⁴(cos 2M - cos 4M)/3, whose peak is 2e⁴/3.
    kepler.of = Some("r".parse().unwrap());
    let found = error(&kepler, "", Plane::default().range("e", 0.0..=1e-3));
    assert!((found / 0.667e-12 - 1.0).abs() < 0.01, "{found}");
    // Sixty days of a low orbit.
    let gke = Inversion::new(equation("gke"), "e=6,eps=3".parse().unwrap());
    let found = error(
        &gke,
        "a=7200,i=98.7deg",
        Plane::default().range("e", 0.0..=0.01).range("M", 0.0..=5357.0),
    );
    assert!((found / 1.1e-14 - 1.0).abs() < 0.1, "{found}");
}

#[test]
fn the_true_error_is_not_the_self_consistent_one() {
    let (about_origin, context) = (expansion("kepler", "e=0,E=0", 5), Context::default());
    let corner = Plane::default()
        .range("e", 0.49999..=0.5)
        .range("M", FRAC_PI_2 - 1e-5..=FRAC_PI_2)
        .samples(2);
    let true_error =
        figure_after(&map::taylor_error(&about_origin, &corner, &context).unwrap(), "points is");
    let consistent =
        figure_after(&map::convergence(&about_origin, &corner, &context).unwrap(), "points is");
    assert!(
        (true_error - 5.3e-2).abs() < 1e-3 && (consistent - 5.5e-4).abs() < 1e-5,
        "{true_error} {consistent}"
    );
}

#[test]
fn convergence_ends_beside_the_laplace_limit_for_small_m() {
    let strip = Plane::default().range("M", 0.001..=0.00101).range("e", 0.0..=1.0).samples(200);
    let map =
        map::convergence(&expansion("kepler", "e=0,E=0", 5), &strip, &Context::default()).unwrap();
    assert!((figure_after(&map, "hold at") - 67.7).abs() < 0.5, "{map}");
    let too_low = map::convergence(&expansion("kepler", "e=0,E=0", 4), &strip, &Context::default());
    assert!(matches!(too_low, Err(MapError::Degree(4))));
}

#[test]
fn the_picture_has_failures_where_they_are() {
    let request = Iterations::new(equation("gke")).case("a=7200,i=0".parse().unwrap());
    let (map, _) = request.run(&Plane::default().samples(100), &Context::default()).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(map.to_png().unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let at = |x: f64, y: f64| {
        let index = (y * f64::from(frame.height)) as usize * frame.width as usize
            + (x * f64::from(frame.width)) as usize;
        &pixels[3 * index..][..3]
    };
    let is_red = |pixel: &[u8]| pixel[0] > 200 && pixel[1] < 180;
    // High e and high M, at the panel's top right, fail; the other corners of the panel's interior do not.
    assert!(is_red(at(0.72, 0.15)) && !is_red(at(0.15, 0.15)) && !is_red(at(0.68, 0.88)));
    assert_ne!(at(0.15, 0.15), [255; 3]);
    assert!((0..700).any(|x| at(f64::from(x) / 700.0, 0.03)[0] < 100), "the title is drawn");

    let svg = map.to_svg().unwrap();
    assert!(svg.len() < 60_000 && svg.matches("<image").count() == 1);
    assert!(["\ne\n", "\nM\n", "no convergence"].iter().all(|label| svg.contains(label)));
}

#[test]
fn senseless_planes_are_refused() {
    let plane = Plane::default;
    let (reversed, unbounded) = (std::ops::RangeInclusive::new(1.0, 0.0), f64::MIN..=f64::MAX);
    let cases = [
        (plane().range("e", reversed), "reversed"),
        (plane().range("M", 0.0..=f64::NAN), "reversed"),
        (plane().range("M", unbounded), "too wide"),
        (plane().range("ee", 0.0..=1.0), "unknown symbol"),
        (plane().range("e", 2.0..=3.0).samples(4), "0 ≤ e ≤ 1"),
        (plane().range("e", 0.0..=1.0).logarithmic(true), "above zero"),
        (plane().step(0.0), "positive"),
        (plane().step(1e-300), "limit"),
        (plane().samples(1), "two"),
        (plane().samples(u32::MAX), "limit"),
    ];
    for (plane, reason) in cases {
        let message = Iterations::new(equation("kepler"))
            .run(&plane, &Context::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_map_past_the_limit_is_refused_before_its_series_is_derived() {
    // The series alone would be refused too, but for its own work.
    let request = Inversion::new(equation("kepler"), "e=1000".parse().unwrap());
    let (at, plane) = (Default::default(), Plane::default().samples(2000));
    let map = map::series_error(&request, &at, Units::default(), &plane, &Context::default());
    assert!(map.unwrap_err().to_string().contains("fewer --samples"));
}

#[test]
fn the_colours_span_the_errors_and_no_more() {
    // The error is about e⁴/2, so few of these points are below 1e-7, and none reaches 1e-4.
    let mut request = Inversion::new(equation("kepler"), "e=3".parse().unwrap());
    let (plane, context) =
        (Plane::default().range("e", 0.05..=0.1).samples(60), Context::default());
    let map = |request: &Inversion| {
        map::series_error(request, &Default::default(), Units::default(), &plane, &context)
    };
    let picture = map(&request).unwrap().to_svg().unwrap();
    let decades = (1..=16).filter(|n| picture.contains(&format!("below 1e-{n}\n")));
    assert_eq!(decades.collect::<Vec<_>>(), [4, 5, 6, 7]);

    request.of = Some("cos(f + w)".parse().unwrap());
    assert!(map(&request).unwrap_err().to_string().contains("further angle `w`"));
}

#[test]
fn progress_rises_to_its_total() {
    struct Log(Arc<Mutex<Vec<(u64, u64)>>>);
    impl Progress for Log {
        fn report(&self, _: &str, done: u64, total: u64) {
            self.0.lock().unwrap().push((done, total));
        }
    }
    let log = Arc::default();
    let request =
        Iterations::new(equation("kepler")).starter(Starter::Given).starter(Starter::Cubic);
    request
        .run(
            &Plane::default().samples(20),
            &Context::default().with_progress(Log(Arc::clone(&log))),
        )
        .unwrap();
    let log = log.lock().unwrap();
    assert!(log.is_sorted() && log.len() > 40 && log.last() == Some(&(40, 40)));
}
