//! Turns a short `если` that only chooses between integers into a conditional move, which is never mispredicted.

use crate::ir::flow::Flow;
use crate::ir::remark::RemarkKind;
use crate::ir::{Block, Edge, Function, Op, Terminator, Ty, Value};

/// Instructions in both arms, and the choices after them.
const MOST_WORK: usize = 6;

pub fn run(function: &mut Function) {
    let flow = Flow::new(function);
    for &block in flow.order.iter().rev() {
        convert(function, &flow, block);
    }
    function.sweep();
}

fn convert(function: &mut Function, flow: &Flow, block: Block) -> Option<()> {
    let Terminator::Branch(condition, edges) = function[block].terminator.clone() else { return None };
    let [(yes_work, yes), (no_work, no)] = edges.map(|edge| arm(function, flow, edge));
    let pairs: Vec<(Value, Value)> = yes.arguments.into_iter().zip(no.arguments).collect();
    let choices: Vec<_> = pairs.iter().filter(|(a, b)| a != b).collect();
    let is_cheap = yes_work.len() + no_work.len() + choices.len() <= MOST_WORK;
    (yes.target == no.target && is_cheap && choices.iter().all(|&&(a, _)| function[a].ty.is_integer())).then_some(())?;

    let site = function[block].site;
    yes_work.into_iter().chain(no_work).for_each(|value| function.place(value, block));
    let mut at = function.at(block, site);
    let arguments = pairs
        .into_iter()
        .map(|(a, b)| if a == b { a } else { at.emit(Op::Select, Ty::Wide, &[condition, a, b]) })
        .collect();
    at.end(Terminator::Jump(Edge { target: yes.target, arguments }));
    function.remark_in(block, site, RemarkKind::BranchRemoved);
    Some(())
}

/// The work on one side of a branch, if it may run either way, and the edge after it.
fn arm(function: &Function, flow: &Flow, edge: Edge) -> (Vec<Value>, Edge) {
    let data = &function[edge.target];
    let is_light = |&value: &Value| function[value].op.is_speculable() && function[value].ty.is_integer();
    match &data.terminator {
        Terminator::Jump(onward)
            if flow.predecessors[edge.target].len() == 1
                && data.parameters.is_empty()
                && data.instructions.iter().all(is_light) =>
        {
            (data.instructions.clone(), onward.clone())
        }
        _ => (Vec::new(), edge),
    }
}
