//! Which values the addresses of loads are computed from.

use crate::ir::flow::Flow;
use crate::ir::{Arena, Function, Op, Value};

pub fn indices(function: &Function, flow: &Flow) -> Arena<Value, bool> {
    let mut is_index = function.values.table(false);
    let loads = function.instructions_of(&flow.order).filter(|&value| matches!(function[value].op, Op::Load(_)));
    let mut pending: Vec<Value> = loads.map(|load| function[load].arguments[0]).collect();
    while let Some(value) = pending.pop() {
        match (std::mem::replace(&mut is_index[value], true), function[value].op, function[value].block) {
            (false, Op::Parameter, Some(block)) => pending.extend(flow.sources(function, block, value)),
            (false, op, _) if op.is_pure() => pending.extend(&function[value].arguments),
            _ => {}
        }
    }
    is_index
}
