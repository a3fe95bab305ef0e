//! The straight-line functions of a plan, each for one element.

use std::collections::BTreeMap;

use itertools::{Itertools, chain};

use super::body::Task;
use super::names::{Names, capitalised, wish};
use super::schedule::Schedule;
use super::syntax::{Expression, Form, Primitive, Statement, Variable};
use crate::compiler::ir::{self, Id, Module, Op};

/// A function. It takes, in this order, whether to fuse, its inputs, its preparation's results and
/// its reads; each only if it uses them.
pub(crate) struct Kernel {
    pub name: String,
    pub fuses: bool,
    pub inputs: Vec<String>,
    /// Its place among the plan's preparations.
    pub preparation: Option<usize>,
    /// Values from earlier passes.
    pub reads: Vec<Variable>,
    pub statements: Vec<Statement>,
    pub results: Vec<Variable>,
    /// What each result is, after the statements.
    pub values: Vec<Expression>,
    /// The name of the struct of its results; none if it returns its one result bare.
    pub record: Option<String>,
    /// A result of the preparation. Where it is false, a pass may be skipped and give zeros.
    pub condition: Option<String>,
}

/// A function from an array to an array, which repeats a step until the last value is zero.
pub(crate) struct Iteration {
    pub doc: &'static str,
    /// It ends after so many rounds in any case.
    pub rounds: usize,
    /// Its reads are the array's values, and its results replace them. It never fuses.
    pub step: Kernel,
}

impl Kernel {
    pub(super) fn result(&self, id: Id) -> Option<&Variable> {
        self.results.iter().find(|result| result.id == id)
    }
}

pub(super) struct Kernels {
    pub preparations: Vec<Kernel>,
    pub passes: Vec<Kernel>,
    pub detour: Option<Kernel>,
    pub iterations: Vec<Iteration>,
}

impl Kernels {
    /// Takes the passes' names from `names`.
    pub fn new(module: &Module, schedule: &Schedule, inputs: &[String], names: &mut Names) -> Self {
        let graph = &module.graph;
        graph.iterations.iter().for_each(|iteration| names.reserve(iteration.name));
        let slots = graph.passes.iter().zip(&schedule.slots).enumerate();
        let slots = slots.filter(|(_, (_, slot))| !slot.results.is_empty()).collect_vec();
        let pass_names = slots.iter().map(|(_, (pass, _))| names.fresh(&pass.name)).collect_vec();
        let mut maker = Maker { module, inputs, locals: names.clone(), shared: BTreeMap::new() };
        let mut names = names.clone();
        let outputs = module.routines.iter().flat_map(|routine| &routine.outputs).collect_vec();
        let passed = schedule.slots.iter().flat_map(|slot| &slot.results);
        for &id in chain(passed, schedule.prepared.iter().flatten()).unique() {
            let output = outputs.iter().find(|output| output.value == id);
            let name = match (&graph[id].op, &graph[id].name, output) {
                (&Op::Input(place), ..) if !graph[id].varies => inputs[place].clone(),
                (_, None, Some(output)) if output.name == "out" => names.fresh("result"),
                (_, None, Some(output)) => names.fresh(&output.name),
                _ => names.fresh(&wish(graph, inputs, id)),
            };
            maker.shared.insert(id, name);
        }

        let (mut preparations, mut passes) = (Vec::new(), Vec::new());
        if !schedule.is_scattered {
            preparations.push(maker.preparation("prepare", "orbit", &schedule.prepared[0]));
        }
        for ((number, (pass, slot)), name) in slots.into_iter().zip(pass_names) {
            let own = schedule.prepared.get(number).filter(|_| schedule.is_scattered);
            if let Some(prepared) = own.filter(|prepared| !prepared.is_empty()) {
                let (own, record) = (format!("prepare_{name}"), format!("{name}_orbit"));
                preparations.push(maker.preparation(&own, &record, prepared));
            }
            let (results, reads) = (maker.variables(&slot.results), maker.variables(&slot.reads));
            let preparation = preparations.iter().enumerate().next_back();
            let kernel = maker.kernel((&name, None), results, reads, preparation, Id(pass.start));
            let condition = pass.condition.map(|id| maker.shared[&id].clone());
            passes.push(Kernel { condition, ..kernel });
        }
        let detour = (!schedule.detoured.is_empty()).then(|| {
            let preparation = Some((0, &preparations[0]));
            maker.kernel(("detour", None), maker.detoured(), Vec::new(), preparation, Id(0))
        });
        let iterations = graph.iterations.iter().map(|own| maker.iteration(own)).collect();
        Self { preparations, passes, detour, iterations }
    }
}

