//! Keeps in a register the element that one pass stores and the next loads, as `a[i - 1]` after `a[i] := …`.

use super::analysis::aliases::{Aliases, Memory, distance};
use super::analysis::induction::{Steps, address_on_pass};
use super::each_function;
use super::hoist::{may_guard, writers};
use crate::ir::flow::Flow;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::{Function, Heat, Module, Op, Slot, Ty, Value};

pub fn run(module: &mut Module) {
    let aliases = Aliases::new(module);
    each_function(module, |id, function| {
        let (flow, loops) = Loops::prepare(function);
        for innermost in loops.all.ids().filter(|&it| loops[it].is_innermost) {
            carry(function, &flow, &loops, innermost, aliases.of(id));
        }
        function.sweep();
    });
}

fn carry(function: &mut Function, flow: &Flow, loops: &Loops, id: LoopId, memory: Memory) -> Option<()> {
    let this = &loops[id];
    (function[this.header].heat == Heat::Normal).then_some(())?;
    let (writers, steps) = (writers(function, loops, id)?, Steps::of(function, loops, id));
    // The first pass's load moves before the loop, so nothing that makes it safe may come before it.
    let start: Vec<Value> =
        function[this.header].instructions.iter().copied().take_while(|&it| !may_guard(function, it)).collect();
    for (position, &load) in start.iter().enumerate() {
        let Op::Load(slot @ Slot::Element(_)) = function[load].op else { continue };
        let (address, ty) = (function[load].arguments[0], function[load].ty);
        let rivals: Vec<Value> = writers
            .iter()
            .copied()
            .filter(|&writer| match function[writer].op {
                Op::Store(stored) => {
                    stored == slot && memory.may_share(function, function[writer].arguments[0], address)
                }
                _ => memory.clobbers(function, writer, slot, address),
            })
            .collect();
        let (&[store], Some(stride)) = (&rivals[..], steps.stride(function, loops, id, address)) else { continue };
        let is_source = function[store].op == Op::Store(slot)
            && function[store].block.is_some_and(|block| flow.dominates(block, this.latch))
            && !start[..position].contains(&store)
            && distance(function, function[store].arguments[0], address) == Some(stride);
        if is_source && matches!(ty, Ty::Int | Ty::Real) {
            let initial = this.initial(function).to_vec();
            let mut at = function.at(this.preheader, function[load].site);
            let first = address_on_pass(&mut at, this.header, &initial, address);
            let first = at.emit(Op::Load(slot), ty, &[first]);
            let carried = function.add_parameter(this.header, ty, None);
            this.pass_argument(function, first, function[store].arguments[1]);
            function.replace(load, carried);
        }
    }
    Some(())
}
