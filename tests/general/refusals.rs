//! A refusal names the place, and the domain that it advises works.

use std::sync::{Arc, Mutex};

use keplergen::limits::Limits;
use keplergen::{Context, Progress};

use crate::solver;

#[test]
fn the_place_is_named_and_the_advice_works() {
    for (equation, domain, cause) in [
        ("M = E - e*sin(2*E)", "e=0..0.5", "vanishes or changes sign near E=0,e=0.5"),
        ("M = E - e*sin(2*E - 2)", "e=0..0.55", "vanishes or changes sign near E="),
        ("y = x^3 - x", "x=-2..2", "changes sign near x=0.57735"),
        ("y = tan(x)", "x=0..2", "undefined or infinite near x=1.5708"),
        ("y = x + sqrt(x)", "y=0..10", "followed only to x=1e-290"),
    ] {
        let message = solver(equation, domain).to_source().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
        let advised = message.strip_suffix(" works").and_then(|rest| rest.rsplit(' ').next());
        let advised = advised.unwrap_or_else(|| panic!("{message}"));
        assert!(solver(equation, advised).to_source().is_ok(), "{message}");
    }
}

#[test]
fn a_request_that_says_too_little_is_told_what_to_add() {
    for (equation, domain, remedy) in [
        ("y = x + a*sin(x) + b*x^3", "a=0..0.5", "a finite range for `b`"),
        ("y = x + a*sin(2*x)", "a=0..inf", "a finite range for `a`"),
        ("y = x + exp(x)", "x=1", "is one point"),
        ("y = sqrt(-1 - x^2)", "", "is defined and has a slope"),
    ] {
        let message = solver(equation, domain).to_source().unwrap_err().to_string();
        assert!(message.contains(remedy), "{message}");
    }
}

struct Tasks(Arc<Mutex<Vec<(String, bool)>>>);

impl Progress for Tasks {
    fn report(&self, task: &str, done: u64, total: u64) {
        self.0.lock().unwrap().push((task.to_owned(), done == total));
    }
}

#[test]
fn the_search_reports_its_progress_and_keeps_to_the_limit_on_work() {
    let (request, reports) =
        (solver("y = x + a*sin(x)", "a=0..0.9"), Arc::new(Mutex::new(Vec::new())));
    let context = Context::default().with_progress(Tasks(Arc::clone(&reports)));
    request.clone().context(&context).to_source().unwrap();
    let mut reports = reports.lock().unwrap().clone();
    reports.retain(|(task, _)| task.contains("converge"));
    reports.dedup();
    assert_eq!(reports.iter().map(|report| report.1).collect::<Vec<_>>(), [false, true]);

    let mut limits = Limits::default();
    limits.work = 1000;
    let refused = request.context(&Context::default().with_limits(limits)).to_source();
    assert!(refused.unwrap_err().to_string().contains("--max-work"));
}

/// Keeps the largest share of its work that the proof of convergence reported before its end.
struct Furthest(Arc<Mutex<f64>>);

impl Progress for Furthest {
    fn report(&self, task: &str, done: u64, total: u64) {
        if task.contains("converge") && done < total {
            let mut furthest = self.0.lock().unwrap();
            *furthest = furthest.max(done as f64 / total as f64);
        }
    }
}

#[test]
fn a_proof_that_cannot_end_in_time_is_given_up_early() {
    let furthest = Arc::new(Mutex::new(0.0));
    let context = Context::default().with_progress(Furthest(Arc::clone(&furthest)));
    // Every one of 160,000 periods needs regions of its own.
    let request = solver("y = x + a*sin(1000*x)", "a=0..0.00099,x=0..1000").context(&context);
    let message = request.to_source().unwrap_err().to_string();
    assert!(message.contains("--max-work"), "{message}");
    assert!((1e-3..0.3).contains(&*furthest.lock().unwrap()), "{furthest:?}");

    // Intervals do not see that this cancels.
    let request = solver("y = x + 1000*a*(sin(x)^2 + cos(x)^2 - 1)", "a=0..1000");
    assert!(request.to_source().unwrap_err().to_string().contains("--max-work"));
}

#[test]
fn a_domain_without_a_root_is_refused() {
    for (equation, domain) in [
        ("y = x^3 + x", "y=0..1,x=5..6"),
        ("y = a - x^3 - x", "y=-1e4..-300,x=5..6,a=0..1"),
        ("y = x*exp(x)", "y=-5..-1"),
        ("x^3 + x = 1", "x=5..6"),
    ] {
        let message = solver(equation, domain).to_source().unwrap_err().to_string();
        assert!(message.contains("no point of it has a root"), "{message}");
    }
    // Only for an a near 0.3, which is no sample, does the curve come down to these.
    let narrow = solver("y = x + 100*(a - 0.3)^2", "y=0..1.001,x=1..2,a=0..1").to_source();
    assert!(!narrow.is_err_and(|error| error.to_string().contains("has a root")));
}

#[test]
fn advice_keeps_the_roots_or_says_which_it_gives_up() {
    let colebrook = |domain: &str| {
        let equation = "x = -2*log10(rr/3.7 + 2.51*x/Re)";
        solver(equation, &format!("Re=4000..1e8,rr=0..0.05{domain}")).unknown("x").generate()
    };
    let message = colebrook("").unwrap_err().to_string();
    let range = message.strip_suffix(" works").and_then(|rest| rest.rsplit_once(",x="));
    let (low, high) = range.and_then(|(_, range)| range.split_once("..")).unwrap();
    // The least and the largest root, by mpmath, are 3.6040 and 12.974.
    assert!(low.parse::<f64>().unwrap() < 3.6 && high.parse::<f64>().unwrap() > 13.0, "{message}");
    assert!(message.contains("; --domain rr=0..0.05,Re=4000..100000000,x="), "{message}");
    let warnings = colebrook(",x=0.1..10").unwrap().warnings().concat();
    assert!(warnings.contains("does not always have a root inside x=0.1..10"), "{warnings}");

    for (equation, domain, loss) in [
        ("y = x^3 - x", "x=-2..2", "the roots with x below -0.572 or x above 0.572 are given up"),
        ("y = x + sqrt(x)", "y=0..10", "the roots with y below 1e-143 are given up"),
    ] {
        let message = solver(equation, domain).to_source().unwrap_err().to_string();
        assert!(message.contains(loss), "{message}");
    }
}
