//! A module as the templates see it: names, lists and printed statements, and no mathematics.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::Serialize;

use super::body::{Printer, literal, type_name};
use super::layout::comment_lines;
use super::names::Names;
use crate::number::Float;
use crate::program::{Id, Module, Op, Routine, Table, Type};

#[derive(Serialize)]
pub(super) struct ModuleView {
    float: String,
    angle: String,
    parameters: Vec<String>,
    /// The values that depend on the parameters alone.
    orbit: Vec<Variable>,
    prepare: Function,
    routines: Vec<RoutineView>,
    functions: Vec<Function>,
    tables: Vec<TableView>,
    helpers: Vec<Helper>,
    selects: bool,
}

#[derive(Clone, Serialize)]
struct Variable {
    name: String,
    ty: String,
}

#[derive(Clone, Default, PartialEq, Serialize)]
struct Function {
    name: String,
    parameters: String,
    returns: String,
    lines: Vec<String>,
    is_cold: bool,
}

#[derive(Serialize)]
struct RoutineView {
    name: &'static str,
    doc: Vec<String>,
    returns: String,
    outputs: Vec<String>,
    passes: Vec<Pass>,
    /// What the passes before the last leave behind.
    carried: Vec<Variable>,
    /// The function for rare elements; empty if there is none.
    detour: String,
}

#[derive(Serialize)]
struct Pass {
    function: String,
    reads: Vec<String>,
    writes: Vec<String>,
}

#[derive(Serialize)]
struct TableView {
    name: &'static str,
    doc: Vec<String>,
    ty: String,
    columns: usize,
    rows: Vec<String>,
}

#[derive(Serialize)]
struct Helper {
    kind: &'static str,
    name: String,
    float: String,
    /// The factor that splits a float into two halves.
    splitter: u32,
}

/// `a` for one item, `(a, b)` for several.
fn tuple(items: &[String]) -> String {
    if let [only] = items { only.clone() } else { format!("({})", items.join(", ")) }
}

struct Builder<'m> {
    module: &'m Module,
    printer: Printer<'m>,
    names: Names,
    /// The angle's name, then the parameters'.
    inputs: Vec<String>,
    orbit: BTreeMap<Id, String>,
    functions: Vec<Function>,
}

impl ModuleView {
    /// `symbols` are the given angle and the parameters.
    pub fn new(module: &Module, symbols: &[String]) -> Self {
        let mut names = Names::new();
        for routine in &module.routines {
            let passes = (1..=routine.passes.len() + 1).map(|number| format!("pass{number}"));
            let parts = ["each", "fixed", "point", "detour"].into_iter().map_into().chain(passes);
            parts.for_each(|part: String| names.reserve(format!("{}_{part}", routine.name)));
        }
        let inputs = symbols.iter().map(|symbol| names.fresh(symbol)).collect_vec();
        let printer = Printer { graph: &module.graph, float: module.float, helpers: [].into() };
        let mut builder =
            Builder { module, printer, names, inputs, orbit: [].into(), functions: Vec::new() };
        let prepare = builder.prepare();
        let routines = module.routines.iter().map(|routine| builder.routine(routine)).collect();
        builder.finish(prepare, routines)
    }
}

