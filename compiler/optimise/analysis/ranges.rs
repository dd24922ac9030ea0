//! The range of every integer in the program, whichever way control goes.
//!
//! Ranges flow through parameters, results, globals and tables, so `a[i]` is known not to be negative if nothing
//! negative is ever stored in a table of its class.

use super::aliases::{Aliases, Class, written_by};
use super::interval::Interval;
use crate::ir::flow::Flow;
use crate::ir::{Arena, Block, Comparison, Function, FunctionId, Id, Module, Op, Slot, Terminator, Ty, Value};
use crate::runtime::abi::Type;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// A merge that keeps growing jumps to the next of these, so that loops settle.
const THRESHOLDS: [i64; 6] = [i32::MIN as i64, -(i32::MAX as i64), -1, 0, 1, i32::MAX as i64];
/// So many times it may grow freely.
const FREE_STEPS: u8 = 4;
/// How many instructions before a store are searched for a check on its value.
const LOOK_BACK: usize = 12;

pub struct Ranges {
    pub values: Arena<FunctionId, Arena<Value, Interval>>,
    elements: FxHashMap<Class, Interval>,
}

impl Ranges {
    pub fn new(module: &Module, aliases: &Aliases) -> Self {
        let mut graph = Graph {
            nodes: Vec::with_capacity(module.size() + module.size() / 8),
            links: Vec::new(),
            starts: Arena::default(),
            memory: FxHashMap::default(),
            pending: VecDeque::new(),
        };
        for (id, function) in module.functions.iter() {
            graph.starts.push(graph.nodes.len());
            graph
                .nodes
                .extend(function.values.ids().map(|value| Node::new(Some((id, value)), by_type(function, value))));
            graph.nodes.push(Node::new(None, Interval::INT));
        }
        module.functions.ids().for_each(|id| graph.connect(module, aliases, id));
        graph.solve(module);

        let range = |node: usize| graph.nodes[node].range.unwrap_or(graph.nodes[node].limit);
        let values = module
            .functions
            .iter()
            .map(|(id, it)| it.values.ids().map(|value| range(graph.starts[id] + value.index())).collect());
        let elements = graph
            .memory
            .iter()
            .filter(|((_, slot), _)| slot.is_none())
            .map(|(&(class, _), &node)| (class, range(node)));
        Self { values: values.collect(), elements: elements.collect() }
    }

    /// What the defined elements of a class of tables may hold.
    pub fn of_elements(&self, class: Option<Class>) -> Interval {
        class.and_then(|class| self.elements.get(&class).copied()).unwrap_or(Interval::INT)
    }
}

/// The range that a value has whatever its operands are.
pub fn by_type(function: &Function, value: Value) -> Interval {
    let of_source = |ty| match ty {
        Type::Bool => Interval::TRUTH,
        Type::Char => Interval::new(0, char::MAX as i64),
        _ => Interval::INT,
    };
    match function[value].op {
        Op::Int(int) => Interval::point(int),
        Op::Compare(_) | Op::CompareReal(_) | Op::InRange | Op::IsFinite | Op::SameTable | Op::AnyLane => {
            Interval::TRUTH
        }
        Op::And | Op::Or | Op::Load(Slot::Defined) => Interval::TRUTH,
        Op::Load(Slot::Value(ty)) if function[value].ty == Ty::Int => of_source(ty),
        Op::CheckElement(_) | Op::Defined => match function[function[value].arguments[0]].op {
            Op::Load(Slot::Element(ty)) => of_source(ty),
            _ => Interval::INT,
        },
        Op::TextLength => Interval::NATURAL,
        Op::TextChar => of_source(Type::Char),
        _ if function[value].ty == Ty::Int => Interval::INT,
        _ => Interval::ANY,
    }
}

/// The range of an integer operation, from the ranges of its operands. `None` if they are not known yet.
pub fn evaluate(
    function: &Function,
    value: Value,
    mut range: impl FnMut(Value) -> Option<Interval>,
) -> Option<Interval> {
    let (op, arguments) = (function[value].op, &function[value].arguments[..]);
    let result = match *arguments {
        [a, b] if a == b && op == Op::Multiply => Some(range(a)?.squared()),
        [a, b] => Interval::apply(op, &[range(a)?, range(b)?]),
        _ => Interval::apply(op, &arguments.iter().map(|&it| range(it)).collect::<Option<SmallVec<[_; 3]>>>()?),
    };
    Some(by_type(function, value).narrowed(result.unwrap_or(Interval::ANY)))
}

/// Whether [`evaluate`] applies.
pub fn is_arithmetic(function: &Function, value: Value) -> bool {
    let instruction = &function[value];
    let on_integers = instruction.arguments.iter().chain([&value]).all(|&it| function[it].ty.is_integer());
    on_integers && (instruction.op.is_speculable() || instruction.op.is_division())
}

