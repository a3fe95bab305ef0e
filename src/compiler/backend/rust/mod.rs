//! The Rust back end: one module with no dependencies.

mod spell;
mod view;

use serde::Serialize;

use super::{Backend, text};
use crate::compiler::ir::Module;
use crate::compiler::plan::Plan;
use view::ModuleView;

/// Keywords of every edition, names that clippy rejects, and the templates' own names.
const RESERVED: &str = "\
    abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while \
    yield foo baz quux f32 f64 u32 u64 usize bool core std \
    apart count fused index kernels len loops missed padded path same_length select start narrow \
    fma fma_f32 fma_f64 exact_fma exact_fma_f32 exact_fma_f64 sqrt sqrt_f32 sqrt_f64 \
    nearest nearest_f32 nearest_f64 nearest_bits nearest_bits_f32 nearest_bits_f64";

/// The further names of the templates for a holder.
const RESERVED_IF_HELD: &str = "block buffers polynomials values";

const TEMPLATES: [(&str, &str); 14] = [
    ("module", include_str!("../../../../templates/rust/module.rs.tera")),
    ("kernels", include_str!("../../../../templates/rust/kernels.rs.tera")),
    ("primitives", include_str!("../../../../templates/rust/primitives.rs.tera")),
    ("api", include_str!("../../../../templates/rust/api.rs.tera")),
    ("loops", include_str!("../../../../templates/rust/loops.rs.tera")),
    ("long", include_str!("../../../../templates/rust/long.rs.tera")),
    ("apart", include_str!("../../../../templates/rust/apart.rs.tera")),
    ("holder", include_str!("../../../../templates/rust/holder.rs.tera")),
    ("held", include_str!("../../../../templates/rust/held.rs.tera")),
    ("held_driver", include_str!("../../../../templates/rust/held_driver.rs.tera")),
    ("path", include_str!("../../../../templates/rust/path.rs.tera")),
    ("shared_path", include_str!("../../../../templates/rust/shared_path.rs.tera")),
    ("dispatch", include_str!("../../../../templates/rust/dispatch.rs.tera")),
    ("driver", include_str!("../../../../templates/rust/driver.rs.tera")),
];

/// The libraries that the emitted code may use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Runtime {
    #[default]
    Std,
    Core,
    /// `std` where this Cargo feature is on, and otherwise `core`.
    Feature(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rust {
    pub runtime: Runtime,
    /// Leaves out the vector paths, which only `unsafe` can call.
    pub forbids_unsafe: bool,
    /// Takes `Path` from `crate::dispatch`, which [`Self::dispatch`] writes.
    pub shares_dispatch: bool,
}

#[derive(Serialize)]
struct Page<'a> {
    #[serde(flatten)]
    module: Option<ModuleView>,
    command: &'a str,
    has_std: bool,
    has_core: bool,
    has_vectors: bool,
    /// The `cfg` predicate for `std`; empty unless the file serves both.
    std_cfg: String,
    is_shared: bool,
}

impl Rust {
    /// The module that evaluators with `shares_dispatch` take their `Path` from.
    pub fn dispatch(&self, command: &str) -> String {
        Self { shares_dispatch: true, ..self.clone() }.render("dispatch", None, command)
    }

    fn render(&self, template: &str, module: Option<&Module>, command: &str) -> String {
        let has_std = self.runtime != Runtime::Core;
        let view = |module: &Module| {
            let further = if module.signature.holder.is_some() { RESERVED_IF_HELD } else { "" };
            ModuleView::new(&Plan::new(module, &format!("{RESERVED} {further}")))
        };
        let page = Page {
            module: module.map(view),
            command,
            has_std,
            has_core: self.runtime != Runtime::Std,
            has_vectors: has_std && !self.forbids_unsafe,
            std_cfg: match &self.runtime {
                Runtime::Feature(name) => format!("feature = {name:?}"),
                _ => String::new(),
            },
            is_shared: self.shares_dispatch,
        };
        text::render(&TEMPLATES, template, &page)
    }
}

impl Backend for Rust {
    fn source(&self, module: &Module, command: &str) -> String {
        self.render("module", Some(module), command)
    }

    fn driver(&self, module: &Module) -> String {
        let template = if module.signature.holder.is_some() { "held_driver" } else { "driver" };
        self.render(template, Some(module), "")
    }
}
