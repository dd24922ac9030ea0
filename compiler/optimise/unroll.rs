//! Puts a loop that makes several passes at a time before a short counted loop, which then makes the last few.

use super::analysis::induction::Counter;
use super::budget::Budget;
use super::each_function;
use crate::ir::fragment::Fragment;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::{Edge, Function, Heat, Module, Op, Terminator, Value};

const COPIES: usize = 4;
/// In a longer body the loop's own test is lost among the rest.
const LARGEST_BODY: usize = 32;

pub fn run(module: &mut Module) {
    let growth = Budget::growth(module);
    each_function(module, |_, function| {
        let (mut budget, (_, loops)) = (growth.of(function), Loops::prepare(function));
        loops.all.ids().for_each(|id| _ = unroll(function, &loops, id, &mut budget));
    });
}

fn unroll(function: &mut Function, loops: &Loops, id: LoopId, budget: &mut Budget) -> Option<()> {
    let this = &loops[id];
    (this.blocks.len() == 1 && function[this.header].heat == Heat::Normal).then_some(())?;
    let is_quick = |value: Value| match function[value].op {
        Op::Load(_) | Op::Store(_) | Op::Record | Op::TextChar => true,
        op => op.is_speculable() || op.is_check(),
    };
    let counter = Counter::of(function, loops, id)?;
    let is_long = counter.passes(function).is_none_or(|passes| passes > 2 * COPIES as i64);
    let is_small = this.size(function) <= LARGEST_BODY && function.instructions_of(&this.blocks).all(is_quick);
    (is_long && is_small && counter.step.as_constant().is_some() && budget.spend(COPIES * this.size(function)))
        .then_some(())?;

    let (site, initial, next) =
        (function[this.latch].site, this.initial(function).to_vec(), this.next(function).to_vec());
    let enters = counter.has_more_than(&mut function.at(this.preheader, site), counter.initial, COPIES as i64)?;
    let body = Fragment::of(function, &this.blocks);
    let copies: Vec<_> = (0..COPIES).map(|_| body.paste(function, |_, value| value)).collect();
    let top = copies[0].blocks[&this.header];
    let choose = |condition, arguments: Vec<Value>| {
        Terminator::Branch(
            condition,
            [Edge { target: top, arguments: arguments.clone() }, Edge { target: this.header, arguments }],
        )
    };
    function[this.preheader].terminator = choose(enters, initial);
    for (number, copy) in copies.iter().enumerate() {
        let arguments: Vec<Value> = next.iter().map(|value| *copy.values.get(value).unwrap_or(value)).collect();
        let mut at = function.at(copy.blocks[&this.header], site);
        let terminator = match copies.get(number + 1) {
            Some(following) => Terminator::Jump(Edge { target: following.blocks[&this.header], arguments }),
            None => choose(counter.has_more_than(&mut at, arguments[counter.position], COPIES as i64)?, arguments),
        };
        at.end(terminator);
    }
    function.remark(site, RemarkKind::Unrolled);
    function[this.header].heat = Heat::Remainder;
    Some(())
}
