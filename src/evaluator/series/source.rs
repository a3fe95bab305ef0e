//! The exact series of a request, to whatever orders a bound needs.

use itertools::Itertools;

use super::lower::Setting;
use super::terms::Terms;
use crate::bound::{Cauchy, Problem, Truncation};
use crate::equation::Expr;
use crate::evaluator::{EvaluatorError, Request};
use crate::lie::{Inverse, Inversion, Method};
use crate::number::Interval;
use crate::program::{Module, Op};
use crate::series::Orders;
use crate::{Context, Error};

/// No series is derived past this order only to bound or to choose another.
pub(super) const HIGHEST_ORDER: u32 = 200;
/// Nor to more than about this many monomials times harmonics.
const MOST_TERMS: f64 = 120_000.0;
/// Past this degree the Lie triangle takes seconds, and Lagrange's theorem gives the same terms.
const MOST_BY_LIE: u64 = 40;

pub(super) struct Source<'a> {
    pub request: &'a Request<'a>,
    pub setting: Setting<'a>,
    /// What the series is of, in the unknown and the parameters.
    pub function: Expr,
    /// The places, among the parameters, of the small ones.
    pub small: Vec<usize>,
    pub cauchy: Cauchy,
    inversion: Inversion,
}

impl<'a> Source<'a> {
    /// Derives the series to `orders`, which also say which parameters are small.
    pub fn new(request: &'a Request<'a>, orders: Orders) -> Result<(Self, Terms), Error> {
        let (options, equation) = (request.options, &request.equation);
        let small = equation.parameters().iter().positions(|name| orders.of(name).is_some());
        let small = small.collect_vec();
        let mut inversion = Inversion::new(equation.clone(), orders);
        inversion.of.clone_from(&request.of);
        inversion.secular = options.secular.unwrap_or_default();
        let degree = inversion.orders.listed.iter().map(|(_, &order)| u64::from(order)).sum();
        let is_long = inversion.orders.total.map_or(degree, u64::from) > MOST_BY_LIE;
        inversion.method =
            options.method.unwrap_or(if is_long { Method::Lagrange } else { Method::Lie });
        let inverse = inversion.run(&options.context)?;
        let function = inversion.function()?;

        let mut checked = request.domain.clone();
        for (place, range) in checked[1..].iter_mut().enumerate() {
            if *range == Interval::WHOLE {
                let trial = if small.contains(&place) { 0.01 } else { 0.5 };
                *range = Interval::new(0.0, options.float.narrow(trial));
            }
        }
        let slope = inverse.slope().cloned();
        let setting =
            Setting { equation, slope, float: options.float, domain: &request.domain, checked };
        let cauchy = Cauchy::new(&Problem {
            equation,
            slope: setting.slope.as_ref(),
            function: &function,
            angle: setting.checked[0],
            ranges: &setting.checked[1..],
            small: &small,
        });
        let source = Self { request, setting, function, small, cauchy, inversion };
        let terms = source.terms(&inverse)?;
        Ok((source, terms))
    }

    fn terms(&self, inverse: &Inverse) -> Result<Terms, Error> {
        if inverse.series().has_negative_powers() {
            let reason = "the series divides by a parameter; write one symbol for the quotient";
            return Err(EvaluatorError::invalid("order", reason).into());
        }
        Ok(Terms::new(inverse.series(), &self.request.equation, self.setting.extents()?))
    }

    /// Refuses a program with a constant that its float type cannot hold.
    pub fn check_constants(&self, module: &Module) -> Result<(), Error> {
        let float = module.float;
        let overflows =
            |op: &Op| matches!(op, Op::Constant(value) if float.round(value).is_infinite());
        if module.graph.nodes.iter().any(|node| overflows(&node.op)) {
            let reason =
                format!("a coefficient overflows {float}; scale the parameters nearer to 1");
            return Err(EvaluatorError::invalid("float", reason).into());
        }
        Ok(())
    }

    /// Refuses terms that grow with an angle that has no range.
    pub fn require_angle_for(&self, terms: &Terms) -> Result<(), Error> {
        if terms.is_secular() && self.request.domain[0] == Interval::WHOLE {
            let given = self.request.equation.given();
            let what =
                format!("{given} in --domain, as in {given}=0..100: the series has secular terms");
            return Err(self.request.missing(what).into());
        }
        Ok(())
    }

    /// The series to `truncation`, by the quicker of the two routes.
    pub fn extended(&self, truncation: &Truncation, context: &Context) -> Result<Terms, Error> {
        let names = self.small.iter().map(|&place| &self.request.equation.parameters()[place]);
        let orders = (names.zip(&truncation.each))
            .fold(Orders::default(), |orders, (name, &order)| orders.with(name, order));
        let mut inversion = self.inversion.clone();
        inversion.orders = orders.with_total(truncation.total);
        inversion.method = Method::Lagrange;
        self.terms(&inversion.run_with_slope(self.setting.slope.clone(), context)?)
    }

    /// The same request's domain with the small parameters' ranges times `factor`, as text.
    pub fn scaled_domain(&self, factor: f64) -> String {
        let shrink = |end: f64| {
            let unit = 10_f64.powf((end * factor).abs().log10().floor() - 4.0);
            let cut = format!("{:.4e}", (end * factor / unit).trunc() * unit).parse();
            cut.ok().filter(|cut: &f64| cut.is_finite()).unwrap_or(0.0)
        };
        let mut ranges = self.request.domain.clone();
        for &place in &self.small {
            let range = self.setting.checked[place + 1];
            ranges[place + 1] = Interval::new(shrink(range.low), shrink(range.high));
        }
        self.request.domain_text(&ranges)
    }

    /// The command that solves this equation everywhere, as the end of a list of remedies.
    pub fn solver_remedy(&self) -> String {
        use crate::equation::Preset::{Gke, Kepler};
        match self.request.equation.preset() {
            Some(preset @ (Kepler | Gke)) => format!(", or `emit solver {preset}` for any domain"),
            _ => String::new(),
        }
    }
}

/// Whether deriving the series to `truncation` takes no more than moments.
pub(super) fn is_affordable(truncation: &Truncation) -> bool {
    let in_box: f64 = truncation.each.iter().map(|&order| f64::from(order + 1)).product();
    let in_simplex = truncation.total.map_or(f64::INFINITY, |total| {
        (1..=truncation.each.len()).map(|k| (f64::from(total) + k as f64) / k as f64).product()
    });
    let harmonics = truncation.each.iter().max().map_or(1, |order| order + 1);
    in_box.min(in_simplex) * f64::from(harmonics) <= MOST_TERMS
}
