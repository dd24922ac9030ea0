//! Which addresses may be the same memory, and which memory each function may write.
//!
//! Whatever can be passed for one parameter falls into one class, after Steensgaard. Within a function, where an
//! address comes from tells more apart.

use super::bits::Bits;
use super::calls::Calls;
use super::linear::Linear;
use crate::ir::{Arena, CellId, Function, FunctionId, GlobalId, Id, Module, Op, Slot, Ty, Value};

/// Variables and tables that may be mistaken for one another. Classes are numbered densely, globals' first.
pub type Class = usize;

pub struct Aliases {
    classes: Arena<FunctionId, Arena<Value, Option<u32>>>,
    global_classes: Arena<GlobalId, Class>,
    writes: Arena<FunctionId, Bits>,
}

/// The aliases as one function sees them.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    aliases: &'a Aliases,
    function: FunctionId,
}

/// Where an address or a table comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    Global(GlobalId),
    Cell(CellId),
    /// A table that this function makes.
    Fresh(Value),
    Parameter(Value),
    Unknown,
}

impl Aliases {
    pub fn new(module: &Module) -> Self {
        let mut sets = Sets((0..module.globals.len() + module.size()).collect());
        let mut end = module.globals.len();
        let starts: Arena<FunctionId, usize> = (module.functions.items().iter())
            .map(|function| {
                end += function.values.len();
                end - function.values.len()
            })
            .collect();
        module.functions.ids().for_each(|id| sets.join_within(module, id, &starts));

        let mut numbers = vec![None; sets.0.len()];
        let mut count = 0;
        let mut class_of = |node: usize| {
            *numbers[sets.find(node)].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        let global_classes = module.globals.ids().map(|global| class_of(global.index()) as usize).collect();
        let classes = module.functions.iter().map(|(id, function)| {
            let nodes =
                function.values.ids().map(|value| is_pointer(function, value).then_some(starts[id] + value.index()));
            nodes.map(|node| node.map(&mut class_of)).collect()
        });
        let mut aliases = Self { classes: classes.collect(), global_classes, writes: Arena::default() };

        let own_writes = module.functions.iter().map(|(id, function)| {
            let mut writes = Bits::default();
            let written = function.instructions().into_iter().flat_map(|value| written_by(function, value));
            let shared = written.filter(|&address| !matches!(root(function, address), Root::Cell(_) | Root::Fresh(_)));
            shared.filter_map(|address| aliases.of(id).class(address)).for_each(|class| writes.insert(class));
            writes
        });
        let mut writes = own_writes.collect();
        Calls::new(module).transitive(&mut writes, Bits::include);
        aliases.writes = writes;
        aliases
    }

    pub fn of(&self, function: FunctionId) -> Memory<'_> {
        Memory { aliases: self, function }
    }

    pub fn class_of_global(&self, global: GlobalId) -> Class {
        self.global_classes[global]
    }
}

impl Memory<'_> {
    /// `None` for a value made after the analysis.
    pub fn class(self, address: Value) -> Option<Class> {
        self.aliases.classes[self.function].get(address).copied().flatten().map(|class| class as usize)
    }

    /// Whether two addresses may lie in the same variable or table.
    pub fn may_share(self, function: &Function, first: Value, second: Value) -> bool {
        let class = |address| self.class(base(function, address));
        let classes_differ = class(first).zip(class(second)).is_some_and(|(first, second)| first != second);
        !classes_differ && root(function, first).may_be(root(function, second))
    }

    /// Whether an instruction may change what a load of `slot` at `address` reads.
    pub fn clobbers(self, function: &Function, writer: Value, slot: Slot, address: Value) -> bool {
        match function[writer].op {
            Op::Store(stored) => {
                let target = function[writer].arguments[0];
                stored == slot
                    && self.may_share(function, target, address)
                    && distance(function, target, address).is_none_or(|it| it == 0)
            }
            Op::Call(callee) => {
                let is_local = matches!(root(function, address), Root::Cell(_) | Root::Fresh(_));
                let mut passed = function[writer].arguments.iter().filter(|&&argument| is_pointer(function, argument));
                let is_reachable = !is_local || passed.any(|&argument| self.may_share(function, argument, address));
                is_reachable
                    && self
                        .class(base(function, address))
                        .is_none_or(|class| self.aliases.writes[callee].contains(class))
            }
            _ => written_by(function, writer).any(|target| self.may_share(function, target, address)),
        }
    }
}

