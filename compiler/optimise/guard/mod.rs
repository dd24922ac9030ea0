//! Tests once, before a loop, that its checks will pass on every pass, and then runs a copy without them.
//!
//! If the guard fails, the checked loop runs instead, so a failure still comes at its own pass and line.

mod plan;

use super::analysis::aliases::Aliases;
use super::analysis::ranges::Ranges;
use super::budget::Budget;
use super::each_function;
use super::prove::{Knowledge, prove};
use crate::ir::fragment::Fragment;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Effects, Function, Heat, Module, Op, Value, ssa};
use plan::{LARGEST_WORST_TERM, Need, Plan};

const LARGEST_LOOP: usize = 600;

pub fn run(module: &mut Module) {
    let (ranges, growth) = (Ranges::new(module, &Aliases::new(module)), Budget::growth(module));
    each_function(module, |id, function| {
        let knowledge = prove(function, &ranges.values[id]);
        guard_loops(function, &knowledge, growth.of(function));
    });
}

fn guard_loops(function: &mut Function, knowledge: &Knowledge, mut budget: Budget) {
    let (flow, loops) = Loops::prepare(function);
    let mut candidates: Vec<LoopId> = loops.all.ids().filter(|&id| is_worth_copying(function, &loops, id)).collect();
    candidates.sort_by_key(|&id| std::cmp::Reverse(loops[id].depth));
    let mut is_chosen = loops.all.table(false);
    let mut plans = Vec::new();
    for id in candidates {
        let plan = Plan::new(function, &flow, &loops, id, knowledge);
        is_chosen[id] = !plan.checks.is_empty() && budget.spend(loops[id].size(function));
        plans.extend(is_chosen[id].then_some((id, plan)));
    }
    if !plans.is_empty() {
        // A guard may use what an earlier loop has made, so all guards are in place before any loop is copied.
        let fallbacks: Vec<Block> =
            plans.iter_mut().map(|(id, plan)| emit_guard(function, &loops, *id, &mut plan.needs)).collect();
        ssa::demote_escaping(function, |block| loops.of(block).filter(|&id| is_chosen[id]));
        for ((id, plan), fallback) in plans.into_iter().zip(fallbacks) {
            split_loop(function, &loops[id].blocks, fallback, plan.checks);
        }
        ssa::construct(function);
        function.sweep();
    }
}

/// Input, output and executors cost far more than the checks around them.
fn is_worth_copying(function: &Function, loops: &Loops, id: LoopId) -> bool {
    let this = &loops[id];
    let is_slow = |value: Value| {
        matches!(function[value].op, Op::Runtime(_, Effects::World) | Op::NewTable { .. } | Op::CopyTable(_))
    };
    this.is_innermost
        && function[this.header].heat == Heat::Normal
        && this.size(function) <= LARGEST_LOOP
        && !function.instructions_of(&this.blocks).any(is_slow)
}

/// Gives the block that is reached if a need is not met. So far it enters the same loop.
fn emit_guard(function: &mut Function, loops: &Loops, id: LoopId, needs: &mut [Need]) -> Block {
    let this = &loops[id];
    let fallback = function.new_block(this.header);
    function[fallback].heat = Heat::Fallback;
    function[fallback].terminator = function[this.preheader].terminator.clone();
    let enter = std::mem::take(&mut function[this.preheader].terminator);
    let mut at = function.at(this.preheader, function[this.latch].site);
    // Comparisons with the limits of цел go last: the others often imply them.
    needs.sort_by_key(|need| match need {
        Need::Holds(_) => 0,
        Need::AtMostZero(sum) => 1 + u8::from(sum.constant.abs() > LARGEST_WORST_TERM),
    });
    for need in needs {
        let holds = match need {
            Need::Holds(condition) => *condition,
            Need::AtMostZero(sum) => sum.emit_at_most_zero(&mut at),
        };
        let next = at.function.new_block(this.preheader);
        at.branch(holds, next, fallback);
        at.block = next;
    }
    at.end(enter);
    fallback
}

/// Sends `fallback` to a copy of the loop, and takes the guarded checks out of the original.
fn split_loop(function: &mut Function, blocks: &[Block], fallback: Block, checks: Vec<Value>) {
    let copy = Fragment::of(function, blocks).paste(function, |_, value| value);
    copy.blocks.values().for_each(|&block| function[block].heat = Heat::Fallback);
    let entry = &mut function[fallback].terminator.edges_mut()[0];
    entry.target = copy.blocks[&entry.target];
    for check in checks {
        function.remark_on(check, RemarkKind::CheckGuarded);
        function.remove(check);
    }
}
