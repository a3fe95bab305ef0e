//! One check from end to end: choose the points, run the code on them, and judge each result.

use std::thread;

use itertools::{Itertools, chain, iproduct};

use super::contract::{Contract, Expected, Point, with};
use super::error::VerifyError;
use super::judge::Record;
use super::report::{Report, RootCount};
use super::run::{Columns, Driver, Runner};
use crate::Context;
use crate::compiler::ir::Module;
use crate::limits::LimitError;

const MOST_POINTS: u64 = 20_000_000;
/// So many points are held at a time.
const BATCH: usize = 1 << 13;
/// The most good points from one bad point to the next.
const WIDEST_SPACING: usize = 41;

/// A source file, and what it claims to be.
pub(crate) struct Candidate<'a> {
    pub source: &'a str,
    pub module: &'a Module,
    pub runner: &'a dyn Runner,
    pub contract: &'a Contract,
}

/// A point, and whether it is inside the domain.
type Case = (Point, bool);

impl Candidate<'_> {
    /// Checks about `count` points, and the contract's hard ones.
    pub fn verify(&self, count: usize, context: &Context) -> Result<Report, VerifyError> {
        let cases = self.cases(count)?;
        let driver = Driver::compile(self.runner, self.source, self.module)?;
        let (signature, measure) = (&self.module.signature, self.contract.measure);
        let labels = (self.module.routines.iter())
            .flat_map(|r| r.outputs.iter().map(|output| format!("{}, {}", r.name, output.label)));
        let record = |(label, claim)| Record::new(label, claim, signature, measure);
        let mut records =
            labels.zip_eq(self.contract.claims.iter().copied()).map(record).collect_vec();
        let (mut paths, mut done, mut roots) = (Vec::new(), 0, RootCount::default());
        for batch in &cases.chunks(BATCH) {
            let batch = batch.collect_vec();
            context.report("verifying", done as u64, count.max(done + batch.len()) as u64);
            done += batch.len();
            let points = batch.iter().map(|(point, _)| &point[..]).collect_vec();
            let results = driver.run(&points)?;
            for (index, expected) in self.expectations(&batch, records.len())?.iter().enumerate() {
                roots.points += usize::from(batch[index].1);
                roots.found +=
                    usize::from(matches!(expected.first(), Some(Expected::InUnits { .. })));
                for (output, (record, expected)) in records.iter_mut().zip(expected).enumerate() {
                    for (found, entry) in results.extremes(output, index) {
                        record.note(points[index], expected, found, entry);
                    }
                }
            }
            paths = results.paths();
        }
        context.report("verifying", 1, 1);
        let findings = records.into_iter().filter_map(Record::finding).collect();
        let roots = self.contract.may_lack_roots.then_some(roots);
        Ok(Report { findings, points: done, roots, paths, measure, compiler: driver.compiler })
    }

    /// What the code gives at the points of such a check, with no judgement.
    pub fn results(&self, count: usize) -> Result<Columns, VerifyError> {
        let points = self.points(count)?;
        let points = points.iter().map(Vec::as_slice).collect_vec();
        Ok(Driver::compile(self.runner, self.source, self.module)?.run(&points)?.into_columns())
    }

    pub fn points(&self, count: usize) -> Result<Vec<Point>, LimitError> {
        Ok(self.cases(count)?.map(|(point, _)| point).collect())
    }

    /// The contract's points, with the bad ones spread among them to show that they harm no other.
    fn cases(&self, count: usize) -> Result<impl Iterator<Item = Case>, LimitError> {
        LimitError::check("the number of points", count as u64, MOST_POINTS, "ask for fewer")?;
        let signature = &self.module.signature;
        let (mut inside, mut outside) =
            (self.contract.cases.inside(count.max(1)), self.contract.cases.outside());
        let bad =
            iproduct!(0..signature.inputs.len(), [f64::NAN, f64::INFINITY, f64::NEG_INFINITY]);
        let first = inside.by_ref().take(WIDEST_SPACING * (outside.len() + bad.clone().count()));
        let first = first.collect_vec();
        outside.extend(bad.map(|(place, value)| with(&first[0], place, value)));
        let spacing = (first.len() / outside.len().max(1)).max(1);
        let outside = (0..).step_by(spacing).zip(outside).map(|(at, point)| (at, (point, false)));
        let inside = chain(first, inside).map(|point| (point, true)).enumerate();
        Ok(inside.merge_by(outside, |a, b| a.0 <= b.0).map(|(_, (point, is_inside))| {
            (point.into_iter().map(|input| signature.float.narrow(input)).collect(), is_inside)
        }))
    }

    /// What each output must be at each point, computed on every core.
    fn expectations(
        &self,
        cases: &[Case],
        outputs: usize,
    ) -> Result<Vec<Vec<Expected>>, VerifyError> {
        let (contract, signature) = (self.contract, &self.module.signature);
        let at = |(point, is_inside): &Case| {
            if !is_inside {
                return Ok(vec![Expected::Exactly(f64::NAN); outputs]);
            }
            contract.cases.expected(point).map_err(|error| {
                let named = signature.symbols().zip(point).map(|(name, x)| format!("{name}={x:?}"));
                VerifyError::NoReference({ named }.join(", "), Box::new(error))
            })
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            let work = |part: &[Case]| part.iter().map(at).collect::<Result<Vec<_>, _>>();
            let parts = cases.chunks(cases.len().div_ceil(cores));
            let workers = parts.map(|part| scope.spawn(move || work(part))).collect_vec();
            let joined = workers.into_iter().map(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            joined.flatten_ok().collect()
        })
    }
}
