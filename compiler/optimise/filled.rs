//! Finds the loops that set every element of a table, and removes the checks on its elements after them, in callees too.

use super::analysis::aliases::{Aliases, Class, Root, root};
use super::analysis::bits::Bits;
use super::analysis::calls::Calls;
use super::analysis::induction::Counter;
use super::analysis::linear::Linear;
use crate::ir::flow::Flow;
use crate::ir::loops::{LoopId, Loops};
use crate::ir::remark::{Proof, RemarkKind};
use crate::ir::{Arena, Block, Function, FunctionId, GlobalId, Id, Module, Op, Slot, Value};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn run(module: &mut Module) {
    let graphs: Arena<FunctionId, (Flow, Loops)> =
        module.functions.items_mut().iter_mut().map(Loops::prepare).collect();
    let aliases = Aliases::new(module);
    let survey = Survey::new(module, &aliases);
    let mut states: Arena<FunctionId, State> = (module.functions.iter())
        .map(|(id, function)| State {
            on_entry: Bits::default(),
            fills: survey.fills(function, id, &graphs[id].0, &graphs[id].1),
        })
        .collect();
    let globals = module.globals.len();
    Calls::new(module).flow_down(|id, filled| {
        let (function, state) = (&module.functions[id], &mut states[id]);
        state.on_entry = filled.clone();
        let calls = function.instructions().into_iter().filter_map(|call| match function[call].op {
            Op::Call(callee) => Some((callee, state.passed(function, &graphs[id].0, globals, call))),
            _ => None,
        });
        calls.collect()
    });

    let mut still_read = survey.copied.clone();
    for (id, function) in module.functions.ids().zip(module.functions.items_mut()) {
        for check in function
            .instructions()
            .into_iter()
            .filter(|&it| matches!(function[it].op, Op::CheckElement(_)))
            .collect::<Vec<_>>()
        {
            let table = function[check].arguments[1];
            if states[id].is_filled(function, &graphs[id].0, globals, root(function, table), check) {
                function.remark_on(check, RemarkKind::CheckRemoved(Proof::TableFilled));
                function[check].op = Op::Defined;
                function[check].arguments.truncate(2);
            } else {
                still_read.insert(aliases.of(id).class(table));
            }
        }
    }
    // Nothing will look at the side record of the other tables.
    for (id, function) in module.functions.ids().zip(module.functions.items_mut()) {
        for value in function.instructions() {
            if function[value].op == Op::Record
                && !still_read.contains(&aliases.of(id).class(function[value].arguments[1]))
            {
                function.remove(value);
            }
        }
        function.sweep();
    }
}

struct State {
    /// The filled globals, then the filled parameters by position.
    on_entry: Bits,
    /// The blocks from which on each table is filled.
    fills: FxHashMap<Root, Vec<Block>>,
}

impl State {
    fn is_filled(&self, function: &Function, flow: &Flow, globals: usize, table: Root, at: Value) -> bool {
        let key = match table {
            Root::Global(global) => Some(global.index()),
            Root::Parameter(parameter) => {
                function.parameters().iter().position(|&it| it == parameter).map(|it| globals + it)
            }
            Root::Cell(_) | Root::Fresh(_) | Root::Unknown => None,
        };
        let is_after = |&fill: &Block| function[at].block.is_some_and(|block| flow.dominates(fill, block));
        key.is_some_and(|key| self.on_entry.contains(key))
            || self.fills.get(&table).is_some_and(|fills| fills.iter().any(is_after))
    }

    /// What is filled at a call, as the callee numbers it.
    fn passed(&self, function: &Function, flow: &Flow, globals: usize, call: Value) -> Bits {
        let mut passed = self.on_entry.clone();
        passed.truncate(globals);
        let own =
            self.fills.keys().filter_map(|&it| if let Root::Global(id) = it { Some((id.index(), it)) } else { None });
        let arguments = (globals..).zip(function[call].arguments.iter().map(|&table| root(function, table)));
        let filled = own.chain(arguments).filter(|&(_, table)| self.is_filled(function, flow, globals, table, call));
        filled.for_each(|(key, _)| passed.insert(key));
        passed
    }
}

struct Survey<'a> {
    aliases: &'a Aliases,
    /// Where a `рез` parameter makes elements undefined again.
    resets: FxHashMap<Option<Class>, Vec<(FunctionId, Value)>>,
    /// Tables whose elements the runtime reads.
    copied: FxHashSet<Option<Class>>,
    constant_bounds: FxHashMap<GlobalId, Vec<Linear>>,
}

