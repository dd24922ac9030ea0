//! Regroups each element's address by how often its parts change, so that the fixed parts can leave the loop and the
//! rest fits the processor's `base + index * size + constant`.

use super::analysis::aliases::{base, offset_down_to};
use crate::ir::loops::Loops;
use crate::ir::{Arena, Block, Function, Op, Slot, Ty, Value};

pub fn run(function: &mut Function) {
    let (flow, loops) = Loops::prepare(function);
    let mut checked = function.values.table(false);
    for check in function.instructions_of(&flow.order).filter(|&value| function[value].op == Op::Check) {
        function[function[check].arguments[0]].arguments.first().into_iter().for_each(|&tested| checked[tested] = true);
    }
    for &block in flow.order.iter().filter(|&&block| loops.of(block).is_some()) {
        for value in std::mem::take(&mut function[block].instructions) {
            if let Op::Load(Slot::Element(_)) | Op::Store(Slot::Element(_)) = function[value].op {
                let address = function[value].arguments[0];
                function[value].arguments[0] = regroup(function, &loops, &checked, block, address).unwrap_or(address);
            }
            function[block].instructions.push(value);
        }
    }
}

fn regroup(
    function: &mut Function,
    loops: &Loops,
    checked: &Arena<Value, bool>,
    block: Block,
    address: Value,
) -> Option<Value> {
    let op @ Op::Element(_) = function[address].op else { return None };
    // A sum that is checked is in a register anyway, and its operands may be dead by now.
    let sum = offset_down_to(function, address, &|value| checked[value])?;
    let depth = |atom: Value| {
        loops.around(block).find(|&id| !loops.is_invariant(function, id, atom)).map_or(0, |id| loops[id].depth)
    };
    let mut depths: Vec<usize> = sum.atoms().map(depth).collect();
    depths.sort_unstable();
    depths.dedup();
    let parts: Vec<_> = depths.into_iter().map(|level| sum.filtered(|atom| depth(atom) == level)).collect();

    let mut regrouped = base(function, address);
    let mut at = function.at(block, function[address].site);
    for part in parts {
        let part = part.emit(&mut at);
        regrouped = at.emit(op, Ty::Address, &[regrouped, part]);
    }
    let constant = at.int(sum.constant);
    Some(at.emit(op, Ty::Address, &[regrouped, constant]))
}
