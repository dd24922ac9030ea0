//! Turns a short `если` that only chooses between integers into a conditional move, which is never mispredicted.

use super::analysis::indices::indices;
use super::prove::is_overflow_test;
use crate::ir::flow::Flow;
use crate::ir::remark::RemarkKind;
use crate::ir::{Arena, Block, Edge, Function, Heat, Op, Terminator, Ty, Value};

/// Instructions in both arms, and the choices after them.
const MOST_WORK: usize = 8;

/// Converts the branches whose arms have no checks.
pub fn run(function: &mut Function) {
    convert_all(function, 0);
}

/// Also converts arms that check for overflow: the tests run whichever way the branch goes, and if one fails the
/// branch is taken after all. This leaves a loop with a second path, so it comes after the passes on loops.
pub fn run_with_checks(function: &mut Function) {
    convert_all(function, 2);
}

fn convert_all(function: &mut Function, most_checks: usize) {
    let flow = Flow::new(function);
    let is_index = indices(function, &flow);
    for &block in flow.order.iter().rev() {
        convert(function, &flow, &is_index, block, most_checks);
    }
    function.sweep();
}

fn convert(
    function: &mut Function,
    flow: &Flow,
    is_index: &Arena<Value, bool>,
    block: Block,
    most_checks: usize,
) -> Option<()> {
    let Terminator::Branch(condition, edges) = function[block].terminator.clone() else { return None };
    let [(yes_arm, yes), (no_arm, no)] = edges.clone().map(|edge| arm(function, flow, edge));
    let arms: Vec<Block> = yes_arm.into_iter().chain(no_arm).collect();
    let (checks, work): (Vec<Value>, Vec<Value>) =
        function.instructions_of(&arms).partition(|&it| function[it].op == Op::Check);
    let pairs: Vec<(Value, Value)> = yes.arguments.into_iter().zip(no.arguments).collect();
    let chosen: Vec<Value> =
        pairs.iter().zip(&function[yes.target].parameters).filter(|((a, b), _)| a != b).map(|(_, &it)| it).collect();
    let is_cheap = work.len() + chosen.len() <= MOST_WORK && checks.len() <= most_checks;
    // A predicted branch lets a load start early, and a conditional move would make it wait for its index.
    let is_free = |&parameter: &Value| function[parameter].ty.is_integer() && !is_index[parameter];
    (yes.target == no.target && is_cheap && chosen.iter().all(is_free) && function[block].heat == Heat::Normal)
        .then_some(())?;

    let site = function[block].site;
    for value in work {
        // That the dividend is natural may have been known only inside the arm.
        function[value].op = match function[value].op {
            Op::DivNatural => Op::Div,
            Op::ModNatural => Op::Mod,
            op => op,
        };
        function.place(value, block);
    }
    let original = function.new_block(block);
    function[original].terminator = Terminator::Branch(condition, edges);
    for rare in arms.into_iter().chain([original]) {
        function[rare].instructions.retain(|value| checks.contains(value));
        function[rare].heat = Heat::Cold;
    }
    let mut at = function.at(block, site);
    for check in checks {
        let passed = at.function.new_block(block);
        at.function.remark(at.function[check].site, RemarkKind::CheckMerged);
        at.branch(at.function[check].arguments[0], passed, original);
        at.block = passed;
    }
    let choose = |(a, b)| if a == b { a } else { at.emit(Op::Select, Ty::Wide, &[condition, a, b]) };
    let arguments = pairs.into_iter().map(choose).collect();
    at.end(Terminator::Jump(Edge { target: yes.target, arguments }));
    function.remark(site, RemarkKind::BranchRemoved);
    Some(())
}

/// The block on one side of a branch, if its work may run either way, and the edge after it.
fn arm(function: &Function, flow: &Flow, edge: Edge) -> (Option<Block>, Edge) {
    let data = &function[edge.target];
    let is_light = |&value: &Value| match (function[value].op, &function[value].arguments[..]) {
        (Op::Check, &[condition, ..]) => is_overflow_test(function, condition).is_some(),
        (op, &[dividend, divisor]) if op.is_division() => {
            function[dividend].ty == Ty::Int
                && function.as_int(divisor).is_some_and(|it| it > 0 && it.count_ones() == 1)
        }
        (op, _) => op.is_speculable() && function[value].ty.is_integer(),
    };
    let is_own = flow.predecessors[edge.target].len() == 1 && data.parameters.is_empty();
    match &data.terminator {
        Terminator::Jump(onward) if is_own && data.instructions.iter().all(is_light) => {
            (Some(edge.target), onward.clone())
        }
        _ => (None, edge),
    }
}
