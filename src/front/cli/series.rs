//! `keplergen series`.

use keplergen::equation::read_source;
use keplergen::lie::{Inversion, Method, Secular};
use keplergen::series::{Grouping, Orders};
use keplergen::{Context, Expr};

use super::args::{EquationArgs, Format};
use super::output::{Failure, Outcome, print};

/// Invert an equation as an exact series in its small parameters
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keplergen series kepler --order e=6
  keplergen series gke --order e=6,eps=1 --secular expand --group order
  keplergen series kepler --order e=8 --of \"r^(-3)*cos(2*f)\" --format latex
  keplergen series \"y = x + a*x^2\" --for x --order 5 --format json")]
pub struct Args {
    #[command(flatten)]
    equation: EquationArgs,
    #[command(flatten)]
    series: InversionArgs,
    /// Both give the same series; `lagrange` is quicker at high orders
    #[arg(long, value_name = "lie|lagrange", default_value_t)]
    method: Method,
    #[command(flatten)]
    layout: LayoutArgs,
}

/// Which series of an equation is meant.
#[derive(clap::Args)]
pub struct InversionArgs {
    #[command(flatten)]
    orders: OrderArgs,
    /// A function of the solution to expand in its place; kepler also knows r (r/a) and f
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Option<String>,
    /// `rescale` divides the equation by its slope; `expand` leaves powers of the given angle
    #[arg(long, value_name = "rescale|expand", default_value_t)]
    secular: Secular,
}

impl InversionArgs {
    /// `named` are the symbols that the command's other options name.
    pub fn request(
        &self,
        equation: &EquationArgs,
        named: &[&str],
        method: Method,
    ) -> Result<Inversion, Failure> {
        let orders = self.orders.orders();
        let named = [named, &orders.listed.names()].concat();
        let equation = equation.read_as_one_angle(&named)?;
        let mut request = Inversion::new(equation, orders.clone());
        if let Some(of) = &self.of {
            request.of = Some(Expr::parse_naming(&read_source(of)?, &named)?);
        }
        request.secular = self.secular;
        request.method = method;
        Ok(request)
    }
}

/// Where a series is truncated.
#[derive(clap::Args)]
pub struct OrderArgs {
    /// The highest power kept of each small parameter (e=6,eps=1), or one total order for all (6)
    #[arg(long, value_name = "ORDERS", allow_negative_numbers = true)]
    order: Option<Orders>,
    /// Also cap the sum of the small parameters' powers
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    total: Option<u32>,
}

impl OrderArgs {
    pub fn orders(&self) -> Orders {
        self.order.clone().unwrap_or_default().with_total(self.total)
    }
}

/// How a series is printed.
#[derive(clap::Args)]
pub struct LayoutArgs {
    /// How to print the series
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// What the terms on one line of text or LaTeX share
    #[arg(long, value_name = "harmonic|order", default_value_t)]
    pub group: Grouping,
}

pub fn run(args: Args, context: &Context) -> Result<Outcome, Failure> {
    let inverse = args.series.request(&args.equation, &[], args.method)?.run(context)?;
    print(match args.layout.format {
        Format::Text => inverse.to_text(args.layout.group),
        Format::Latex => inverse.to_latex(args.layout.group),
        Format::Json => inverse.to_json(),
    })
}
