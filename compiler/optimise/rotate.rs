//! Moves a `пока` loop's test to its end, with a copy before the loop: one branch a pass, and a body that surely runs.

use crate::ir::fragment::Fragment;
use crate::ir::loops::Loops;
use crate::ir::{Function, Op, Terminator, ssa};
use rustc_hash::FxHashSet;

const LARGEST_TEST: usize = 32;

pub fn run(function: &mut Function) {
    let (flow, loops) = Loops::prepare(function);
    let mut chosen = Vec::new();
    for (id, this) in loops.all.iter() {
        let (test, Terminator::Jump(_)) = (&function[this.header], &function[this.latch].terminator) else { continue };
        let inside: Vec<_> = test.terminator.edges().iter().filter(|edge| loops.contains(id, edge.target)).collect();
        let is_exit =
            test.terminator.edges().len() == 2 && inside.len() == 1 && flow.predecessors[inside[0].target].len() == 1;
        // A second copy of a call or a table would be a second thing for other passes to track.
        let is_plain =
            test.instructions.iter().all(|&value| !matches!(function[value].op, Op::Call(_) | Op::NewTable { .. }));
        if is_exit && is_plain && test.instructions.len() <= LARGEST_TEST {
            chosen.push((this.header, this.latch));
        }
    }
    if chosen.is_empty() {
        return;
    }
    let headers: FxHashSet<_> = chosen.iter().map(|&(header, _)| header).collect();
    ssa::demote_escaping(function, |block| headers.contains(&block).then_some(block));
    for (header, latch) in chosen {
        let copy = Fragment::of(function, &[header]).paste(function, |_, value| value);
        function[latch].terminator.edges_mut()[0].target = copy.blocks[&header];
    }
    ssa::construct(function);
}
