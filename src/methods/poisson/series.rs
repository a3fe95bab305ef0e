//! `emit series`: the series of an equation's root, or of functions of it.

use itertools::Itertools;

use super::{Attempt, Composition, Derivation, Goal, Interface, Telling, Whole, length};
use crate::equation::{Expr, Preset};
use crate::lie::{Inversion, Method};
use crate::math::convergence::{Cauchy, OfRoot};
use crate::methods::design::Design;
use crate::methods::parsed::Parsed;
use crate::methods::problem::Problem;
use crate::number::Interval;
use crate::series::Orders;
use crate::verify::Roots;
use crate::{Context, Refusal};

/// Past this degree the Lie triangle takes seconds, and Lagrange's theorem gives the same terms.
const MOST_BY_LIE: u64 = 40;

pub(crate) fn design(request: &Parsed<'_>) -> Result<Design, Refusal> {
    let problem = request.problem;
    if problem.tolerance.is_none() && problem.orders.is_empty() {
        return Err(problem.missing("--order, or --tolerance and --domain"));
    }
    super::advised(problem, &attempt)
}

fn attempt(problem: &Problem, goal: Goal) -> Attempt {
    let request = Parsed::new(problem)?;
    let (equation, asked) = (&request.equation, problem.functions()?);
    let orders = super::first_orders(problem)?;
    let small = equation.parameters().iter().positions(|name| orders.of(name).is_some());
    let small = small.collect_vec();
    let mut root = Inversion::new(equation.clone(), orders);
    root.secular = problem.secular.unwrap_or_default();
    let degree = root.orders.listed.iter().map(|(_, &order)| u64::from(order)).sum();
    let is_long = root.orders.total.map_or(degree, u64::from) > MOST_BY_LIE;
    let is_lagrange = is_long || problem.tolerance.is_some();
    root.method =
        problem.method.unwrap_or(if is_lagrange { Method::Lagrange } else { Method::Lie });
    let of = |function: Option<&Expr>| Inversion { of: function.cloned(), ..root.clone() };
    let inversions = asked.iter().map(Some).pad_using(1, |_| None).map(of).collect_vec();
    let names = small.iter().map(|&place| equation.parameters()[place].as_str()).collect_vec();
    length::check(&inversions[0], &names, &problem.context)?;
    let (mut first, mut slope) = (Vec::new(), None);
    for inversion in &inversions {
        let inverse = inversion.run(&problem.context)?;
        slope = slope.or_else(|| inverse.slope().cloned());
        first.push(inverse.series().clone());
        super::check_terms(problem, &first, false)?;
    }
    let functions: Vec<_> = inversions.iter().map(Inversion::function).try_collect()?;
    if first.iter().any(|series| series.ring().angles().len() > 1) {
        let reason =
            "it has a further angle; store the series as JSON, and give that to `emit expression`";
        return Err(Refusal::invalid("of", reason));
    }

    let checked =
        super::trial_ranges(problem, &request.signature, &request.domain, &small, &first)?;
    let (signature, domain) = (request.signature.clone(), request.domain.clone());
    let interface = Interface { signature, slope, domain, checked };
    let inverted = |inversion, function| inverted(inversion, function, &interface, &small);
    let wholes = inversions.into_iter().zip(&functions).map(|(one, f)| inverted(one, f)).collect();
    let unknown = Expr::symbol(equation.unknown());
    let composition = (functions.len() > 1 && problem.tolerance.is_some()).then(|| {
        // The root may be anywhere, and in these series the given angle's symbol stands for it.
        let rename =
            |name: &str| (name == equation.unknown()).then(|| Expr::symbol(equation.given()));
        let ranges = [&[Interval::WHOLE], &interface.checked[1..]].concat();
        let explicit = |f: &Expr| {
            Whole::of_expression(f.substitute(&rename), &interface.signature, &ranges, &small)
        };
        Composition {
            results: functions.iter().map(explicit).collect(),
            root: inverted(root.clone(), &unknown),
        }
    });

    let labels = if asked.is_empty() {
        vec![unknown.to_string()]
    } else {
        asked.iter().map(Expr::to_string).collect()
    };
    let over = |slope| {
        [format!("Its angle is `{}` over the slope", equation.given()), format!("    {slope}")]
    };
    let telling = Telling {
        opening: vec![
            format!("Evaluates {} at the solution of", super::listed(&labels)),
            request.equation_doc(),
        ],
        remarks: interface.slope.iter().flat_map(over).collect(),
        labels,
        oracle: Box::new(Roots { equation: equation.clone(), functions, branch: None }),
    };
    let alternative = match equation.preset().filter(|_| asked.is_empty()) {
        Some(Preset::Kepler) => ", or `emit solver kepler` for e from 0 to 1",
        Some(Preset::Gke) => ", or `emit solver gke` for any ellipse on which M increases with E",
        _ => "",
    };
    Derivation {
        problem,
        interface,
        small,
        first,
        wholes,
        composition,
        texts: Vec::new(),
        is_arbitrary: false,
        alternative,
    }
    .design(telling, goal)
}

/// The whole series of `function`, which is what `inversion` is of.
fn inverted(
    inversion: Inversion,
    function: &Expr,
    interface: &Interface,
    small: &[usize],
) -> Whole {
    let slope = interface.slope.clone();
    let cauchy = Cauchy::new(&OfRoot {
        equation: &inversion.equation,
        slope: slope.as_ref(),
        function,
        angle: interface.checked[0],
        ranges: &interface.checked[1..],
        small,
    });
    let derive = move |orders: &Orders, context: &Context| {
        let further =
            Inversion { orders: orders.clone(), method: Method::Lagrange, ..inversion.clone() };
        Ok(further.run_with_slope(slope.clone(), context)?.series().clone())
    };
    Whole::Endless { cauchy, derive: Box::new(derive) }
}
