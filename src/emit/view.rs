//! A module as the templates see it: names, lists and printed statements, and no mathematics.

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};
use serde::Serialize;

use super::body::{Printer, literal, type_name};
use super::layout::comment_lines;
use super::names::Names;
use super::wiring::{Kernel, Loop, Point, Variable, Wiring};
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
    /// Whether slices go block by block, through several passes or past a detour.
    blocked: bool,
}

#[derive(Clone, Default, Serialize)]
struct Function {
    name: String,
    parameters: String,
    returns: String,
    lines: Vec<String>,
}

#[derive(Serialize)]
struct RoutineView {
    name: &'static str,
    doc: Vec<String>,
    /// The outputs' type inside the module, and the public one.
    tuple: String,
    returns: String,
    /// Each field of the returned struct, with its label; empty if there is none.
    fields: Vec<(&'static str, String)>,
    outputs: Vec<String>,
    loops: [Loop; 2],
    point: Point,
    /// Each output's part of the detour's `result`; empty if there is no detour.
    detour: Vec<String>,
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
pub(super) fn tuple(items: &[String]) -> String {
    if let [only] = items { only.clone() } else { format!("({})", items.join(", ")) }
}

struct Builder<'m> {
    module: &'m Module,
    printer: Printer<'m>,
    names: Names,
    /// The angle's name, then the parameters'.
    inputs: Vec<String>,
    orbit: BTreeMap<Id, String>,
    carried: BTreeMap<Id, String>,
    functions: Vec<Function>,
}

impl ModuleView {
    /// `symbols` are the given angle and the parameters.
    pub fn new(module: &Module, symbols: &[String]) -> Self {
        let mut names = Names::new();
        for (routine, part) in iproduct!(&module.routines, ["each", "fixed", "point", "detour"]) {
            names.reserve(format!("{}_{part}", routine.name));
        }
        for (part, number) in iproduct!(["pass", "done"], 1..=module.graph.cuts.len() + 1) {
            names.reserve(format!("{part}{number}"));
        }
        let inputs = symbols.iter().map(|symbol| names.fresh(symbol)).collect_vec();
        let printer = Printer { graph: &module.graph, float: module.float, helpers: [].into() };
        let (orbit, carried) = Default::default();
        let mut builder =
            Builder { module, printer, names, inputs, orbit, carried, functions: Vec::new() };
        let prepare = builder.prepare();
        let passes = builder.passes();
        let detoured = builder.detoured();
        let detour =
            (!detoured.is_empty()).then(|| builder.kernel("detour".into(), detoured, vec![]));
        let wiring =
            Wiring { module, passes: &passes, carried: &builder.carried, orbit: &builder.orbit };
        let view = |routine| builder.routine(routine, &wiring, detour.as_ref());
        let routines = module.routines.iter().map(view).collect();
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
        // A detour is rare, so it adds no work to `Fixed::new`, only the bare parameters it lacks.
        let detoured = graph.needed(&self.detoured(), |id| hoisted.binary_search(&id).is_ok());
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

    /// The values that the routines take from the detour.
    fn detoured(&self) -> Vec<Id> {
        let detours = self.module.routines.iter().filter_map(|routine| routine.detour.as_ref());
        detours.flatten().copied().unique().collect()
    }

    fn is_blocked(&self) -> bool {
        let Module { graph, routines, .. } = self.module;
        !graph.cuts.is_empty() || routines.len() > 1 || !self.detoured().is_empty()
    }

    /// Adds a function for each pass, and names the values that go from one to another.
    fn passes(&mut self) -> Vec<Kernel> {
        let (graph, routines) = (&self.module.graph, &self.module.routines);
        if !self.is_blocked() {
            let name = format!("{}_point", routines[0].name);
            return vec![self.kernel(name, routines[0].results(), Vec::new())];
        }
        let mut names = self.names.clone();
        let outputs = routines.iter().flat_map(|routine| &routine.outputs);
        outputs.for_each(|output| names.reserve(output.name.to_owned()));
        let mut given: BTreeSet<Id> = BTreeSet::new();
        let mut passes = Vec::new();
        for (number, results) in (1..).zip(self.module.passes()) {
            let is_known = |id| given.contains(&id) || self.orbit.contains_key(&id);
            let mut reads = graph.needed(&results, is_known);
            reads.retain(|id| given.contains(id));
            for &id in &reads {
                let wish = graph[id].name.as_deref().unwrap_or("carried");
                self.carried.entry(id).or_insert_with(|| names.fresh(wish));
            }
            given.extend(&results);
            passes.push(self.kernel(format!("pass{number}"), results, reads));
        }
        passes
    }

    fn routine(&self, routine: &Routine, wiring: &Wiring, detour: Option<&Kernel>) -> RoutineView {
        let mut names = self.names.clone();
        let outputs = match &routine.outputs[..] {
            [_] => vec!["out".to_owned()],
            several => several.iter().map(|output| names.fresh(output.name)).collect(),
        };
        let results = routine.results();
        let (all, fixed) = self.module.graph.operation_count(&results);
        let mut doc = routine.doc.clone();
        doc.push(format!(
            "Operations: {all} a call, or {fixed} through [`Fixed`], counting a multiply-add as one."
        ));
        let part = |&id: &Id| Some(format!("result{}", detour?.field(id)?));
        let tuple = tuple(&vec![self.module.float.to_string(); outputs.len()]);
        let fields = routine.outputs.iter().filter(|_| routine.record.is_some());
        RoutineView {
            name: routine.name,
            doc: comment_lines(&doc),
            returns: routine.record.map_or(tuple.clone(), str::to_owned),
            tuple,
            fields: fields.map(|output| (output.name, output.label.clone())).collect(),
            loops: [true, false].map(|varying| wiring.slice(&results, &outputs, varying)),
            point: wiring.point(&results),
            detour: routine.detour.iter().flatten().filter_map(part).collect(),
            outputs,
        }
    }

    /// Adds a function of the angle, the orbit and `reads`.
    fn kernel(&mut self, name: String, results: Vec<Id>, reads: Vec<Id>) -> Kernel {
        let graph = &self.module.graph;
        let mut names = self.names.clone();
        let read = reads.iter().map(|id| (*id, self.carried[id].clone())).collect_vec();
        read.iter().for_each(|(_, name)| names.reserve(name.clone()));
        let fields = self.orbit.iter().map(|(&id, name)| (id, format!("orbit.{name}")));
        let angle = self.input_nodes().filter(|&(place, ..)| place == 0);
        let known = fields.chain(angle.map(|(_, id, name)| (id, name))).chain(read.clone());
        let mut body = self.printer.body(&results, &known.collect(), names, false);
        body.lines.push(tuple(&body.results));

        let own = [
            (self.inputs[0].clone(), self.module.float.to_string()),
            ("orbit".to_owned(), "&Orbit".to_owned()),
        ];
        let read = read.into_iter().map(|(id, name)| (name, type_name(graph[id].ty)));
        self.functions.push(Function {
            name: name.clone(),
            parameters: signature(own.into_iter().chain(read), &body.lines),
            returns: tuple(&results.iter().map(|&id| type_name(graph[id].ty)).collect_vec()),
            lines: body.lines,
        });
        Kernel { name, reads, results }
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
            blocked: self.is_blocked(),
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