/// If a condition compares a value with constants: that value, and its range when the condition is `truth`.
fn tested_range(function: &Function, condition: Value, truth: bool) -> Option<(Value, Interval)> {
    let constant = |bound| function.as_int(bound).filter(|&bound| Interval::INT.contains(bound));
    match (function[condition].op, &function[condition].arguments[..]) {
        (Op::InRange, &[tested, low, high]) if truth => {
            let (low, high) = (constant(low).unwrap_or(i64::MIN), constant(high).unwrap_or(i64::MAX));
            (low <= high).then(|| (tested, Interval::new(low, high)))
        }
        (Op::Compare(comparison), &[tested, bound]) => match if truth { comparison } else { comparison.negated() } {
            Comparison::Less => Some(Interval::new(i64::MIN, constant(bound)? - 1)),
            Comparison::LessOrEqual => Some(Interval::new(i64::MIN, constant(bound)?)),
            Comparison::Greater => Some(Interval::new(constant(bound)? + 1, i64::MAX)),
            Comparison::GreaterOrEqual => Some(Interval::new(constant(bound)?, i64::MAX)),
            Comparison::Equal | Comparison::NotEqual => None,
        }
        .map(|range| (tested, range)),
        _ => None,
    }
}

/// The range of a value on one side of a block's branch.
fn range_on_side(function: &Function, block: Block, side: usize, value: Value) -> Option<Interval> {
    let Terminator::Branch(condition, _) = function[block].terminator else { return None };
    tested_range(function, condition, side == 0).filter(|&(tested, _)| tested == value).map(|(_, range)| range)
}

/// What the checks among these instructions say of a value, as in `p[i] := i`.
pub fn checked_range(function: &Function, code: impl Iterator<Item = Value>, value: Value) -> Option<Interval> {
    let checks = code.filter(|&it| function[it].op == Op::Check);
    let tests = checks.filter_map(|check| tested_range(function, function[check].arguments[0], true));
    tests.filter(|&(tested, _)| tested == value).map(|(_, range)| range).reduce(Interval::narrowed)
}

/// A value, a function's result, or what a class of memory holds.
struct Node {
    value: Option<(FunctionId, Value)>,
    /// `None` until something reaches it.
    range: Option<Interval>,
    limit: Interval,
    steps: u8,
    is_pending: bool,
    /// The newest of the links that leave it.
    link: Option<u32>,
}

/// Leads to a node that must be looked at again when this one grows.
#[derive(Clone, Copy)]
struct Link {
    to: u32,
    /// Whether that node is arithmetic on this one. Otherwise it takes over its values.
    is_operand: bool,
    older: Option<u32>,
}

impl Node {
    fn new(value: Option<(FunctionId, Value)>, limit: Interval) -> Self {
        Self { value, range: None, limit, steps: 0, is_pending: false, link: None }
    }
}

struct Graph {
    nodes: Vec<Node>,
    links: Vec<Link>,
    /// The node of each function's first value. Its result follows its last.
    starts: Arena<FunctionId, usize>,
    /// No slot stands for the elements, which keep their class when a table is copied to another type.
    memory: FxHashMap<(Class, Option<Slot>), usize>,
    pending: VecDeque<u32>,
}

impl Graph {
    fn connect(&mut self, module: &Module, aliases: &Aliases, id: FunctionId) {
        let function = &module.functions[id];
        let start = self.starts[id];
        let node = |value: Value| start + value.index();
        function
            .values
            .ids()
            .filter(|&value| function.as_int(value).is_some())
            .for_each(|value| self.saturate(node(value)));
        let flow = Flow::new(function);
        for &block in &flow.order {
            for (position, &value) in function[block].instructions.iter().enumerate() {
                let before = &function[block].instructions[..position];
                let arguments = &function[value].arguments;
                let class = |position: usize| aliases.of(id).class(arguments[position]).unwrap_or(Class::MAX);
                match function[value].op {
                    Op::Call(callee) => {
                        let (start, callee) = (self.starts[callee], &module.functions[callee]);
                        for (&argument, parameter) in arguments.iter().zip(callee.parameters()) {
                            self.flow(node(argument), start + parameter.index());
                        }
                        self.flow(start + callee.values.len(), node(value));
                    }
                    Op::Store(slot) => self.store(function, before, arguments[1], (class(0), slot), start),
                    Op::Fill(ty) => self.store(function, before, arguments[2], (class(0), Slot::Element(ty)), start),
                    Op::Load(slot @ (Slot::Value(_) | Slot::Low(_) | Slot::High(_))) => {
                        let memory = self.memory(class(0), slot);
                        self.flow(memory, node(value));
                    }
                    Op::CheckElement(_) | Op::Defined => {
                        let memory = self.memory(class(1), Slot::Element(Type::Int));
                        self.flow(memory, node(value));
                    }
                    _ if is_arithmetic(function, value) => {
                        arguments.iter().for_each(|&argument| self.link(node(argument), node(value), true));
                    }
                    Op::Runtime(..) => {
                        self.saturate(node(value));
                        for class in written_by(function, value).filter_map(|address| aliases.of(id).class(address)) {
                            for slot in [Slot::Value(Type::Int), Slot::Element(Type::Int)] {
                                let memory = self.memory(class, slot);
                                self.saturate(memory);
                            }
                        }
                    }
                    _ => self.saturate(node(value)),
                }
            }
            for (side, edge) in function[block].terminator.edges().iter().enumerate() {
                let way_in = flow.incoming(function, block).next().filter(|_| flow.predecessors[block].len() == 1);
                let way_in =
                    way_in.map(|(from, _)| (from, usize::from(function[from].terminator.edges()[0].target != block)));
                for (&argument, &parameter) in edge.arguments.iter().zip(&function[edge.target].parameters) {
                    let tested = [(block, side)]
                        .into_iter()
                        .chain(way_in)
                        .find_map(|(from, side)| range_on_side(function, from, side, argument));
                    let source = tested.map_or(node(argument), |limit| self.filter(node(argument), limit));
                    self.flow(source, node(parameter));
                }
            }
            if let Terminator::Return(Some(value)) = function[block].terminator {
                self.flow(node(value), start + function.values.len());
            }
        }
    }

