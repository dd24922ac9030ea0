//! The optimiser: a table of passes, each in a file of its own.
//!
//! No pass may change what a program prints, or which failure it stops with and on which line.

mod addresses;
mod analysis;
mod assigned;
mod branches;
mod budget;
mod carry;
mod dead;
mod elements;
mod fill;
mod filled;
mod fold;
mod guard;
mod hoist;
mod inline;
mod merge_ints;
mod merge_reals;
mod parameters;
mod promote;
mod propagate;
mod prove;
mod remainders;
mod report;
mod reuse_calls;
mod rotate;
mod select;
mod simplify;
mod strength;
#[cfg(test)]
mod tests;
mod unroll;
mod vectorise;

use crate::ir::loops::depths;
use crate::ir::{Function, FunctionId, Module, verify};
use crate::parallel;

/// The passes on loops take time in proportion to the square of this depth, which no real program comes near.
const DEEPEST_NEST: usize = 64;

pub struct Pass {
    pub name: &'static str,
    scope: Scope,
}

enum Scope {
    Program(fn(&mut Module)),
    Function(fn(&mut Function)),
}

const fn program(name: &'static str, run: fn(&mut Module)) -> Pass {
    Pass { name, scope: Scope::Program(run) }
}

const fn function(name: &'static str, run: fn(&mut Function)) -> Pass {
    Pass { name, scope: Scope::Function(run) }
}

const SIMPLIFY: Pass = function("simplify", simplify::run);
const PROPAGATE: Pass = program("propagate", propagate::run);
const PROVE: Pass = program("prove", prove::run);
const SELECT: Pass = function("select", select::run);
const ELEMENTS: Pass = program("elements", elements::run);
const HOIST: Pass = program("hoist", hoist::run);

/// Any of them may be left out; the program then only gets slower.
pub const PASSES: &[Pass] = &[
    SIMPLIFY,
    program("assigned", assigned::run),
    PROPAGATE,
    SIMPLIFY,
    program("inline", inline::run),
    program("promote", promote::run),
    SIMPLIFY,
    program("reuse-calls", reuse_calls::run),
    SIMPLIFY,
    PROPAGATE,
    SIMPLIFY,
    ELEMENTS,
    PROVE,
    function("rotate", rotate::run),
    SIMPLIFY,
    program("parameters", parameters::run),
    HOIST,
    program("filled", filled::run),
    SELECT,
    SIMPLIFY,
    HOIST,
    program("guard", guard::run),
    SIMPLIFY,
    HOIST,
    PROVE,
    SIMPLIFY,
    SELECT,
    SIMPLIFY,
    function("fill", fill::run),
    program("vectorise", vectorise::run),
    program("carry", carry::run),
    function("strength", strength::run),
    program("unroll", unroll::run),
    SIMPLIFY,
    ELEMENTS,
    function("remainders", remainders::run),
    function("addresses", addresses::run),
    SIMPLIFY,
    HOIST,
    function("select", select::run_with_checks),
    program("merge-reals", merge_reals::run),
    function("merge-ints", merge_ints::run),
    program("report", report::run),
];

/// Runs every pass whose name is not in `disabled`, and shows `after` the result of each.
pub fn run(module: &mut Module, disabled: &[String], after: &mut dyn FnMut(&Pass, &Module)) {
    let is_too_deep = |function| depths(function).items().iter().any(|&depth| depth > DEEPEST_NEST);
    if module.functions.items().iter().any(is_too_deep) {
        return;
    }
    for pass in PASSES.iter().filter(|pass| !disabled.iter().any(|name| name == pass.name)) {
        match pass.scope {
            Scope::Program(run) => run(module),
            Scope::Function(run) => each_function(module, |_, function| run(function)),
        }
        verify::in_debug_builds(module, pass.name);
        after(pass, module);
    }
}

fn each_function(module: &mut Module, run: impl Fn(FunctionId, &mut Function) + Sync) {
    let (ids, work) = (module.functions.ids(), module.size());
    parallel::map(ids.zip(module.functions.items_mut()).collect(), work, |(id, function)| run(id, function));
}
