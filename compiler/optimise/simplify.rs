//! Folds constants, computes each repeated expression once, and drops repeated checks.

use super::{branches, dead, fold::fold};
use crate::ir::flow::{Flow, Step};
use crate::ir::remark::{Proof, RemarkKind};
use crate::ir::{Arguments, Block, Function, Op, Ty, Value};
use rustc_hash::FxHashMap;

/// A folded branch makes a parameter constant, which folds another branch. Longer chains wait for the next run.
const MOST_ROUNDS: usize = 4;

pub fn run(function: &mut Function) {
    if function.simplified == Some(function.fingerprint()) {
        return;
    }
    for _ in 0..MOST_ROUNDS {
        number_values(function);
        dead::run(function);
        if !branches::run(function) {
            function.simplified = Some(function.fingerprint());
            break;
        }
    }
}

type Seen = FxHashMap<(Op, Ty, Arguments), Value>;

fn number_values(function: &mut Function) {
    let flow = Flow::new(function);
    let mut seen = Seen::default();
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
                None => visit(function, &flow, &mut seen, value, block),
            }
        }
    }
    function.sweep();
}

fn visit(function: &mut Function, flow: &Flow, seen: &mut Seen, value: Value, block: Block) {
    let (op, ty, arguments) = (function[value].op, function[value].ty, &function[value].arguments);
    let mut key: Arguments = match (op, arguments.first().map(|&first| function[first].op)) {
        (Op::Check, Some(Op::Int(1))) => return function.remark_on(value, RemarkKind::CheckRemoved(Proof::Constant)),
        // A literal is never freed, so its references need not add up.
        (Op::Retain | Op::Release | Op::FreeTable, Some(Op::Null | Op::Literal(_))) => return,
        _ if op.is_check() => arguments[..1].into(),
        _ if op.is_pure() => arguments.clone(),
        _ => return function[block].instructions.push(value),
    };
    if matches!(op, Op::Add | Op::Multiply | Op::Min | Op::Max | Op::And | Op::Or | Op::RealAdd | Op::RealMultiply) {
        key.sort();
    }
    let earlier = seen.entry((op, ty, key)).or_insert(value);
    if *earlier != value && function[*earlier].block.is_some_and(|home| flow.dominates(home, block)) {
        if op.is_check() {
            function.remark_on(value, RemarkKind::CheckRemoved(Proof::Repeated));
        }
        return function.replace(value, *earlier);
    }
    *earlier = value;
    function[block].instructions.push(value);
}
