//! Moves what is the same on every pass out of the loop: arithmetic, loads, and checks that come first.

use super::analysis::aliases::{Aliases, Memory, written_by};
use super::each_function;
use super::prove::is_overflow_test;
use crate::ir::flow::Flow;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::split::LARGEST_WHOLE_LOOP;
use crate::ir::{Function, Module, Op, Ty, Value};

/// A loop with more writes than this keeps its loads, since each load is compared with each write.
const MOST_WRITES: usize = 64;

pub fn run(module: &mut Module) {
    let aliases = Aliases::new(module);
    each_function(module, |id, function| {
        let (flow, loops) = Loops::prepare(function);
        // What left a loop that is to be cut would have to be handed through all its parts.
        let whole: Vec<LoopId> = loops.all.ids().filter(|&it| loops[it].size(function) <= LARGEST_WHOLE_LOOP).collect();
        whole.into_iter().rev().for_each(|inner_first| hoist(function, &flow, &loops, inner_first, aliases.of(id)));
    });
}

/// The instructions of a loop that may write memory, unless there are too many.
pub fn writers(function: &Function, loops: &Loops, id: LoopId) -> Option<Vec<Value>> {
    let writes =
        |&value: &Value| matches!(function[value].op, Op::Call(_)) || written_by(function, value).next().is_some();
    Some(function.instructions_of(&loops[id].blocks).filter(writes).collect::<Vec<_>>())
        .filter(|it| it.len() <= MOST_WRITES)
}

/// Whether an instruction may be what makes a later load or division safe.
pub fn may_guard(function: &Function, value: Value) -> bool {
    match function[value].op {
        Op::Check => {
            let condition = function[value].arguments[0];
            let is_element = |&operand: &Value| function[operand].op.gives_element();
            let on_elements =
                is_overflow_test(function, condition).is_some_and(|sum| function[sum].arguments.iter().any(is_element));
            !on_elements && !matches!(function[condition].op, Op::IsFinite | Op::CompareReal(_))
        }
        _ => false,
    }
}

fn hoist(function: &mut Function, flow: &Flow, loops: &Loops, id: LoopId, memory: Memory) {
    let (this, writers) = (&loops[id], writers(function, loops, id));
    // What the first pass has done so far: nothing that a user sees, and nothing that may keep it from going on.
    let (mut is_silent, mut is_unguarded) = (true, true);
    for &block in &this.blocks {
        if loops.of(block) != Some(id) {
            (is_silent, is_unguarded) = (false, false);
            continue;
        }
        let always_runs = flow.dominates(block, this.latch);
        for value in std::mem::take(&mut function[block].instructions) {
            let (op, arguments) = (function[value].op, &function[value].arguments);
            let is_fixed = arguments.iter().all(|&argument| loops.is_invariant(function, id, argument));
            let is_unwritten = |slot| {
                writers
                    .as_ref()
                    .is_some_and(|all| !all.iter().any(|&it| memory.clobbers(function, it, slot, arguments[0])))
            };
            let moves = is_fixed
                && match op {
                    Op::TextLength | Op::TextStart => true,
                    Op::Load(_) if matches!(function[value].ty, Ty::Ints | Ty::Reals) => false,
                    Op::Load(slot) => always_runs && is_unguarded && is_unwritten(slot),
                    _ if op.is_check() => always_runs && is_silent,
                    _ => op.is_speculable() || op.is_pure() && always_runs && is_unguarded,
                };
            if !moves {
                is_silent &= !op.is_observable();
                is_unguarded &= !may_guard(function, value);
                function[block].instructions.push(value);
                continue;
            }
            if op.is_check() {
                function.remark_on(value, RemarkKind::CheckHoisted);
            } else if matches!(op, Op::TextLength | Op::TextStart) && !(always_runs && is_unguarded) {
                // The text may yet turn out to be undefined, and null cannot be read.
                let (text, empty) =
                    (function[value].arguments[0], function.constant(Op::Literal(Module::EMPTY_TEXT), Ty::Text));
                if function[text].op != Op::Select {
                    function[value].arguments[0] = function.at(this.preheader, function[value].site).emit(
                        Op::Select,
                        Ty::Text,
                        &[text, text, empty],
                    );
                }
            }
            function.place(value, this.preheader);
        }
        if function[block].terminator.edges().iter().any(|edge| !loops.contains(id, edge.target)) {
            (is_silent, is_unguarded) = (false, false);
        }
    }
}
