//! A program as Rust source. Code prints the expressions; the templates hold the layout.

mod body;
mod layout;
mod names;
mod view;
mod wiring;

use serde::Serialize;
use tera::{Kwargs, State, Tera};

use crate::program::{Module, Routine};
use view::ModuleView;

/// What the emitted code may use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Runtime {
    #[default]
    Std,
    Core,
    /// `std` where this Cargo feature is on, and otherwise `core`.
    Feature(String),
}

const TEMPLATES: [(&str, &str); 7] = [
    ("module", include_str!("../../templates/module.rs.tera")),
    ("api", include_str!("../../templates/api.rs.tera")),
    ("path", include_str!("../../templates/path.rs.tera")),
    ("loops", include_str!("../../templates/loops.rs.tera")),
    ("kernels", include_str!("../../templates/kernels.rs.tera")),
    ("helpers", include_str!("../../templates/helpers.rs.tera")),
    ("driver", include_str!("../../templates/driver.rs.tera")),
];

#[derive(Serialize)]
struct Page<'a> {
    #[serde(flatten)]
    module: ModuleView,
    command: &'a str,
    has_std: bool,
    has_core: bool,
    /// The `cfg` predicate for `std`; empty unless the file serves both.
    std_cfg: String,
}

/// The evaluator. `symbols` are the given angle and the parameters; `command` reproduces the file.
pub(crate) fn source(
    module: &Module,
    symbols: &[String],
    runtime: &Runtime,
    command: &str,
) -> String {
    let page = Page {
        module: ModuleView::new(module, symbols),
        command,
        has_std: *runtime != Runtime::Core,
        has_core: *runtime != Runtime::Std,
        std_cfg: match runtime {
            Runtime::Feature(name) => format!("feature = {name:?}"),
            _ => String::new(),
        },
    };
    layout::reflow(&render("module", &page))
}

/// A program that runs every entry point of `module`, which has `inputs` inputs.
pub(crate) fn driver(module: &Module, inputs: usize) -> String {
    #[derive(Serialize)]
    struct Driver {
        float: String,
        inputs: usize,
        /// Each one's name, its number of outputs, and a pattern that binds them as `y0`, `y1`, ...
        routines: Vec<(&'static str, usize, String)>,
    }
    let pattern = |routine: &Routine| {
        let outputs = routine.outputs.iter().enumerate();
        match routine.record {
            Some(record) => {
                let fields: String =
                    outputs.map(|(k, out)| format!("{}: y{k}, ", out.name)).collect();
                format!("evaluator::{record} {{ {fields}}}")
            }
            None => view::tuple(&outputs.map(|(k, _)| format!("y{k}")).collect::<Vec<_>>()),
        }
    };
    let routines = module.routines.iter().map(|r| (r.name, r.outputs.len(), pattern(r))).collect();
    render("driver", &Driver { float: module.float.to_string(), inputs, routines })
}

fn render(template: &str, page: &impl Serialize) -> String {
    let mut tera = Tera::new();
    tera.register_filter("each", each);
    tera.register_filter("tuple", tuple);
    tera.add_raw_templates(TEMPLATES)
        .and_then(|()| tera.render(template, &tera::Context::from_serialize(page)?))
        .unwrap_or_else(|error| unreachable!("the built-in templates are valid: {error}"))
}

/// `names | each(as=", $: f64")` repeats the pattern with each name in place of `$`.
fn each(names: Vec<tera::Value>, arguments: Kwargs, _: &State) -> tera::TeraResult<String> {
    let pattern: &str = arguments.must_get("as")?;
    Ok(names.iter().map(|name| pattern.replace('$', &name.to_string())).collect())
}

/// `items | tuple` is the one item, or a tuple of several.
fn tuple(items: Vec<tera::Value>, _: Kwargs, _: &State) -> String {
    view::tuple(&items.iter().map(ToString::to_string).collect::<Vec<_>>())
}
