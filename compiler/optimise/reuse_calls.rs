//! Within a function that changes nothing, makes each distinct call once.
//!
//! After a recursion is inlined into itself, its branches often ask for the same thing: `f(n - 1)` and `f(n - 2)`
//! both need `f(n - 3)`. The depth is an argument too, so a reused call would also have failed alike.

use super::analysis::calls::Calls;
use super::analysis::linear::Linear;
use super::each_function;
use crate::ir::remark::RemarkKind;
use crate::ir::{Effects, Function, FunctionId, Module, Op, Ty, Value, ssa};
use rustc_hash::FxHashMap;

pub fn run(module: &mut Module) {
    let changes = |function: &Function| {
        function.instructions().into_iter().any(|value| match function[value].op {
            Op::Call(_) | Op::Check | Op::CheckElement(_) | Op::Retain | Op::Release => false,
            Op::Runtime(_, Effects::MayFail) => {
                function[value].arguments.iter().any(|&it| function[it].ty == Ty::Address)
            }
            op => op.has_effect(),
        })
    };
    let mut changes = module.functions.items().iter().map(changes).collect();
    Calls::new(module).transitive(&mut changes, |all: &mut bool, one| *all |= one);
    each_function(module, |id, function| _ = (!changes[id]).then(|| reuse(function)));
}

/// A call whose arguments stay the same throughout one run of the function.
fn key(function: &Function, call: Value) -> Option<(FunctionId, Vec<Linear>)> {
    let (Op::Call(callee), Ty::Int | Ty::Real) = (function[call].op, function[call].ty) else { return None };
    let arguments: Vec<Linear> =
        function[call].arguments.iter().map(|&argument| Linear::of(function, argument)).collect();
    let is_fixed = |atom: Value| function[atom].block.is_none_or(|block| block == Function::ENTRY);
    arguments.iter().flat_map(Linear::atoms).all(is_fixed).then_some(())?;
    Some((callee, arguments))
}

fn reuse(function: &mut Function) {
    let mut firsts = FxHashMap::default();
    let mut memos = FxHashMap::default();
    for call in function.instructions() {
        let Some(key) = key(function, call) else { continue };
        let first = *firsts.entry(key).or_insert(call);
        if first != call {
            let ty = function[call].ty;
            let (result, is_known, _) = *memos.entry(first).or_insert_with(|| {
                (function.variables.push((ty, None)), function.variables.push((Ty::Int, None)), false)
            });
            memos.insert(call, (result, is_known, true));
        }
    }
    for block in function.reverse_postorder() {
        for position in (0..function[block].instructions.len()).rev() {
            let call = function[block].instructions[position];
            let Some(&(result, is_known, may_repeat)) = memos.get(&call) else { continue };
            let original = function[call].clone();
            let (after, calling) = (function.split(block, position), function.new_block(block));
            let mut at = function.at(block, original.site);
            let known = if may_repeat { at.emit(Op::Get(is_known), Ty::Int, &[]) } else { at.int(0) };
            at.branch(known, after, calling);
            at.block = calling;
            let (returned, yes) = (at.emit(original.op, original.ty, &original.arguments), at.int(1));
            at.emit(Op::Set(result), Ty::Unit, &[returned]);
            at.emit(Op::Set(is_known), Ty::Unit, &[yes]);
            at.jump(after);
            function[call].op = Op::Get(result);
            function[call].arguments.clear();
            may_repeat.then(|| function.remark_on(call, RemarkKind::CallReused));
        }
    }
    ssa::construct(function);
}
