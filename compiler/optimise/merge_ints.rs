//! Lets a bounds check stand for the overflow check just before it: an index inside its table fits in a цел.
//!
//! If the index is outside, a cold block makes both checks in their order.

use super::prove::is_overflow_test;
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Comparison, Function, Heat, Op, Ty, Value};

pub fn run(function: &mut Function) {
    for block in function.usual_blocks() {
        // From the end, so that no instruction moves twice.
        for position in (0..function[block].instructions.len()).rev() {
            merge(function, block, position);
        }
    }
}

fn merge(function: &mut Function, block: Block, position: usize) -> Option<()> {
    let instructions = &function[block].instructions;
    let later = instructions.get(position).copied().filter(|&value| function[value].op == Op::Check)?;
    let earlier_position = instructions[..position].iter().rposition(|&value| !function[value].op.is_speculable())?;
    let earlier = Some(instructions[earlier_position]).filter(|&value| function[value].op == Op::Check)?;
    let stricter = function[later].arguments[0];
    implies(function, stricter, function[earlier].arguments[0]).then_some(())?;

    function.remark_on(earlier, RemarkKind::CheckMerged);
    function.remark_on(later, RemarkKind::CheckMerged);
    let (rest, cold) = (function.split(block, position + 1), function.new_block(block));
    function[cold].heat = Heat::Cold;
    function[block].instructions.pop();
    function[block].instructions.remove(earlier_position);
    [earlier, later].into_iter().for_each(|check| function.place(check, cold));
    function.at(block, function[later].site).branch(stricter, rest, cold);
    Some(())
}

fn implies(function: &Function, stricter: Value, overflow: Value) -> bool {
    let (op, arguments) = (function[stricter].op, &function[stricter].arguments);
    let tests_the_same = is_overflow_test(function, overflow).is_some_and(|tested| arguments.first() == Some(&tested));
    let covers_its_sides = match function[overflow].op {
        side @ Op::Compare(Comparison::LessOrEqual | Comparison::GreaterOrEqual) => op == side || op == Op::InRange,
        _ => op == Op::InRange,
    };
    // The bounds of a table or a text always fit.
    let is_bound = |&bound: &Value| function[bound].ty == Ty::Int;
    tests_the_same && covers_its_sides && arguments[1..].iter().all(is_bound)
}