impl<'a> Survey<'a> {
    fn new(module: &Module, aliases: &'a Aliases) -> Self {
        let (resets, copied, constant_bounds) = Default::default();
        let mut survey = Self { aliases, resets, copied, constant_bounds };
        for (id, function) in module.functions.iter() {
            for value in function.instructions() {
                let arguments = &function[value].arguments;
                let mut classes = arguments.iter().map(|&argument| aliases.of(id).class(argument));
                match function[value].op {
                    Op::ResetTable => survey.resets.entry(classes.next().flatten()).or_default().push((id, value)),
                    Op::CopyTable(_) | Op::Runtime(..) => survey.copied.extend(classes),
                    Op::NewTable { global: Some(global), .. } => {
                        let bounds = arguments.iter().map(|&bound| function.as_int(bound).map(Linear::constant));
                        survey.constant_bounds.extend(bounds.collect::<Option<_>>().map(|bounds| (global, bounds)));
                    }
                    _ => {}
                }
            }
        }
        survey
    }

    fn fills(&self, function: &Function, id: FunctionId, flow: &Flow, loops: &Loops) -> FxHashMap<Root, Vec<Block>> {
        let mut fills: FxHashMap<Root, Vec<Block>> = FxHashMap::default();
        for store in
            function.instructions_of(&flow.order).filter(|&it| matches!(function[it].op, Op::Store(Slot::Element(_))))
        {
            let address = function[store].arguments[0];
            let Some((nest, after)) = self.filling_nest(function, flow, loops, store) else { continue };
            // Whatever path leads from such a reset to a later read passes through the loop again.
            let comes_first = |&(within, reset): &(FunctionId, Value)| {
                let is_before = function
                    .values
                    .get(reset)
                    .and_then(|it| it.block)
                    .is_some_and(|it| flow.dominates(it, loops[nest].preheader));
                within == id
                    && !function.recursive
                    && (is_before || !self.aliases.of(id).may_share(function, function[reset].arguments[0], address))
            };
            if self.resets.get(&self.aliases.of(id).class(address)).is_none_or(|resets| resets.iter().all(comes_first))
            {
                fills.entry(root(function, address)).or_default().push(after);
            }
        }
        fills
    }

    /// If the loops around a store take it over every element: the outermost of them, and the block after it.
    fn filling_nest(&self, function: &Function, flow: &Flow, loops: &Loops, store: Value) -> Option<(LoopId, Block)> {
        let address = function[store].arguments[0];
        let bounds = match root(function, address) {
            Root::Global(global) => self.constant_bounds.get(&global)?.clone(),
            Root::Fresh(table) if matches!(function[table].op, Op::NewTable { .. }) => {
                function[table].arguments.iter().map(|&bound| Linear::of(function, bound)).collect()
            }
            _ => return None,
        };
        let indices = indices(function, address, bounds.len() / 2)?;
        let mut unswept: Vec<(Linear, &[Linear])> =
            indices.into_iter().map(|it| Linear::of(function, it)).zip(bounds.chunks(2)).collect();
        let mut block = function[store].block?;
        for id in loops.around(block) {
            let (this, counter) = (&loops[id], Counter::of(function, loops, id)?);
            (counter.moves_by_one() && flow.dominates(block, this.latch) && this.has_one_exit).then_some(())?;
            let ends = [Linear::of(function, counter.initial), counter.limit.expanded(function)?];
            let sweeps = |(index, bounds): &(Linear, &[Linear])| {
                let [first, last] = ends.clone().map(|end| index.substituted(counter.variable, &end));
                let (low, high) = (Some(bounds[0].clone()), Some(bounds[1].clone()));
                let is_unit = index.terms.iter().all(|&(atom, factor)| {
                    if atom == counter.variable { factor.abs() == 1 } else { loops.is_invariant(function, id, atom) }
                });
                is_unit
                    && if index.factor(counter.variable) == counter.direction {
                        (first, last) == (low, high)
                    } else {
                        (first, last) == (high, low)
                    }
            };
            unswept.remove(unswept.iter().position(sweeps)?);
            unswept
                .iter()
                .all(|(index, _)| index.atoms().all(|atom| loops.is_invariant(function, id, atom)))
                .then_some(())?;
            if unswept.is_empty() {
                let after =
                    function[this.latch].terminator.edges().iter().find(|edge| edge.target != this.header)?.target;
                let is_same_table = loops.is_invariant(function, id, function[address].arguments[0]);
                return (is_same_table && flow.predecessors[after].len() == 1).then_some((id, after));
            }
            block = this.preheader;
        }
        None
    }
}

/// The indices from which an element's offset, `i * stride + j`, was made.
fn indices(function: &Function, address: Value, rank: usize) -> Option<Vec<Value>> {
    let operands = |value: Value, op: Op| {
        (function[value].op == op).then(|| (function[value].arguments[0], function[value].arguments[1]))
    };
    let (Op::Element(_), &[_, mut offset]) = (function[address].op, &function[address].arguments[..]) else {
        return None;
    };
    let mut terms = Vec::new();
    for _ in 1..rank {
        let (rows, last) = operands(offset, Op::Add)?;
        terms.insert(0, last);
        offset = rows;
    }
    terms.insert(0, offset);
    let last = terms.pop();
    terms.into_iter().map(|row| Some(operands(row, Op::Multiply)?.0)).chain([last]).collect()
}
