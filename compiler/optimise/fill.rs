//! Turns a loop that only stores one value into neighbouring elements into a call that fills memory.

use super::analysis::induction::{Counter, Steps, address_on_pass};
use super::analysis::linear::Linear;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::{Function, Heat, Op, Slot, Ty, Value};

/// A loop known to be shorter is left as it is.
const FEWEST_PASSES: i64 = 16;

pub fn run(function: &mut Function) {
    let (_, loops) = Loops::prepare(function);
    loops.all.ids().for_each(|id| _ = fill(function, &loops, id));
}

/// The loop itself still makes the last pass, and so leaves its variables as it always did.
fn fill(function: &mut Function, loops: &Loops, id: LoopId) -> Option<()> {
    let this = &loops[id];
    (this.blocks.len() == 1 && function[this.header].heat == Heat::Normal).then_some(())?;
    let effects: Vec<Value> =
        function.instructions_of(&this.blocks).filter(|&it| !function[it].op.is_speculable()).collect();
    let [store] = effects[..] else { return None };
    let (Op::Store(Slot::Element(element)), &[address, value]) = (function[store].op, &function[store].arguments[..])
    else {
        return None;
    };
    let (counter, steps) = (Counter::of(function, loops, id)?, Steps::of(function, loops, id));
    let stride = steps.stride(function, loops, id, address).filter(|stride| stride.abs() == 1)?;
    let is_simple = counter.moves_by_one() && steps.0.len() == function[this.header].parameters.len();
    let is_long = counter.passes(function).is_none_or(|passes| passes >= FEWEST_PASSES);
    (is_simple && is_long && !element.is_boxed() && loops.is_invariant(function, id, value)).then_some(())?;

    let span = Linear::default().plus(&counter.limit.plus(&Linear::atom(counter.initial), -1)?, counter.direction)?;
    let first = this.initial(function).to_vec();
    let mut at = function.at(this.preheader, function[store].site);
    let (span, zero) = (span.emit(&mut at), at.int(0));
    let count = at.wide(Op::Max, span, zero);
    let advance = |&(_, position, step): &(Value, usize, i64)| {
        let step = at.int(step);
        let travelled = at.wide(Op::Multiply, count, step);
        at.wide(Op::Add, first[position], travelled)
    };
    let last: Vec<Value> = steps.0.iter().map(advance).collect();
    let lowest = address_on_pass(&mut at, this.header, if stride > 0 { &first } else { &last }, address);
    let past_last = at.int(stride < 0);
    let lowest = at.emit(Op::Element(element), Ty::Address, &[lowest, past_last]);
    at.emit(Op::Fill(element), Ty::Unit, &[lowest, count, value]);
    function[this.preheader].terminator.edges_mut()[0].arguments = last;
    function.remark(function[this.latch].site, RemarkKind::Filled);
    function[this.header].heat = Heat::Remainder;
    Some(())
}