    /// A node with those values of another that lie within a limit.
    fn filter(&mut self, node: usize, limit: Interval) -> usize {
        self.nodes.push(Node::new(None, limit));
        self.flow(node, self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    fn store(&mut self, function: &Function, before: &[Value], value: Value, place: (Class, Slot), start: usize) {
        let (memory, node) = (self.memory(place.0, place.1), start + value.index());
        if !function[value].ty.is_integer() {
            return self.saturate(memory);
        }
        let recent = before.iter().rev().take(LOOK_BACK).copied();
        let Some(limit) = checked_range(function, recent, value).filter(|limit| limit.high < Interval::INT.high) else {
            return self.flow(node, memory);
        };
        // It jumps to its limit at once. If it crept there, the memory would lose patience first, and jump past it.
        let checked = self.filter(node, limit);
        self.nodes[checked].steps = FREE_STEPS;
        self.flow(checked, memory);
    }

    fn memory(&mut self, class: Class, slot: Slot) -> usize {
        let slot = match slot {
            Slot::Element(_) => None,
            Slot::Value(_) => Some(Slot::Value(Type::Int)),
            _ => Some(slot),
        };
        *self.memory.entry((class, slot)).or_insert_with(|| {
            // A variable may be loaded before its check, while it still holds zero. An element is used only after.
            self.nodes.push(Node { range: slot.map(|_| Interval::point(0)), ..Node::new(None, Interval::INT) });
            self.pending.push_back(self.nodes.len() as u32 - 1);
            self.nodes.len() - 1
        })
    }

    fn flow(&mut self, from: usize, to: usize) {
        self.link(from, to, false);
    }

    fn link(&mut self, from: usize, to: usize, is_operand: bool) {
        let older = self.nodes[from].link.replace(self.links.len() as u32);
        self.links.push(Link { to: to as u32, is_operand, older });
    }

    fn saturate(&mut self, node: usize) {
        self.grow(node, self.nodes[node].limit);
    }

    fn grow(&mut self, node: usize, range: Interval) {
        let grown = Some(self.nodes[node].range.map_or(range, |old| old.hull(range)));
        let has_grown = std::mem::replace(&mut self.nodes[node].range, grown) != grown;
        if has_grown && !std::mem::replace(&mut self.nodes[node].is_pending, true) {
            self.pending.push_back(node as u32);
        }
    }

    fn solve(&mut self, module: &Module) {
        while let Some(node) = self.pending.pop_front() {
            let node = &mut self.nodes[node as usize];
            node.is_pending = false;
            let (Some(range), mut next) = (node.range, node.link) else { continue };
            while let Some(Link { to, is_operand, older }) = next.map(|link| self.links[link as usize]) {
                if is_operand {
                    self.compute(module, to as usize)
                } else {
                    self.merge(to as usize, range)
                }
                next = older;
            }
        }
    }

    fn compute(&mut self, module: &Module, node: usize) {
        let Node { value: Some((id, value)), range, limit, .. } = self.nodes[node] else { return };
        if range != Some(limit) {
            let operand = |operand: Value| self.nodes[self.starts[id] + operand.index()].range;
            evaluate(&module.functions[id], value, operand).into_iter().for_each(|range| self.grow(node, range));
        }
    }

    /// What lies outside the limit fails a check before it arrives.
    fn merge(&mut self, node: usize, range: Interval) {
        let target = &mut self.nodes[node];
        let Some(mut range) = range.meet(target.limit) else { return };
        if let Some(old) = target.range.filter(|&old| !range.is_within(old)) {
            target.steps = target.steps.saturating_add(1);
            if target.steps > FREE_STEPS {
                let below = THRESHOLDS.into_iter().rfind(|&threshold| threshold <= range.low).unwrap_or(i64::MIN);
                let above = THRESHOLDS.into_iter().find(|&threshold| threshold >= range.high).unwrap_or(i64::MAX);
                let low = if range.low < old.low { below } else { old.low };
                range = Interval::new(low, if range.high > old.high { above } else { old.high }).narrowed(target.limit);
            }
        }
        self.grow(node, range);
    }
}
