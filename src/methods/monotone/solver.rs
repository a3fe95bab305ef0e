//! From a demand to a solver that is proven and measured, or to the trouble that prevents one.

use super::accuracy::{ACCEPTED_SHARE, Sample, cares};
use super::bracket::Bracket;
use super::contract::{GeneralContract, ROOT_LIMIT};
use super::lower::Stepped;
use super::problem::{BranchProblem, Demand};
use super::search::{self, Proof, TASK};
use super::steps::Care;
use super::trouble::Trouble;
use crate::Context;
use crate::compiler::functions::Precision;
use crate::compiler::ir::{Program, Signature};

/// The size at which an unbounded given value is cut off. Pairs of doubles may need the second.
pub(super) const CEILINGS: [f64; 2] = [1e300, 1e280];

pub(super) struct Solver {
    pub problem: BranchProblem,
    pub bracket: Bracket,
    pub proof: Proof,
    pub contract: GeneralContract,
    /// The precision of the last step.
    pub care: Care,
    /// That of the derivatives; none if they cannot keep their promise.
    pub derivatives: Option<Precision>,
    /// The root's worst error in units, and the number of points on which that was measured.
    pub measured: (f64, usize),
}

impl Solver {
    /// `work` is the most that each proof may take.
    pub fn new(
        demand: &Demand<'_>,
        signature: &Signature,
        work: u64,
        context: &Context,
    ) -> Result<Self, Trouble> {
        let problem = BranchProblem::new(demand)?;
        let bracket = Bracket::prove(&problem, work / 2)?;
        let proof = search::cheapest(&problem, &bracket, demand.tolerance(), work, context);
        context.report(TASK, work, work);
        let proof = proof?;

        let mut contract = GeneralContract::new(demand, signature, &problem);
        let sample = Sample::new(demand, &problem, &contract, context);
        let mut trouble = Trouble::Nowhere;
        for care in cares(demand.float) {
            let program = Program::new(signature.clone());
            let lowered = Stepped::new(&program, &problem, &bracket, &proof.scheme, care);
            let worst = sample.worst(0, &[lowered.root]).ok_or(Trouble::Nowhere)?;
            if worst.share > ACCEPTED_SHARE {
                trouble = Trouble::Inaccurate(worst.place, worst.share * ROOT_LIMIT);
                continue;
            }
            let precisions = cares(demand.float).filter(|_| demand.has_derivatives);
            let derivatives = precisions.map(|care| care.residual).find(|&precision| {
                let worst = sample.worst(1, &lowered.derivatives(precision));
                worst.is_some_and(|worst| worst.share <= ACCEPTED_SHARE / 2.0)
            });
            contract.has_derivatives = derivatives.is_some();
            let measured = (worst.share * ROOT_LIMIT, sample.len());
            return Ok(Self { problem, bracket, proof, contract, care, derivatives, measured });
        }
        if problem.served != demand.domain[0] && demand.ceiling > CEILINGS[1] {
            let lower = Demand { ceiling: CEILINGS[1], ..demand.clone() };
            return Self::new(&lower, signature, work, context);
        }
        Err(trouble)
    }
}