impl Builder<'_> {
    fn variable(&self, id: Id, name: &str) -> Variable {
        Variable { name: name.to_owned(), ty: type_name(self.module.graph[id].ty) }
    }

    /// The inputs that the program reads, with their places and names.
    fn input_nodes(&self) -> impl Iterator<Item = (usize, Id, String)> {
        self.module.graph.nodes.iter().enumerate().filter_map(|(index, node)| match node.op {
            Op::Input(place) => Some((place, Id(index), self.inputs[place].clone())),
            _ => None,
        })
    }

    /// Moves all that does not depend on the angle into one function, and names its results.
    fn prepare(&mut self) -> Function {
        let graph = &self.module.graph;
        let varies = graph.varies_with_angle();
        let routines = &self.module.routines;
        let results = routines.iter().flat_map(Routine::results).collect_vec();
        let mut hoisted = graph.needed(&results, |id| !varies[id.0]);
        hoisted.retain(|id| !varies[id.0] && !graph[*id].op.is_literal());
        // A detour is rare, so it starts from the bare parameters and adds nothing to `Fixed::new`.
        let detours = routines.iter().flat_map(|routine| routine.detour.iter().flatten());
        let detoured = graph.needed(&detours.copied().collect_vec(), |_| false);
        hoisted.extend(detoured.into_iter().filter(|&id| matches!(graph[id].op, Op::Input(1..))));
        let hoisted = hoisted.into_iter().sorted().dedup().collect_vec();

        let known = self.input_nodes().map(|(_, id, name)| (id, name)).collect();
        let body = self.printer.body(&hoisted, &known, self.names.clone(), true);
        self.orbit = hoisted.into_iter().zip(body.results).collect();
        let float = self.module.float.to_string();
        let typed = self.inputs[1..].iter().map(|name| (name.clone(), float.clone()));
        let used = [&body.lines[..], &self.orbit.values().cloned().collect_vec()].concat();
        Function { parameters: signature(typed, &used), lines: body.lines, ..Function::default() }
    }

    fn routine(&mut self, routine: &Routine) -> RoutineView {
        let mut names = self.names.clone();
        let outputs = match &routine.outputs[..] {
            [_] => vec!["out".to_owned()],
            several => several.iter().map(|output| names.fresh(output.name)).collect(),
        };
        let graph = &self.module.graph;
        let results = routine.results();
        let mut carried: BTreeMap<Id, String> = BTreeMap::new();
        let mut passes = Vec::new();
        for (index, roots) in routine.passes.iter().chain([&results]).enumerate() {
            let needed = graph.needed(roots, |id| carried.contains_key(&id));
            let mut reads = carried.clone();
            reads.retain(|id, _| needed.contains(id));
            let name = match routine.passes.len() {
                0 => format!("{}_point", routine.name),
                _ => format!("{}_pass{}", routine.name, index + 1),
            };
            let function = self.function(name, roots, &reads, false);
            let writes = if index < routine.passes.len() {
                let wish = |id: Id| graph[id].name.as_deref().unwrap_or("carried");
                carried.extend(roots.iter().map(|&id| (id, names.fresh(wish(id)))));
                roots.iter().map(|id| carried[id].clone()).collect()
            } else {
                outputs.clone()
            };
            passes.push(Pass { function, reads: reads.into_values().collect(), writes });
        }
        let detour = routine.detour.as_ref().map(|roots| {
            self.function(format!("{}_detour", routine.name), roots, &BTreeMap::new(), true)
        });

        let (all, fixed) = graph.operation_count(&results);
        let mut doc = routine.doc.clone();
        doc.push(format!(
            "Operations: {all} a call, or {fixed} through [`Fixed`], counting a multiply-add as one."
        ));
        RoutineView {
            name: routine.name,
            doc: comment_lines(&doc),
            returns: tuple(&vec![self.module.float.to_string(); outputs.len()]),
            outputs,
            passes,
            carried: carried.iter().map(|(&id, name)| self.variable(id, name)).collect(),
            detour: detour.unwrap_or_default(),
        }
    }

    /// Adds a function of the angle, the orbit and `reads`, unless an equal one exists.
    fn function(
        &mut self,
        name: String,
        roots: &[Id],
        reads: &BTreeMap<Id, String>,
        is_cold: bool,
    ) -> String {
        let graph = &self.module.graph;
        let mut names = self.names.clone();
        reads.values().for_each(|name| names.reserve(name.clone()));
        let fields = self.orbit.iter().map(|(&id, name)| (id, format!("orbit.{name}")));
        let angle = self.input_nodes().filter(|&(place, ..)| place == 0);
        let known = fields.chain(angle.map(|(_, id, name)| (id, name))).chain(reads.clone());
        let mut body = self.printer.body(roots, &known.collect(), names, false);
        body.lines.push(tuple(&body.results));

        let own = [
            (self.inputs[0].clone(), self.module.float.to_string()),
            ("orbit".to_owned(), "&Orbit".to_owned()),
        ];
        let read = reads.iter().map(|(&id, name)| (name.clone(), type_name(graph[id].ty)));
        let mut function = Function {
            name: String::new(),
            parameters: signature(own.into_iter().chain(read), &body.lines),
            returns: tuple(&roots.iter().map(|&id| type_name(graph[id].ty)).collect_vec()),
            lines: body.lines,
            is_cold,
        };
        for earlier in &self.functions {
            function.name.clone_from(&earlier.name);
            if function == *earlier {
                return function.name;
            }
        }
        self.functions.push(Function { name: name.clone(), ..function });
        name
    }

    fn finish(self, prepare: Function, routines: Vec<RoutineView>) -> ModuleView {
        let all_lines = self.functions.iter().chain([&prepare]).flat_map(|f| &f.lines);
        let words = words(all_lines);
        let mut helpers = self.printer.helpers.clone();
        // Without `std`, a square root is made in double precision from an exact residual.
        if helpers.iter().any(|&(kind, _)| kind == "sqrt") {
            helpers.insert(("sqrt", Float::F64));
        }
        let helper = |(kind, float): (&'static str, Float)| Helper {
            kind,
            name: self.printer.helper_name(kind, float),
            float: float.to_string(),
            splitter: (1 << float.bits().div_ceil(2)) + 1,
        };
        let tables = self.module.graph.tables.iter().filter(|table| words.contains(table.name));
        ModuleView {
            float: self.module.float.to_string(),
            angle: self.inputs[0].clone(),
            parameters: self.inputs[1..].to_vec(),
            orbit: self.orbit.iter().map(|(&id, name)| self.variable(id, name)).collect(),
            routines,
            tables: tables.map(TableView::new).collect(),
            helpers: helpers.into_iter().map(helper).collect(),
            selects: words.contains("select"),
            functions: self.functions.clone(),
            prepare,
        }
    }
}

impl TableView {
    fn new(table: &Table) -> Self {
        let row = |row: &Vec<f64>| row.iter().map(|&entry| literal(table.ty, entry)).join(", ");
        Self {
            name: table.name,
            doc: comment_lines(std::slice::from_ref(&table.doc)),
            ty: type_name(table.ty),
            columns: table.rows[0].len(),
            rows: table.rows.iter().map(row).collect(),
        }
    }
}

/// The identifiers in statements, field names aside.
fn words<'a>(lines: impl Iterator<Item = &'a String>) -> BTreeSet<&'a str> {
    let code = lines.filter(|line| !line.starts_with("//"));
    code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && !"_.".contains(c)))
        .filter_map(|word| word.split('.').next())
        .collect()
}

/// `fused` and `parameters`, with an underscore before those that `lines` do not use.
fn signature(parameters: impl Iterator<Item = (String, String)>, lines: &[String]) -> String {
    let used = words(lines.iter());
    let fused = ("fused".to_owned(), type_name(Type::Bool));
    let declare = |(name, ty): (String, String)| {
        format!("{}{name}: {ty}", if used.contains(name.as_str()) { "" } else { "_" })
    };
    [fused].into_iter().chain(parameters).map(declare).join(", ")
}
