//! Makes one test for a whole stretch of вещ checks.
//!
//! If it fails, a cold block computes the stretch again with every check in its place, and so stops at the right
//! one. The stretch's stores wait until after the test, so the second run sees what the first did.

use super::analysis::aliases::{Aliases, Memory};
use super::analysis::finite::{decisive, witness};
use super::each_function;
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Cursor, Function, Heat, Module, Op, Ty, Value};
use rustc_hash::FxHashMap;

/// What a stretch starts from, and what it is to store, stays in registers until its end.
const MOST_CHECKS: usize = 48;
const MOST_WAITING_STORES: usize = 4;

pub fn run(module: &mut Module) {
    let aliases = Aliases::new(module);
    each_function(module, |id, function| {
        let mut unchecked = Vec::new();
        for block in function.usual_blocks() {
            // From the end, so that no instruction moves twice.
            for stretch in stretches(function, block, aliases.of(id)).into_iter().rev() {
                merge(function, block, stretch, &mut unchecked);
            }
        }
        unchecked.into_iter().for_each(|check| function.replace(check, function[check].arguments[0]));
        function.sweep();
    });
}

#[derive(Default)]
struct Stretch {
    start: usize,
    /// Just past the last check or witness.
    end: usize,
    witnesses: Vec<Value>,
    stores: Vec<Value>,
}

fn stretches(function: &Function, block: Block, memory: Memory) -> Vec<Stretch> {
    let instructions = &function[block].instructions;
    let (mut found, mut open) = (Vec::new(), Stretch::default());
    for (position, &value) in instructions.iter().enumerate() {
        let witness = witness(function, value, &instructions[position + 1..]);
        let closes = match function[value].op {
            Op::Load(slot) => {
                let address = function[value].arguments[0];
                open.witnesses.len() >= MOST_CHECKS
                    || open.stores.iter().any(|&store| memory.clobbers(function, store, slot, address))
            }
            Op::Store(_) => open.stores.len() == MOST_WAITING_STORES,
            // A call that cannot fail is still not to be given a NaN, nor run twice.
            op => witness.is_none() && (op.has_effect() || matches!(op, Op::Runtime(..))),
        };
        if closes || open.witnesses.is_empty() && matches!(function[value].op, Op::Store(_)) {
            let start = position + usize::from(!matches!(function[value].op, Op::Load(_)));
            found.push(std::mem::replace(&mut open, Stretch { start, ..Stretch::default() }));
            continue;
        }
        open.witnesses.extend(witness);
        open.stores.extend(matches!(function[value].op, Op::Store(_)).then_some(value));
        if witness.is_some() || open.witnesses.last() == Some(&value) {
            open.end = position + 1;
        }
    }
    found.into_iter().chain([open]).filter(|stretch| stretch.witnesses.len() > 1).collect()
}

fn merge(function: &mut Function, block: Block, stretch: Stretch, unchecked: &mut Vec<Value>) {
    let code = function[block].instructions[stretch.start..stretch.end].to_vec();
    let decisive = decisive(function, &code, &stretch.witnesses);
    let checks: Vec<Value> = code.iter().copied().filter(|&value| function[value].op.is_check()).collect();
    let site = function[checks[checks.len() - 1]].site;
    let rest = function.split(block, stretch.end);
    let own = function[block].instructions.split_off(stretch.start);
    let (waiting, now): (Vec<Value>, Vec<Value>) = own.into_iter().partition(|value| stretch.stores.contains(value));
    function[block].instructions.extend(now);
    waiting.iter().for_each(|&store| function[store].block = Some(rest));
    function[rest].instructions.splice(..0, waiting);
    let cold = function.new_block(block);
    function[cold].heat = Heat::Cold;

    let mut again = Rerun { copies: FxHashMap::default(), code: &code };
    function.at(cold, site).emit(Op::Fence, Ty::Unit, &[]);
    for &check in &checks {
        again.copy(function, cold, check);
        function.remark(function[check].site, RemarkKind::CheckMerged);
    }
    for check in checks {
        if function[check].op == Op::Check { function.remove(check) } else { unchecked.push(check) }
    }

    let mut at = function.at(block, site);
    let probe = probe(&mut at, &decisive);
    let passed = at.emit(Op::IsNumber, Ty::Int, &[probe]);
    at.branch(passed, rest, cold);
}

/// Zero if all the values are finite, and a NaN if not. They are single values or vectors.
pub fn probe(at: &mut Cursor, values: &[Value]) -> Value {
    let ty = at.function[values[0]].ty;
    let zero = at.emit(Op::RealSubtract, ty, &[values[0], values[0]]);
    values[1..].iter().fold(zero, |zero, &value| at.emit(Op::RealMultiply, ty, &[zero, value]))
}

/// Copies a stretch so that the back end cannot tie the copy to the original, which would keep every
/// intermediate result alive.
struct Rerun<'a> {
    code: &'a [Value],
    copies: FxHashMap<Value, Value>,
}

impl Rerun<'_> {
    fn copy(&mut self, function: &mut Function, block: Block, value: Value) -> Value {
        if let Some(&copy) = self.copies.get(&value) {
            return copy;
        }
        let original = function[value].clone();
        let is_real_work = original.ty == Ty::Real
            || original.op.is_check()
            || matches!(original.op, Op::IsFinite | Op::CompareReal(_));
        let is_input = original.op == Op::ToReal || !self.code.contains(&value);
        let copy = match (is_real_work && original.block.is_some(), is_input) {
            (true, false) => {
                let arguments: Vec<Value> =
                    original.arguments.iter().map(|&argument| self.copy(function, block, argument)).collect();
                function.at(block, original.site).emit(original.op, original.ty, &arguments)
            }
            (true, true) if original.ty == Ty::Real => {
                function.at(block, original.site).emit(Op::Opaque, Ty::Real, &[value])
            }
            _ => value,
        };
        self.copies.insert(value, copy);
        copy
    }
}
