//! Puts an algorithm's body in the place of its call: small ones, those called once, and recursion into itself.

use super::analysis::calls::Calls;
use super::budget::Budget;
use super::simplify;
use crate::ir::fragment::Fragment;
use crate::ir::loops::depths;
use crate::ir::remark::{Obstacle, RemarkKind};
use crate::ir::{Arena, Block, CellId, Edge, Function, FunctionId, Module, Op, SiteId, Sites, Terminator, Value};
use crate::runtime::abi::metadata::Site;
use rustc_hash::FxHashMap;

/// A body no larger than the call itself.
const TINY: usize = 12;
const SMALL: usize = 60;
const SMALL_IN_LOOP: usize = 250;
/// Past this size a function takes only tiny bodies, since Cranelift's time grows faster than a function does.
const LARGEST_CALLER: usize = 1500;
/// Each level copies the levels below it, and lengthens the chain of calls in all their sites.
const DEEPEST_NEST: usize = 8;
/// A recursive function takes in copies of itself while it stays under this size.
const LARGEST_UNROLLED: usize = 360;
const MOST_UNROLLINGS: usize = 3;

pub fn run(module: &mut Module) {
    let calls = Calls::new(module);
    let mut call_counts = module.functions.table(0);
    calls.callees.items().iter().flatten().for_each(|&callee| call_counts[callee] += 1);
    let mut sizes: Arena<FunctionId, usize> = module.functions.items().iter().map(size).collect();
    let (growth, mut nests) = (Budget::growth(module), module.functions.table(0));

    for &caller in calls.circles.iter().flatten() {
        let mut function = module.functions[caller].clone();
        let (depths, mut budget, mut total) = (depths(&function), growth.of(&function), sizes[caller]);
        let mut candidates = calls_in(&function);
        // The hottest first, as the budget may run out.
        candidates.sort_by_key(|&(call, _)| std::cmp::Reverse(function[call].block.map(|block| depths[block])));
        let mut chosen = Vec::new();
        for (call, callee) in candidates {
            let in_loop = function.recursive || function[call].block.is_some_and(|block| depths[block] > 0);
            let is_small = sizes[callee] <= if in_loop { SMALL_IN_LOOP } else { SMALL };
            let fits = total + sizes[callee] <= LARGEST_CALLER;
            let verdict = match () {
                // The main algorithm stays a function of its own.
                () if module.sites[function[call].site].line == 0 || callee == caller => continue,
                () if module.functions[callee].recursive => Err(Obstacle::Recursive),
                () if nests[callee] == DEEPEST_NEST => Err(Obstacle::TooLarge),
                () if sizes[callee] <= TINY
                    || fits && (call_counts[callee] == 1 || is_small && budget.spend(sizes[callee])) =>
                {
                    Ok(())
                }
                () => Err(Obstacle::TooLarge),
            };
            match verdict {
                Ok(()) => {
                    chosen.push(call);
                    nests[caller] = nests[caller].max(nests[callee] + 1);
                }
                Err(obstacle) => function.remark_on(call, RemarkKind::NotInlined(obstacle)),
            }
            total += verdict.map_or(0, |()| sizes[callee]);
        }
        inline_all(&mut function, &chosen, |callee| &module.functions[callee], &mut module.sites);
        unroll_recursion(&mut function, caller, &mut budget, &mut module.sites);
        sizes[caller] = size(&function);
        module.functions[caller] = function;
    }
    drop_uncalled(module);
}

/// Most calls of a recursion are its base cases, and a copy of the body runs those without a call.
fn unroll_recursion(function: &mut Function, id: FunctionId, budget: &mut Budget, sites: &mut Sites) {
    let own_calls = |function: &Function| {
        calls_in(function).into_iter().filter(|call| call.1 == id).map(|call| call.0).collect::<Vec<_>>()
    };
    let Some(original) = function.recursive.then(|| function.clone()) else { return };
    // A loop does more work than a call, and is optimised best with no other loop inside it.
    let has_loop = depths(function).items().iter().any(|&depth| depth > 0);
    for round in 0..MOST_UNROLLINGS {
        let calls = own_calls(function);
        let added = calls.len() * size(&original);
        if has_loop || size(function) + added > LARGEST_UNROLLED || !budget.spend(added) {
            let refused = calls.into_iter().filter(|_| round == 0);
            return refused.for_each(|call| function.remark_on(call, RemarkKind::NotInlined(Obstacle::Recursive)));
        }
        inline_all(function, &calls, |_| &original, sites);
    }
}

