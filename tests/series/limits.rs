//! Requests past a limit are refused, and those within it are not.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use keplergen::lie::{Method, Secular};
use keplergen::limits::Limits;
use keplergen::series::{Expand, Series, SeriesError, Source};
use keplergen::{Context, Progress};

use crate::fixtures::{request, ring};

fn expand(text: &str, orders: Option<&str>, context: &Context) -> Result<Series, SeriesError> {
    let mut request = Expand::new(Source::read(text, context)?);
    request.orders = orders.map(|orders| orders.parse().unwrap()).unwrap_or_default();
    request.run(context)
}

#[test]
fn huge_expansions_name_their_limit() {
    let many_symbols: String = (0..2000).map(|n| format!("+x{n}")).collect();
    for (text, orders, expected) in [
        ("(1+a+b+c+d+f+g+h)^500", None, "--max-terms"),
        ("(1+a+b+c+d+f+g+h)^500", Some("a=2"), "--max-terms"),
        ("(1+a+b+c+d+f+g+h)^500", Some("400"), "--max-terms"),
        ("exp(x*(cos(a) + cos(b) + y))", Some("x=500"), "--max-terms"),
        ("(1+x)^100000", None, "--max-"),
        ("(9^9999)^9999", None, "integer size"),
        ("sin(99999999999999999999*E)", None, "multiplier"),
        ("cos(60000*a)^2", None, "multiplier"),
        ("(x^100000)^100000", None, "exponent"),
        ("x", Some("x=100000"), "the order"),
        (&many_symbols, None, "number of symbols"),
    ] {
        let error = expand(text, orders, &Context::default()).unwrap_err();
        assert!(matches!(error, SeriesError::Limit(_)), "{text}: {error}");
        assert!(error.to_string().contains(expected), "{text}: {error}");
    }
    assert!(matches!(
        ring().parse("sin(9*a)").unwrap().nth_derivative("a", u32::MAX),
        Err(SeriesError::Limit(_))
    ));
}

#[test]
fn huge_inversions_name_their_limit() {
    for (equation, orders, expected) in
        [("kepler", "e=1000", "--max-"), ("equinoctial", "200", "--max-work")]
    {
        let error = request(equation, orders, Secular::Rescale).run(&Context::default());
        assert!(error.unwrap_err().to_string().contains(expected), "{equation}");
    }
}