struct Maker<'a> {
    module: &'a Module,
    inputs: &'a [String],
    /// The names that are taken in every function.
    locals: Names,
    /// The one name of each value that leaves a preparation or a pass.
    shared: BTreeMap<Id, String>,
}

impl Maker<'_> {
    fn variable(&self, id: Id, name: String) -> Variable {
        Variable { name, ty: self.module.graph[id].ty, id }
    }

    fn variables(&self, ids: &[Id]) -> Vec<Variable> {
        ids.iter().map(|id| self.variable(*id, self.shared[id].clone())).collect()
    }

    /// The detour's results, named for the outputs that they stand in for.
    fn detoured(&self) -> Vec<Variable> {
        let mut names = self.locals.clone();
        let routines = self.module.routines.iter();
        let pairs = routines.flat_map(|r| r.detour.iter().flatten().zip(&r.outputs));
        let pairs = pairs.unique_by(|(id, _)| **id);
        pairs.map(|(&id, output)| self.variable(id, names.fresh(&output.name))).collect()
    }

    fn iteration(&self, iteration: &ir::Iteration) -> Iteration {
        let ir::Iteration { name, doc, rounds, ref carried, ref next } = *iteration;
        let mut names = self.locals.clone();
        let mut variables = |ids: &[Id], prefix: &str| {
            let own = |&id: &Id| format!("{prefix}{}", wish(&self.module.graph, self.inputs, id));
            let wishes = carried.iter().map(own);
            ids.iter()
                .zip(wishes)
                .map(|(&id, wish)| self.variable(id, names.fresh(&wish)))
                .collect()
        };
        let (reads, results) = (variables(carried, ""), variables(next, "next_"));
        let step = self.kernel((name, Some(name)), results, reads, None, Id(0));
        Iteration { doc, rounds, step }
    }

    fn preparation(&self, name: &str, record: &str, results: &[Id]) -> Kernel {
        self.kernel((name, Some(record)), self.variables(results), Vec::new(), None, Id(0))
    }

    /// With a `record`, it returns a struct of that name however many results it has.
    fn kernel(
        &self,
        (name, record): (&str, Option<&str>),
        results: Vec<Variable>,
        reads: Vec<Variable>,
        preparation: Option<(usize, &Kernel)>,
        start: Id,
    ) -> Kernel {
        let graph = &self.module.graph;
        let leaf = |v: &Variable, form: fn(String) -> Form| {
            (v.id, Expression::leaf(v.ty, form(v.name.clone())))
        };
        let prepared = preparation.iter().flat_map(|(_, kernel)| &kernel.results);
        let mut known: BTreeMap<Id, Expression> = chain(
            prepared.map(|result| leaf(result, Form::Prepared)),
            reads.iter().map(|read| leaf(read, Form::Local)),
        )
        .collect();
        let roots = results.iter().map(|result| result.id).collect_vec();
        let (taken, computed): (Vec<Id>, Vec<Id>) = graph
            .needed(&roots, |id| known.contains_key(&id))
            .into_iter()
            .partition(|id| known.contains_key(id));
        let is_prepared = taken.iter().any(|id| matches!(known[id].form, Form::Prepared(_)));
        let inputs = computed.iter().filter_map(|&id| match graph[id].op {
            Op::Input(place) => Some((place, self.variable(id, self.inputs[place].clone()))),
            _ => None,
        });
        let inputs = inputs.sorted_by_key(|input| input.0).map(|input| input.1).collect_vec();
        known.extend(inputs.iter().map(|input| leaf(input, Form::Local)));

        let mut names = self.locals.clone();
        chain(&reads, &results).for_each(|variable| names.reserve(&variable.name));
        let (mut statements, mut values) =
            Task { graph, results: &results, known, start }.statements(names);
        let record = record.or((results.len() > 1).then_some(name)).map(capitalised);
        // A pass's one result is its last statement, and needs no variable.
        if record.is_none() {
            let is_declaration = |last: &mut Statement| matches!(last, Statement::Declare { .. });
            if let Some(Statement::Declare { value, .. }) = statements.pop_if(is_declaration) {
                values = vec![value];
            }
        }
        Kernel {
            name: name.to_owned(),
            fuses: computed.iter().filter_map(|&id| Primitive::of(graph, id)).any(|p| p.0.fuses()),
            inputs: inputs.into_iter().map(|input| input.name).collect(),
            preparation: preparation.filter(|_| is_prepared).map(|(place, _)| place),
            reads,
            statements,
            values,
            record,
            results,
            condition: None,
        }
    }
}