fn size(function: &Function) -> usize {
    function.reverse_postorder().into_iter().map(|block| function[block].instructions.len() + 1).sum()
}

fn calls_in(function: &Function) -> Vec<(Value, FunctionId)> {
    let callee = |value: Value| if let Op::Call(callee) = function[value].op { Some((value, callee)) } else { None };
    function.instructions().into_iter().filter_map(callee).collect()
}

fn inline_all<'m>(
    function: &mut Function,
    calls: &[Value],
    body: impl Fn(FunctionId) -> &'m Function,
    sites: &mut Sites,
) {
    if calls.is_empty() {
        return;
    }
    let mut is_chosen = function.values.table(false);
    calls.iter().for_each(|&call| is_chosen[call] = true);
    for block in function.reverse_postorder() {
        // From the end, so that no instruction moves twice.
        for position in (0..function[block].instructions.len()).rev() {
            let call = function[block].instructions[position];
            if let (true, Op::Call(callee)) = (is_chosen[call], function[call].op) {
                function.remark_on(call, RemarkKind::Inlined);
                let rest = function.split(block, position + 1);
                function[block].instructions.pop();
                splice(function, call, body(callee), (block, rest), sites);
            }
        }
    }
    function.sweep();
    simplify::run(function);
}

/// Puts the callee's blocks between `before` and `after`.
fn splice(function: &mut Function, call: Value, callee: &Function, (before, after): (Block, Block), sites: &mut Sites) {
    let first_cell = function.cells.len() as u32;
    callee.cells.items().iter().for_each(|&cell| _ = function.cells.push(cell));
    let blocks = callee.reverse_postorder();
    let pasted = Fragment::of(callee, &blocks).paste(function, |function, constant| match callee[constant].op {
        Op::Cell(cell) => function.constant(Op::Cell(CellId(first_cell + cell.0)), callee[constant].ty),
        op => function.constant(op, callee[constant].ty),
    });

    let (call_site, mut moved) = (function[call].site, FxHashMap::default());
    for block in blocks.iter().map(|block| pasted.blocks[block]) {
        for value in [&function[block].parameters[..], &function[block].instructions].concat() {
            function[value].site = inlined_site(sites, &mut moved, function[value].site, call_site);
        }
        function[block].site = inlined_site(sites, &mut moved, function[block].site, call_site);
        if let Terminator::Return(result) = function[block].terminator {
            function[block].terminator = Terminator::Jump(Edge { target: after, arguments: Vec::from_iter(result) });
        }
    }
    let arguments = function[call].arguments.to_vec();
    function.at(before, call_site).end(Terminator::Jump(Edge { target: pasted.blocks[&Function::ENTRY], arguments }));
    if let Some(ty) = callee.result {
        let result = function.add_parameter(after, ty, None);
        function.replace(call, result);
    }
}

/// The same site with one more call at the outer end of its chain, so that a failure still names every call.
fn inlined_site(sites: &mut Sites, moved: &mut FxHashMap<SiteId, SiteId>, site: SiteId, call: SiteId) -> SiteId {
    if let Some(&known) = moved.get(&site) {
        return known;
    }
    let outer = sites[site].inlined_at.map_or(call, |outer| inlined_site(sites, moved, SiteId(outer), call));
    let new = sites.intern(Site { inlined_at: Some(outer.0), ..sites[site].clone() });
    moved.insert(site, new);
    new
}

/// The remarks on a function that is dropped pass to the entry function.
fn drop_uncalled(module: &mut Module) {
    let calls = Calls::new(module);
    let (mut is_called, mut pending) = (module.functions.table(false), vec![Module::ENTRY]);
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_called[function], true) {
            pending.extend(&calls.callees[function]);
        }
    }
    let mut renumbered = module.functions.table(Module::ENTRY);
    for (id, function) in is_called.ids().zip(std::mem::take(&mut module.functions)) {
        match is_called[id] {
            true => renumbered[id] = module.functions.push(function),
            false => module.functions[Module::ENTRY].remarks.extend(function.remarks),
        }
    }
    for instruction in module.functions.items_mut().iter_mut().flat_map(|function| function.values.items_mut()) {
        if let Op::Call(callee) = &mut instruction.op {
            *callee = renumbered[*callee];
        }
    }
}