impl Root {
    fn may_be(self, other: Root) -> bool {
        match (self, other) {
            (Root::Unknown, _) | (_, Root::Unknown) => true,
            (Root::Parameter(_), Root::Parameter(_) | Root::Global(_)) | (Root::Global(_), Root::Parameter(_)) => true,
            _ => self == other,
        }
    }
}

pub fn root(function: &Function, address: Value) -> Root {
    let value = base(function, address);
    match function[value].op {
        Op::Origin | Op::Load(Slot::Table | Slot::Origin) => root(function, function[value].arguments[0]),
        Op::Global(global) | Op::FixedTable(global) | Op::FixedOrigin(global) => Root::Global(global),
        Op::NewTable { global: Some(global), .. } => Root::Global(global),
        Op::NewTable { .. } | Op::CopyTable(_) => Root::Fresh(value),
        Op::Cell(cell) => Root::Cell(cell),
        Op::Parameter if function[value].block == Some(Function::ENTRY) => Root::Parameter(value),
        _ => Root::Unknown,
    }
}

/// What an element's address is counted from.
pub fn base(function: &Function, mut address: Value) -> Value {
    while let Op::Element(_) = function[address].op {
        address = function[address].arguments[0];
    }
    address
}

/// How many elements past its [`base`] an address lies.
pub fn offset(function: &Function, address: Value) -> Option<Linear> {
    offset_down_to(function, address, &|_| false)
}

pub fn offset_down_to(function: &Function, mut address: Value, is_atom: &dyn Fn(Value) -> bool) -> Option<Linear> {
    let mut offset = Linear::default();
    while let Op::Element(_) = function[address].op {
        offset = offset.plus(&Linear::down_to(function, function[address].arguments[1], is_atom), 1)?;
        address = function[address].arguments[0];
    }
    Some(offset)
}

/// `first - second`, in elements, if that is a constant.
pub fn distance(function: &Function, first: Value, second: Value) -> Option<i64> {
    (base(function, first) == base(function, second)).then_some(())?;
    offset(function, first)?.plus(&offset(function, second)?, -1)?.as_constant()
}

/// The addresses and tables through which an instruction other than a call of an algorithm writes.
pub fn written_by(function: &Function, writer: Value) -> impl Iterator<Item = Value> + '_ {
    let arguments = &function[writer].arguments[..];
    let targets = match function[writer].op {
        Op::Store(_) | Op::Fill(_) | Op::ResetTable | Op::FreeTable => &arguments[..1],
        Op::Runtime(..) => arguments,
        _ => &[],
    };
    targets.iter().copied().filter(|&target| is_pointer(function, target))
}

fn is_pointer(function: &Function, value: Value) -> bool {
    matches!(function[value].ty, Ty::Address | Ty::Table) && !matches!(function[value].op, Op::Null | Op::Utf8(_))
}

/// Union-find over the globals and then every function's values.
struct Sets(Vec<usize>);

impl Sets {
    fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second)] = first.min(second);
    }

    fn join_within(&mut self, module: &Module, id: FunctionId, starts: &Arena<FunctionId, usize>) {
        let function = &module.functions[id];
        let node = |value: Value| starts[id] + value.index();
        let mut flows = Vec::new();
        for (value, instruction) in function.values.iter() {
            if let Op::Global(global)
            | Op::FixedTable(global)
            | Op::FixedOrigin(global)
            | Op::NewTable { global: Some(global), .. } = instruction.op
            {
                flows.push((value, global.index()));
            }
        }
        for block in function.reverse_postorder() {
            for &value in &function[block].instructions {
                let arguments = function[value].arguments.iter().copied();
                match function[value].op {
                    Op::Call(callee) => {
                        let parameters = module.functions[callee].parameters().iter();
                        flows.extend(arguments.zip(parameters.map(|parameter| starts[callee] + parameter.index())));
                    }
                    _ if is_pointer(function, value) => flows.extend(arguments.map(|argument| (argument, node(value)))),
                    _ => {}
                }
            }
            for edge in function[block].terminator.edges() {
                flows.extend(
                    edge.arguments.iter().copied().zip(function[edge.target].parameters.iter().map(|&it| node(it))),
                );
            }
        }
        flows
            .into_iter()
            .filter(|&(value, _)| is_pointer(function, value))
            .for_each(|(value, into)| self.join(node(value), into));
    }
}
