//! Cuts a very long function into a chain of parts, each of which ends by calling the next.
//!
//! The register allocator's time and memory grow faster than a function does, and parts compile in parallel.

use super::fragment::Fragment;
use super::loops::depths;
use super::{Block, Edge, Function, FunctionId, Id, Module, Op, SiteId, Terminator, Ty, Value};
use crate::runtime::abi::metadata::Site;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Instructions in one part. A loop is never cut.
const PART: usize = 2000;
/// A last block so small is copied into every part that leads to it.
const SMALL_ENDING: usize = 200;

pub fn split_long_functions(module: &Module) -> Cow<'_, Module> {
    let mut result = Cow::Borrowed(module);
    for (id, function) in module.functions.iter().filter(|(_, it)| it.instructions().len() > 2 * PART) {
        split(result.to_mut(), id, function.clone());
    }
    result
}

fn split(module: &mut Module, id: FunctionId, mut function: Function) {
    // A failure report leaves out calls from line 0.
    let site = module.sites.intern(Site { line: 0, ..module.sites[function.site].clone() });
    let starts = cut(&mut function);
    // From the end, so that each part is already a call by the time the one before it is taken.
    for &start in starts.iter().rev() {
        let (part, arguments) = extract(&function, start);
        let callee = FunctionId::new(module.functions.len());
        module.functions.push(part);
        call_instead(&mut function, start, site, callee, &arguments);
    }
    function.sweep();
    module.functions[id] = function;
}

/// Starts a new block about every [`PART`] instructions, where all that goes on passes through it.
fn cut(function: &mut Function) -> Vec<Block> {
    let (order, depths) = (function.reverse_postorder(), depths(function));
    let is_small_ending = |function: &Function, block: Block| {
        function[block].terminator.edges().is_empty() && function[block].instructions.len() <= SMALL_ENDING
    };
    let mut position = function.blocks.table(0);
    order.iter().enumerate().for_each(|(index, &block)| position[block] = index);
    let (mut starts, mut size, mut farthest) = (Vec::new(), 0, 0);
    for (index, &block) in order.iter().enumerate() {
        let may_cut = farthest <= index && depths[block] == 0 && !is_small_ending(function, block);
        let targets = function[block].terminator.edges().iter().filter(|edge| !is_small_ending(function, edge.target));
        farthest = targets.map(|edge| position[edge.target]).fold(farthest, usize::max);

        let length = function[block].instructions.len();
        let places: Vec<usize> = (PART.saturating_sub(size)..=length).step_by(PART).filter(|_| may_cut).collect();
        size = places.last().map_or(size + length, |last| length - last);
        let first = starts.len();
        for place in places.into_iter().rev() {
            let rest = function.split(block, place);
            function[block].terminator = Terminator::Jump(Edge::to(rest));
            starts.insert(first, rest);
        }
    }
    starts
}

/// All that follows `start` as a function, and the values that it takes.
fn extract(function: &Function, start: Block) -> (Function, Vec<Value>) {
    let (mut blocks, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    for next in 0.. {
        let Some(&block) = blocks.get(next) else { break };
        blocks.extend(function[block].terminator.edges().iter().map(|edge| edge.target).filter(|&it| seen.insert(it)));
    }

    let mut part = Function::new(function.name.clone(), function.site);
    (part.result, part.recursive) = (function.result, function.recursive);
    let (mut arguments, mut parameters) = (Vec::new(), FxHashMap::default());
    let pasted = Fragment::of(function, &blocks).paste(&mut part, |part, value| match function[value].op {
        op if op.is_constant() && !matches!(op, Op::Cell(_)) => part.constant(op, function[value].ty),
        _ => *parameters.entry(value).or_insert_with(|| {
            arguments.push(value);
            part.add_parameter(Function::ENTRY, function[value].ty, function[value].name)
        }),
    });
    part[Function::ENTRY].terminator = Terminator::Jump(Edge::to(pasted.blocks[&start]));
    (part, arguments)
}

fn call_instead(function: &mut Function, block: Block, site: SiteId, callee: FunctionId, arguments: &[Value]) {
    let result = function.result;
    function[block].instructions.clear();
    let mut at = function.at(block, site);
    let returned = at.emit(Op::Call(callee), result.unwrap_or(Ty::Unit), arguments);
    at.end(Terminator::Return(result.and(Some(returned))));
}