#[test]
fn thousands_of_harmonics_are_refused_before_the_work() {
    for (count, powers, method, expected) in [
        (6_200, 1, Method::Lie, "--max-work"),
        (6_200, 1, Method::Lagrange, "--max-work"),
        (3_000, 1, Method::Lie, "--max-work"),
        (5_300, 5, Method::Lie, "--max-work"),
        (17_000, 1, Method::Lie, "multiplier"),
    ] {
        let terms: String =
            (1..count).map(|k| format!(" + e^{}*sin({k}*E)", 1 + k % powers)).collect();
        let mut inversion = request(&format!("M = E{terms}"), "6", Secular::Rescale);
        inversion.method = method;
        let error = inversion.run(&Context::default()).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

/// Counts the operations on series, of which a refusal that comes late has seen many.
struct Operations(Arc<AtomicU64>);

impl Progress for Operations {
    fn report(&self, _: &str, _: u64, _: u64) {}

    fn checkpoint(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_sums_and_products_are_refused_by_their_first_steps() {
    for (text, options) in [
        (joined(20_000, "*", |_| "(1 + x + y)".into()), &[][..]),
        (joined(20_000, "+", |_| "(1 + x + y)^150".into()), &[]),
        (joined(90_000, "+", |k| format!("x^{k}/{k}")), &[]),
        ("(1 + x)^2000".to_owned(), &[("substitute", "x=1+y+z")]),
    ] {
        let count = Arc::default();
        let context = Context::default().with_progress(Operations(Arc::clone(&count)));
        let request = Expand::read(&text, Default::default(), options, &context).unwrap();
        let error = request.run(&context).unwrap_err();
        assert!(matches!(error, SeriesError::Limit(_)), "{error}");
        assert!(count.load(Ordering::Relaxed) < 300_000, "{}: {count:?}", &text[..12]);
    }
}

#[test]
fn many_symbols_or_harmonics_are_refused_before_the_full_run() {
    for (sum, orders, expected) in [
        (joined(100, "+", |k| format!("x{k}")), "5", "--max-terms"),
        (joined(30, "+", |k| format!("e*cos(a{k})")), "e=7", "--max-terms"),
        (joined(24, "+", |k| format!("x{k}*sin({k}*a)")), "7", "--max-terms"),
        (joined(16_000, "+", |k| format!("e*sin({k}*a)")), "e=5", "--max-work"),
    ] {
        let count = Arc::default();
        let context = Context::default().with_progress(Operations(Arc::clone(&count)));
        let error = expand(&format!("exp({sum})"), Some(orders), &context).unwrap_err();
        assert!(error.to_string().contains(expected), "{orders}: {error}");
        assert_eq!(count.load(Ordering::Relaxed), 0, "{orders}");
    }
}

#[test]
fn many_powers_count_as_many_harmonics_do() {
    let equation = format!("M = E + e*sin(E)*({})", joined(2_000, "+", |k| format!("p^{k}")));
    let error = request(&equation, "e=12", Secular::Rescale).run(&Context::default()).unwrap_err();
    assert!(error.to_string().contains("--max-work"), "{error}");
}

#[test]
fn growth_that_does_not_last_is_no_reason_to_refuse() {
    let length = |text: String, orders| expand(&text, orders, &Context::default()).unwrap().len();
    let symbols = joined(200, "+", |k| format!("x{k}"));
    assert_eq!(length(format!("{symbols} + exp(x1)"), Some("7")), 200 + 7);
    assert_eq!(length(joined(2000, "*", |_| "(1 + x + y)".into()), Some("20")), 21 * 22 / 2);
    let monomials = joined(5000, "+", |k| format!("z^{k}"));
    assert_eq!(length(format!("(1 + x + y)^200 + {monomials}"), None), 201 * 202 / 2 + 5000);
}

#[test]
fn large_numbers_in_a_small_request_are_no_reason_to_refuse() {
    let length = |text, orders| expand(text, orders, &Context::default()).unwrap().len();
    assert_eq!(length("(1 + x + y)^100000", Some("2")), 6);
    assert_eq!(length("(x + y*cos(a))^100000", Some("x=3,y=3")), 0);
    assert_eq!(length("1/(1 - x)", Some("x=1000")), 1001);
    let polynomial = "(1 + a + b + c + d)^8*(1 - a + 2*b + 3*c + 5*d)^8";
    assert_eq!(length(polynomial, Some("1000")), length(polynomial, None));

    let mut kepler = request("kepler", "e=160", Secular::Rescale);
    kepler.method = Method::Lagrange;
    assert_eq!(kepler.run(&Context::default()).unwrap().series().len(), 1 + 80 * 81);
}

#[test]
fn the_limits_on_terms_and_work_can_be_set() {
    let within = |change: fn(&mut Limits)| {
        let mut limits = Limits::default();
        change(&mut limits);
        expand("(1 + x + y)^20", None, &Context::default().with_limits(limits)).is_ok()
    };
    assert!(within(|limits| limits.terms = 231));
    assert!(!within(|limits| limits.terms = 230));
    assert!(!within(|limits| limits.work = 1000));
}

#[test]
fn the_triangle_reports_its_progress() {
    struct Log(Arc<Mutex<Vec<(u64, u64)>>>);
    impl Progress for Log {
        fn report(&self, task: &str, done: u64, total: u64) {
            if task == "Lie triangle" {
                self.0.lock().unwrap().push((done, total));
            }
        }
    }
    let log = Arc::default();
    let context = Context::default().with_progress(Log(Arc::clone(&log)));
    request("kepler", "e=16", Secular::Rescale).run(&context).unwrap();
    let log = log.lock().unwrap();
    assert!(log.len() == 16 && log.is_sorted() && log[15].0 == log[15].1, "{log:?}");
}
