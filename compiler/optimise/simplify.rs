//! Folds constants, computes each repeated expression once, and drops repeated checks.

use super::{branches, dead, fold::fold};
use crate::ir::flow::{Flow, Step};
use crate::ir::remark::{Proof, RemarkKind};
use crate::ir::{Arguments, Block, Function, Instruction, Op, Ty, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// A folded branch makes a parameter constant, which folds another branch. Longer chains wait for the next run.
const MOST_ROUNDS: usize = 4;
/// A function with so many values outgrows the processor's caches, unless its garbage is dropped. A smaller one keeps
/// its numbers, by which a reader follows it from pass to pass.
const WORTH_COMPACTING: usize = 8000;
/// A result from further back is not worth a register, nor a table that outgrows the caches.
const MOST_REMEMBERED: usize = 14_000;

pub fn run(function: &mut Function) {
    if function.simplified == Some(function.fingerprint()) {
        return;
    }
    let is_settled = (0..MOST_ROUNDS).any(|_| {
        let flow = Flow::new(function);
        number_values(function, &flow);
        dead::run(function, &flow);
        let is_settled = !branches::run(function, flow);
        if function.values.len() > WORTH_COMPACTING && has_much_garbage(function) {
            function.compact();
        }
        is_settled
    });
    function.simplified = is_settled.then(|| function.fingerprint());
}

fn has_much_garbage(function: &Function) -> bool {
    let live: usize = function.blocks.items().iter().map(|it| it.parameters.len() + it.instructions.len()).sum();
    function.values.len() > live + live / 3
}

/// The latest instruction with each hash. Whole keys would make the table several times larger.
type Seen = FxHashMap<u64, Value>;

fn number_values(function: &mut Function, flow: &Flow) {
    let mut seen = Seen::with_capacity_and_hasher(MOST_REMEMBERED.min(function.values.len() / 2), FxBuildHasher);
    for &step in &flow.walk {
        let Step::Enter(block) = step else { continue };
        let mut pending = std::mem::take(&mut function[block].instructions);
        pending.reverse();
        while let Some(value) = pending.pop() {
            let done = function[block].instructions.len();
            function.resolve_arguments(value);
            let folded = if function[value].op.is_pure() { fold(function, value) } else { None };
            // What folding has added is simplified in its turn.
            pending.extend(function[block].instructions.drain(done..).rev());
            match folded {
                Some(same) => function.replace(value, same),
                None => visit(function, flow, &mut seen, value, block),
            }
        }
    }
    function.sweep_values(&flow.order);
}

fn visit(function: &mut Function, flow: &Flow, seen: &mut Seen, value: Value, block: Block) {
    let op = function[value].op;
    match (op, function[value].arguments.first().map(|&first| function[first].op)) {
        (Op::Check, Some(Op::Int(1))) => return function.remark_on(value, RemarkKind::CheckRemoved(Proof::Constant)),
        // A literal is never freed, so its references need not add up.
        (Op::Retain | Op::Release | Op::FreeTable, Some(Op::Null | Op::Literal(_))) => return,
        _ if op.is_check() || op.is_pure() => {}
        _ => return function[block].instructions.push(value),
    }
    if seen.len() == MOST_REMEMBERED {
        seen.clear();
    }
    let own = key(function, value);
    let earlier = seen.entry(FxBuildHasher.hash_one(&own)).or_insert(value);
    let is_available = *earlier != value && function[*earlier].block.is_some_and(|home| flow.dominates(home, block));
    if is_available && key(function, *earlier) == own {
        if op.is_check() {
            function.remark_on(value, RemarkKind::CheckRemoved(Proof::Repeated));
        }
        return function.replace(value, *earlier);
    }
    *earlier = value;
    function[block].instructions.push(value);
}

/// Equal for instructions of which one can stand for the other.
fn key(function: &Function, value: Value) -> (Op, Ty, Arguments) {
    let Instruction { op, ty, ref arguments, .. } = function[value];
    let mut operands = Arguments::from_slice(if op.is_check() { &arguments[..1] } else { arguments });
    if matches!(op, Op::Add | Op::Multiply | Op::Min | Op::Max | Op::And | Op::Or | Op::RealAdd | Op::RealMultiply) {
        operands.sort_unstable();
    }
    (op, ty, operands)
}
