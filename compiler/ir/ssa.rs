//! Turns variables into SSA values, and back for the passes that copy code.

use super::flow::{Flow, Step};
use super::{Arena, Block, Function, Op, Ty, Value, Variable};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Replaces every `Get` and `Set` by block parameters, after Cytron and others. A variable starts as zero.
pub fn construct(function: &mut Function) {
    if function.variables.len() == 0 {
        return;
    }
    let flow = Flow::new(function);
    let merged = place_parameters(function, &flow);
    rename(function, &flow, &merged);
    function.variables = Arena::default();
    function.sweep();
}

type Merged = Arena<Block, Vec<(Variable, Value)>>;

fn place_parameters(function: &mut Function, flow: &Flow) -> Merged {
    let (mut set_in, mut read_in) = (function.variables.table(Vec::new()), function.variables.table(Vec::new()));
    for &block in &flow.order {
        for &value in &function[block].instructions {
            match function[value].op {
                Op::Set(variable) if set_in[variable].last() != Some(&block) => set_in[variable].push(block),
                Op::Get(variable) if set_in[variable].last() != Some(&block) => read_in[variable].push(block),
                _ => {}
            }
        }
    }

    let frontiers = dominance_frontiers(function, flow);
    let mut merged: Merged = function.blocks.table(Vec::new());
    for variable in function.variables.ids().filter(|&variable| !read_in[variable].is_empty()) {
        let mut pending = std::mem::take(&mut set_in[variable]);
        // A loop's counter is set before all its reads, so what it held in an earlier run of the loop is of no use.
        let first = pending.first().copied();
        let start = first.filter(|&first| read_in[variable].iter().all(|&it| it != first && flow.dominates(first, it)));
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                let is_useful = start.is_none_or(|start| start != join && flow.dominates(start, join));
                if is_useful && merged[join].last().is_none_or(|&(last, _)| last != variable) {
                    let (ty, name) = function.variables[variable];
                    merged[join].push((variable, function.add_parameter(join, ty, name)));
                    pending.push(join);
                }
            }
        }
    }
    merged
}

fn dominance_frontiers(function: &Function, flow: &Flow) -> Arena<Block, SmallVec<[Block; 2]>> {
    let mut frontiers = function.blocks.table(SmallVec::new());
    for &join in &flow.order {
        for &predecessor in &flow.predecessors[join] {
            let mut runner = predecessor;
            while runner != flow.dominator[join] && frontiers[runner].last() != Some(&join) {
                frontiers[runner].push(join);
                runner = flow.dominator[runner];
            }
        }
    }
    frontiers
}

fn rename(function: &mut Function, flow: &Flow, merged: &Merged) {
    let mut current: Arena<Variable, Value> =
        function.variables.ids().map(|variable| function.zero(function.variables[variable].0)).collect();
    let (mut undo, mut marks) = (Vec::new(), Vec::new());
    for &step in &flow.walk {
        let Step::Enter(block) = step else {
            let mark = marks.pop().unwrap_or_default();
            undo.drain(mark..).rev().for_each(|(variable, value)| current[variable] = value);
            continue;
        };
        marks.push(undo.len());
        for &(variable, parameter) in &merged[block] {
            undo.push((variable, std::mem::replace(&mut current[variable], parameter)));
        }
        for position in 0..function[block].instructions.len() {
            let value = function[block].instructions[position];
            match function[value].op {
                Op::Get(variable) => function.replace(value, current[variable]),
                Op::Set(variable) => {
                    let stored = function.resolve(function[value].arguments[0]);
                    function[stored].name = function[stored].name.or(function.variables[variable].1);
                    undo.push((variable, std::mem::replace(&mut current[variable], stored)));
                    function.remove(value);
                }
                _ => {}
            }
        }
        for edge in function[block].terminator.edges_mut() {
            edge.arguments.extend(merged[edge.target].iter().map(|&(variable, _)| current[variable]));
        }
    }
}

/// Passes each value that is made in a region and used outside it through a variable. Regions may then be copied
/// or bypassed freely, until [`construct`] restores the form.
pub fn demote_escaping<Region: PartialEq>(function: &mut Function, region: impl Fn(Block) -> Option<Region>) {
    let order = function.reverse_postorder();
    let mut variables = FxHashMap::default();
    for &block in &order {
        let is_foreign = |function: &Function, value: Value| {
            function[value].block.and_then(&region).is_some_and(|home| Some(home) != region(block))
        };
        let mut fetch = |function: &mut Function, value: Value| {
            if !is_foreign(function, value) {
                return value;
            }
            let (ty, name, site) = (function[value].ty, function[value].name, function[block].site);
            let variable = *variables.entry(value).or_insert_with(|| function.variables.push((ty, name)));
            function.at(block, site).emit(Op::Get(variable), ty, &[])
        };
        // A comparison is made again, since only one beside its branch is free.
        let mut read =
            |function: &mut Function, value: Value| match (function[value].op, &function[value].arguments[..]) {
                (Op::Compare(comparison), &[left, right]) if is_foreign(function, value) => {
                    let (left, right) = (fetch(function, left), fetch(function, right));
                    function.at(block, function[value].site).compare(comparison, left, right)
                }
                _ => fetch(function, value),
            };
        for value in std::mem::take(&mut function[block].instructions) {
            for position in 0..function[value].arguments.len() {
                function[value].arguments[position] = read(function, function[value].arguments[position]);
            }
            function[block].instructions.push(value);
        }
        function.map_terminator(block, read);
    }
    for &block in order.iter().filter(|&&block| region(block).is_some()) {
        for value in [&function[block].parameters[..], &function[block].instructions].concat() {
            if let Some(&variable) = variables.get(&value) {
                function.at(block, function[value].site).emit(Op::Set(variable), Ty::Unit, &[value]);
            }
        }
    }
}
