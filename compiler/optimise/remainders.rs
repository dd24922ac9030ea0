//! Derives `mod(a, b)` from `div(a, b)` where a block needs both, which saves a division.

use crate::ir::{Function, Op, Ty};
use rustc_hash::FxHashSet;

pub fn run(function: &mut Function) {
    for block in function.usual_blocks() {
        let instructions = std::mem::take(&mut function[block].instructions);
        let divisions = instructions.iter().map(|&value| &function[value]).filter(|it| it.op.is_division());
        let divisions: FxHashSet<_> = divisions.map(|it| (it.op, it.arguments.clone())).collect();
        for value in instructions {
            let (operands, site) = (function[value].arguments.clone(), function[value].site);
            let division = match function[value].op {
                Op::Mod => Some(Op::Div),
                Op::ModNatural => Some(Op::DivNatural),
                _ => None,
            };
            // The back end shares the work for a constant divisor.
            match division
                .filter(|&it| function.as_int(operands[1]).is_none() && divisions.contains(&(it, operands.clone())))
            {
                Some(division) => {
                    let mut at = function.at(block, site);
                    let quotient = at.emit(division, Ty::Int, &operands);
                    let multiple = at.wide(Op::Multiply, quotient, operands[1]);
                    let remainder = at.emit(Op::Subtract, Ty::Int, &[operands[0], multiple]);
                    function.replace(value, remainder);
                }
                None => function[block].instructions.push(value),
            }
        }
    }
    function.sweep();
}
