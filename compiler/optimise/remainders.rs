//! Finds `mod` without dividing: from the `div` beside it, or by a subtraction where an index wraps round.

use super::analysis::indices::indices;
use super::analysis::linear::Linear;
use crate::ir::flow::Flow;
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Comparison, Edge, Function, Heat, Op, Terminator, Ty, Value};
use rustc_hash::FxHashSet;

pub fn run(function: &mut Function) {
    let is_index = indices(function, &Flow::new(function));
    for block in function.usual_blocks() {
        derive_from_quotients(function, block);
        // From the end, so that no instruction moves twice.
        for position in (0..function[block].instructions.len()).rev() {
            let value = function[block].instructions[position];
            if quotient_op(function, value).is_some() && is_index[value] && is_neighbour(function, value) {
                subtract_instead(function, block, position);
            }
        }
    }
    function.sweep();
}

/// The `div` that goes with a `mod`. A constant divisor is left to the back end, which multiplies.
fn quotient_op(function: &Function, remainder: Value) -> Option<Op> {
    let op = match function[remainder].op {
        Op::Mod => Op::Div,
        Op::ModNatural => Op::DivNatural,
        _ => return None,
    };
    function.as_int(function[remainder].arguments[1]).is_none().then_some(op)
}

fn derive_from_quotients(function: &mut Function, block: Block) {
    let instructions = std::mem::take(&mut function[block].instructions);
    let divisions = instructions.iter().map(|&value| &function[value]).filter(|it| it.op.is_division());
    let divisions: FxHashSet<_> = divisions.map(|it| (it.op, it.arguments.clone())).collect();
    for value in instructions {
        let (operands, site) = (function[value].arguments.clone(), function[value].site);
        match quotient_op(function, value).filter(|&op| divisions.contains(&(op, operands.clone()))) {
            Some(division) => {
                let mut at = function.at(block, site);
                let quotient = at.emit(division, Ty::Int, &operands);
                let multiple = at.wide(Op::Multiply, quotient, operands[1]);
                let remainder = at.emit(Op::Subtract, Ty::Int, &[operands[0], multiple]);
                function.remark_on(value, RemarkKind::DivisionAvoided);
                function.replace(value, remainder);
            }
            None => function[block].instructions.push(value),
        }
    }
}

/// Whether the dividend looks like `i + 1` or `i + di + n`, which seldom reaches twice the divisor. It is only a guess.
fn is_neighbour(function: &Function, remainder: Value) -> bool {
    let &[dividend, divisor] = &function[remainder].arguments[..] else { return false };
    let sum = Linear::of(function, dividend);
    let is_plain = |&(atom, factor): &(Value, i64)| {
        factor.abs() == 1 && (atom == divisor || matches!(function[atom].op, Op::Parameter | Op::Load(_)))
    };
    (sum.terms.len() > 1 || sum.constant != 0) && sum.terms.iter().all(is_plain)
}

/// A cold block still divides if one subtraction is not enough.
fn subtract_instead(function: &mut Function, block: Block, position: usize) {
    let value = function[block].instructions[position];
    let (op, operands, site) = (function[value].op, function[value].arguments.clone(), function[value].site);
    let (dividend, divisor) = (operands[0], operands[1]);
    let (rest, cold) = (function.split(block, position + 1), function.new_block(block));
    let onward = |remainder| Edge { target: rest, arguments: vec![remainder] };

    function[cold].heat = Heat::Cold;
    let mut at = function.at(cold, site);
    let exact = at.emit(op, Ty::Int, &operands);
    at.end(Terminator::Jump(onward(exact)));

    let mut at = function.at(block, site);
    let is_below = at.compare(Comparison::Less, dividend, divisor);
    let reduced = at.wide(Op::Subtract, dividend, divisor);
    let guess = at.emit(Op::Select, Ty::Wide, &[is_below, dividend, reduced]);
    let range = [guess, at.int(0), at.add_constant(divisor, -1)];
    let is_right = at.emit(Op::InRange, Ty::Int, &range);
    at.end(Terminator::Branch(is_right, [onward(guess), Edge::to(cold)]));

    let remainder = function.add_parameter(rest, Ty::Int, None);
    function.remark_on(value, RemarkKind::DivisionAvoided);
    function.replace(value, remainder);
}
