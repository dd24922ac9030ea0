//! Runs several passes of a loop at once, in 128-bit vectors.
//!
//! The vector loop goes first. It loads, computes and tests a whole group of passes before it stores anything, and
//! at the first doubt it hands that group to the original loop, which also makes the last passes. So every failure
//! still comes from the original code.

mod build;
mod lanes;
mod plan;

use super::analysis::aliases::Aliases;
use super::analysis::ranges::Ranges;
use super::budget::Budget;
use super::each_function;
use crate::ir::loops::Loops;
use crate::ir::remark::{Obstacle, RemarkKind};
use crate::ir::{Heat, Module};

/// Vectors in one group, which share the tests and the branch.
const VECTORS: i64 = 2;

pub fn run(module: &mut Module) {
    let aliases = Aliases::new(module);
    let (ranges, growth) = (Ranges::new(module, &aliases), Budget::growth(module));
    each_function(module, |id, function| {
        let (mut budget, (flow, loops)) = (growth.of(function), Loops::prepare(function));
        let mut innermost: Vec<_> = loops
            .all
            .ids()
            .filter(|&it| loops[it].is_innermost && function[loops[it].header].heat == Heat::Normal)
            .collect();
        innermost.sort_by_key(|&it| std::cmp::Reverse(loops[it].depth));
        for this in innermost {
            let plan = plan::Plan::new(function, &flow, &loops, this, aliases.of(id));
            let cost = VECTORS as usize * loops[this].size(function);
            let outcome = plan.and_then(|plan| match budget.spend(cost) {
                true => build::vector_loop(function, &plan, &ranges.values[id]),
                false => Err(Obstacle::TooLarge),
            });
            function.remark(
                function[loops[this].latch].site,
                outcome.map_or_else(RemarkKind::NotVectorised, |()| RemarkKind::Vectorised),
            );
        }
        function.sweep();
    });
}
