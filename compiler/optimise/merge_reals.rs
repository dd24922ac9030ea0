//! Makes one test for a whole stretch of вещ checks.
//!
//! If it fails, a cold block computes the stretch again with every check in its place, and so stops at the right
//! one. Nothing in a stretch writes memory, so the second run sees what the first did.

use super::analysis::finite::{decisive, witness};
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Cursor, Function, Heat, Op, Ty, Value};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// What a stretch starts from stays in registers until its end.
const MOST_CHECKS: usize = 32;

pub fn run(function: &mut Function) {
    let blocks = function
        .reverse_postorder()
        .into_iter()
        .filter(|&block| matches!(function[block].heat, Heat::Normal | Heat::Remainder));
    let mut unchecked = Vec::new();
    for block in blocks.collect::<Vec<_>>() {
        // From the end, so that no instruction moves twice.
        for stretch in stretches(function, block).into_iter().rev() {
            merge(function, block, stretch, &mut unchecked);
        }
    }
    for check in unchecked {
        function.replace(check, function[check].arguments[0]);
    }
    function.sweep();
}

struct Stretch {
    positions: Range<usize>,
    witnesses: Vec<Value>,
}

fn stretches(function: &Function, block: Block) -> Vec<Stretch> {
    let instructions = &function[block].instructions;
    let mut found = vec![Stretch { positions: 0..0, witnesses: Vec::new() }];
    for (position, &value) in instructions.iter().enumerate() {
        let Some(open) = found.last_mut() else { break };
        let witness = witness(function, value, &instructions[position + 1..]);
        open.witnesses.extend(witness);
        // A call that cannot fail is still not to be given a NaN, nor run twice.
        let is_barrier =
            witness.is_none() && (function[value].op.has_effect() || matches!(function[value].op, Op::Runtime(..)));
        open.positions.end = position + usize::from(!is_barrier);
        // The witness of a check that compares comes after it, and must be in the same stretch.
        let compares = || matches!(function[function[value].arguments[0]].op, Op::CompareReal(_));
        let is_full = open.witnesses.len() >= MOST_CHECKS && witness.is_some() && !compares();
        if is_barrier || is_full {
            found.push(Stretch { positions: position + 1..position + 1, witnesses: Vec::new() });
        }
    }
    found
}

fn merge(function: &mut Function, block: Block, stretch: Stretch, unchecked: &mut Vec<Value>) {
    if stretch.witnesses.len() < 2 {
        return;
    }
    let code = function[block].instructions[stretch.positions.clone()].to_vec();
    let decisive = decisive(function, &code, &stretch.witnesses);
    let checks: Vec<Value> = code.iter().copied().filter(|&value| function[value].op.is_check()).collect();
    let site = function[checks[checks.len() - 1]].site;
    let rest = function.split(block, stretch.positions.end);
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
