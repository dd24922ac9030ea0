//! Reuses an element that was just read or written, which also shows that it is defined.

use super::analysis::aliases::{Aliases, Memory, distance, written_by};
use super::each_function;
use crate::ir::flow::Flow;
use crate::ir::remark::{Proof, RemarkKind};
use crate::ir::{Arena, Block, Function, Module, Op, Slot, Ty, Value};
use rustc_hash::FxHashSet;

/// Only the newest elements are remembered, which keeps the pass linear and registers free.
const REMEMBERED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
struct Known {
    slot: Slot,
    address: Value,
    value: Value,
    was_stored: bool,
}

pub fn run(module: &mut Module) {
    let aliases = Aliases::new(module);
    each_function(module, |id, function| reuse(function, aliases.of(id)));
}

fn reuse(function: &mut Function, memory: Memory) {
    let flow = Flow::new(function);
    let mut at_end: Arena<Block, Vec<Known>> = function.blocks.table(Vec::new());
    let mut defined_loads = FxHashSet::default();
    for &block in &flow.order {
        // A back edge has not been visited, so a loop starts with nothing.
        let predecessors = &flow.predecessors[block];
        let mut known = predecessors.first().map(|&first| at_end[first].clone()).unwrap_or_default();
        known.retain(|entry| predecessors.iter().all(|&from| at_end[from].contains(entry)));

        for value in function[block].instructions.clone() {
            if matches!(function[value].op, Op::CheckElement(_))
                && defined_loads.contains(&function[value].arguments[0])
            {
                function.remark_on(value, RemarkKind::CheckRemoved(Proof::Assigned));
                function.replace(value, function[value].arguments[0]);
                continue;
            }
            function.resolve_arguments(value);
            let (op, arguments) = (function[value].op, function[value].arguments.clone());
            // Reading again is cheaper than saving a register across a call. Vectors are not followed.
            let is_vector = arguments.iter().chain([&value]).any(|&it| matches!(function[it].ty, Ty::Ints | Ty::Reals));
            if is_vector {
                known.clear();
                continue;
            } else if matches!(op, Op::Call(_)) {
                known.clear();
            } else if written_by(function, value).next().is_some() {
                known.retain(|entry| !memory.clobbers(function, value, entry.slot, entry.address));
            }
            match op {
                Op::Store(slot @ Slot::Element(_)) => {
                    known.push(Known { slot, address: arguments[0], value: arguments[1], was_stored: true })
                }
                Op::Load(slot @ Slot::Element(_)) => {
                    match known
                        .iter()
                        .find(|entry| entry.slot == slot && distance(function, entry.address, arguments[0]) == Some(0))
                    {
                        Some(entry) => {
                            defined_loads.extend(entry.was_stored.then_some(value));
                            function.replace(value, entry.value);
                        }
                        None => known.push(Known { slot, address: arguments[0], value, was_stored: false }),
                    }
                }
                _ => {}
            }
            known.drain(..known.len().saturating_sub(REMEMBERED));
        }
        at_end[block] = known;
    }
    function.sweep();
}
