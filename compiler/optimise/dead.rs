//! Removes the instructions and block parameters that nothing needs.

use crate::ir::flow::Flow;
use crate::ir::{Function, Op, Value};

pub fn run(function: &mut Function, flow: &Flow) {
    let mut position = function.values.table(0);
    let mut pending: Vec<Value> = function.parameters().to_vec();
    for &block in &flow.order {
        function[block].parameters.iter().enumerate().for_each(|(index, &parameter)| position[parameter] = index);
        pending.extend(function[block].instructions.iter().filter(|&&value| function[value].op.has_effect()));
        pending.extend(function[block].terminator.operand());
    }
    let mut needed = function.values.table(false);
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut needed[value], true) {
            pending.extend(&function[value].arguments);
            if let (Op::Parameter, Some(block)) = (function[value].op, function[value].block) {
                pending.extend(flow.incoming(function, block).map(|(_, edge)| edge.arguments[position[value]]));
            }
        }
    }
    let made = flow.order.iter().flat_map(|&it| function[it].parameters.iter().chain(&function[it].instructions));
    let unneeded: Vec<Value> = made.copied().filter(|&value| !needed[value]).collect();
    unneeded.into_iter().for_each(|value| function.remove(value));
    function.sweep_values(&flow.order);
}
