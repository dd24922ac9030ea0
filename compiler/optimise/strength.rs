//! Replaces `counter * stride`, as in a walk down a column, by a variable that grows by the stride.

use super::analysis::induction::Steps;
use super::analysis::linear::Linear;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::RemarkKind;
use crate::ir::{Function, Heat, Op, Ty, Value};

/// Each takes a register.
const MOST_NEW_VARIABLES: usize = 2;

pub fn run(function: &mut Function) {
    let (flow, loops) = Loops::prepare(function);
    for (id, this) in loops.all.iter().filter(|(_, this)| this.is_innermost) {
        if function[this.header].heat != Heat::Normal {
            continue;
        }
        let steps = Steps::of(function, &loops, id);
        let every_pass: Vec<_> =
            this.blocks.iter().copied().filter(|&block| flow.dominates(block, this.latch)).collect();
        let products: Vec<Value> =
            function.instructions_of(&every_pass).filter(|&it| function[it].op == Op::Multiply).collect();
        products
            .into_iter()
            .filter_map(|product| reduce(function, &loops, id, &steps, product))
            .take(MOST_NEW_VARIABLES)
            .count();
    }
    function.sweep();
}

/// Both forms wrap alike, so the values are equal even where they are not used.
fn reduce(function: &mut Function, loops: &Loops, id: LoopId, steps: &Steps, product: Value) -> Option<()> {
    let (this, &[index, stride]) = (&loops[id], &function[product].arguments[..]) else { return None };
    (function[stride].block.is_some() && loops.is_invariant(function, id, stride)).then_some(())?;
    let sum = Linear::of(function, index);
    let [(variable, 1)] = sum.terms[..] else { return None };
    let &(_, position, step) = steps.0.iter().find(|entry| entry.0 == variable)?;

    let (site, first) = (function[product].site, this.initial(function)[position]);
    let mut at = function.at(this.preheader, site);
    let (first, step) = (at.add_constant(first, sum.constant), at.int(step));
    let (first, step) = (at.wide(Op::Multiply, first, stride), at.wide(Op::Multiply, stride, step));
    let running = function.add_parameter(this.header, Ty::Wide, None);
    let next = function.at(this.latch, site).wide(Op::Add, running, step);
    this.pass_argument(function, first, next);
    function.remark_on(product, RemarkKind::StrengthReduced);
    function.replace(product, running);
    Some(())
}
