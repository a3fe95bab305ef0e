//! `emit solver equinoctial` and `difference`: Kepler's equation from an origin that is not
//! periapsis, on the whole disc of its two parameters.

mod contract;
mod form;
mod rotation;

use itertools::Itertools;

use super::fit::common_ranges;
use super::scope::within_doc;
use super::solution::{narrowed, widened};
use crate::compiler::functions::revolutions::MEDIUM_EXPONENT;
use crate::compiler::ir::{Module, Output, Program, Routine};
use crate::equation::Preset;
use crate::methods::design::Design;
use crate::methods::parsed::Parsed;
use contract::DiscCases;
use form::{DERIVATIVE_LIMIT, FLAT, Form, LIMIT};

pub(super) fn design(preset: Preset, request: &Parsed<'_>) -> Design {
    let (equation, float) = (&request.equation, request.problem.float);
    let form = if preset == Preset::Difference { Form::Difference } else { Form::Equinoctial };
    // The arguments keep the order in which they were typed.
    let places = [0, 1 + equation.preset_place(0), 1 + equation.preset_place(1)];
    let symbols = request.signature.symbols().collect_vec();
    let program = Program::new(request.signature.clone());
    program.pass("rotate");
    let [given, k, second] = widened(places.map(|place| (program.input(place), symbols[place])));
    let [of_given, of_k, of_second] = places.map(|place| request.domain[place]);
    let ranges = [of_given, of_k, form.signed(of_second)];
    let found = rotation::lower(form, given, k, form.signed(second), ranges);

    let (x, [y, a, b]) = (equation.unknown(), [0, 1, 2].map(|place| symbols[place]));
    let output =
        |name: &str, label: String, value| Output::new(name, label, narrowed(value, float));
    let root = output("root", x.to_owned(), found.root);
    let sin_cos = [("sin", found.sin), ("cos", found.cos)]
        .map(|(name, value)| output(name, format!("{name} {x}"), value));
    let partials = places.into_iter().zip(found.partials).sorted_by_key(|(place, _)| *place).map(
        |(place, value)| {
            output(&format!("by_{}", symbols[place]), format!("d{x}/d{}", symbols[place]), value)
        },
    );
    let companions = |values: &str, error: String| {
        vec![
            format!(
                "The values `({values})`, from one solution. The domain and {x} are as for [`solve`]."
            ),
            error,
            format!("All but {x} are NaN once `|{y}|` reaches 2^{MEDIUM_EXPONENT}."),
        ]
    };
    let within = within_doc(&request.domain, request);
    let root_doc = vec![
        format!("The root {x}, in radians, of"),
        request.equation_doc(),
        format!("Domain: `{a}*{a} + {b}*{b} <= 1` and any finite {y}{within}. Elsewhere the result is NaN."),
        format!(
            "Error: at most {LIMIT} units, where a unit is an ulp of {x} plus its changes over an ulp \
             of each input; those count four times where d{y}/d{x} is below {FLAT:e}. \
             This is measured against high-precision roots, not proven."
        ),
        "The method is a rotation to Kepler's equation, and one step on this one, with no loop. The \
         result is never wrapped to one revolution."
            .to_owned(),
    ];
    let sin_cos_doc = companions(
        &format!("{x}, sin {x}, cos {x}"),
        format!(
            "Measured errors are within {LIMIT} times the unit of [`solve`], as that is on the first \
             revolution, plus as many ulps: the sine's own, and of 1 for the cosine."
        ),
    );
    let derivatives_doc = companions(
        &format!("{x}, d{x}/d{y}, d{x}/d{a}, d{x}/d{b}"),
        format!(
            "Measured errors are within {DERIVATIVE_LIMIT} times a derivative's change over the unit \
             of [`solve`] and over an ulp of each term of d{y}/d{x}. Where that slope is within \
             rounding of zero they have no right digits, and may be infinite."
        ),
    );
    let with_root = |others: Vec<Output>| [vec![root.clone()], others].concat();
    let routines = vec![
        Routine::new("solve", root_doc, with_root(Vec::new())),
        Routine::new("solve_sin_cos", sin_cos_doc, with_root(sin_cos.to_vec())),
        Routine::new("solve_derivatives", derivatives_doc, with_root(partials.collect())),
    ];
    let contract =
        DiscCases { form, float, is_swapped: places[1] == 2, within: request.domain.clone() }
            .contract(common_ranges(preset, request));
    Design { module: Module::new(&program, routines), contract, warnings: Vec::new() }
}
