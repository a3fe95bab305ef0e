//! The C back end: one header for C99, C++, CUDA and OpenCL C.
//!
//! Compilers do not vectorise plain loops at `-O2`, so each kernel is spelled twice: for one
//! element, and for a vector of them inside a macro that the header expands once for each width.

mod comment;
mod entry;
mod kernel;
mod spell;
mod view;

use serde::Serialize;

use super::{Backend, text};
use crate::compiler::ir::Module;
use crate::compiler::plan::Plan;
use view::ModuleView;

/// The keywords of C, C++, OpenCL C and their dialects, the lower-case macros of their libraries
/// and systems, and the templates' own names. A plan's names have no capitals.
const RESERVED: &str = "\
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr \
    constinit continue contract_assert decltype default delete do double dynamic_cast else enum \
    explicit export extern false float for friend goto if inline int long mutable namespace new \
    noexcept not not_eq nullptr operator or or_eq private protected public register \
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast \
    struct switch template this thread_local throw true try typedef typeid typename typeof \
    typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq \
    constant generic global half kernel local pipe read_only read_write uniform vec_step write_only \
    complex errno imaginary math_errhandling noreturn size_t stderr stdin stdout \
    cdecl far huge hyper i386 interface linux mips near pascal pixel powerpc small sparc sun unix \
    vector \
    again fixed fused index inputs mode n outputs path results";

const TEMPLATES: [(&str, &str); 16] = [
    ("header", include_str!("../../../../templates/c/header.h.tera")),
    ("declarations", include_str!("../../../../templates/c/declarations.h.tera")),
    ("functions", include_str!("../../../../templates/c/functions.h.tera")),
    ("held_functions", include_str!("../../../../templates/c/held_functions.h.tera")),
    ("routines", include_str!("../../../../templates/c/routines.h.tera")),
    ("platform", include_str!("../../../../templates/c/platform.h.tera")),
    ("primitives", include_str!("../../../../templates/c/primitives.h.tera")),
    ("kernel", include_str!("../../../../templates/c/kernel.h.tera")),
    ("scalars", include_str!("../../../../templates/c/scalars.h.tera")),
    ("lanes", include_str!("../../../../templates/c/lanes.h.tera")),
    ("vectors", include_str!("../../../../templates/c/vectors.h.tera")),
    ("api", include_str!("../../../../templates/c/api.h.tera")),
    ("held_api", include_str!("../../../../templates/c/held_api.h.tera")),
    ("calls", include_str!("../../../../templates/c/calls.c.tera")),
    ("held_calls", include_str!("../../../../templates/c/held_calls.c.tera")),
    ("driver", include_str!("../../../../templates/c/driver.c.tera")),
];

#[derive(Clone, Debug)]
pub(crate) struct C {
    /// An identifier. Every name of the header starts with it, and every macro with its capitals.
    pub prefix: String,
}

#[derive(Serialize)]
struct Page<'a> {
    #[serde(flatten)]
    module: ModuleView,
    command: String,
    /// Tells apart two headers with one prefix, so that the second is an error and not ignored.
    digest: String,
    p: &'a str,
    #[serde(rename = "P")]
    capitals: String,
    /// What starts the private names of scalar code.
    #[serde(rename = "S")]
    scalar: String,
}

impl C {
    /// The header's macro with this name.
    pub fn macro_name(&self, name: &str) -> String {
        format!("{}_{name}", self.prefix.to_ascii_uppercase())
    }

    fn render(&self, template: &str, module: &Module, command: &str) -> String {
        let fold = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
        let page = Page {
            module: ModuleView::new(&Plan::new(module, RESERVED), &self.prefix),
            command: comment::command(command),
            digest: format!("{:08X}", command.bytes().fold(0, fold)),
            p: &self.prefix,
            capitals: self.prefix.to_ascii_uppercase(),
            scalar: spell::Speller::scalar(&self.prefix).name(""),
        };
        continued(&text::render(&TEMPLATES, template, &page))
    }
}

/// Turns each `#macro ... #endmacro` of the templates into one `#define`. That must wait until
/// long lines are wrapped.
fn continued(text: &str) -> String {
    let mut parts = text.split("\n#macro ");
    let mut whole = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (body, rest) = part.split_once("\n#endmacro").expect("the templates end each macro");
        let body = body.replace('\n', " \\\n").replace("\n \\", "\n\\");
        whole.extend(["\n#define ", &body, rest]);
    }
    whole
}

impl Backend for C {
    fn source(&self, module: &Module, command: &str) -> String {
        self.render("header", module, command)
    }

    fn driver(&self, module: &Module) -> String {
        self.render("driver", module, "")
    }
}
