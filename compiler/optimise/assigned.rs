//! Definite assignment across calls: finds where a global or a referenced variable surely has a value.
//!
//! A local's flag is an SSA value, which folding settles. Here a set of assigned variables flows through each
//! function twice: first up the call graph, to learn what a call assigns, then down, to learn what holds on entry.

use super::analysis::aliases::{Aliases, Class, Root, root};
use super::analysis::bits::Bits;
use super::analysis::calls::Calls;
use crate::ir::{Arena, Function, FunctionId, GlobalId, Id, Module, Op, Slot, Terminator, Value};

pub fn run(module: &mut Module) {
    let (aliases, calls) = (Aliases::new(module), Calls::new(module));
    let mut clears = module.functions.iter().map(|(id, function)| cleared_classes(function, id, &aliases)).collect();
    calls.transitive(&mut clears, Bits::include);
    let mut analysis = Analysis { module, aliases: &aliases, clears, assigns: module.functions.table(Bits::default()) };
    for &id in calls.circles.iter().flatten() {
        analysis.assigns[id] = analysis.flow(id, Bits::default(), &mut |_, _| {});
    }

    let mut known = module.functions.table(Vec::new());
    calls.flow_down(|id, entry| {
        let (function, mut passed) = (&module.functions[id], Vec::new());
        known[id].clear();
        analysis.flow(id, entry.clone(), &mut |value, assigned| match function[value].op {
            Op::Call(callee) => passed.push((callee, analysis.passed(function, value, assigned))),
            _ => {
                let key = analysis.key(function, function[value].arguments[0]);
                known[id].extend(key.is_some_and(|key| assigned.contains(key)).then_some(value));
            }
        });
        passed
    });

    for (function, known) in module.functions.items_mut().iter_mut().zip(known) {
        let yes = function.int(1);
        for value in known {
            match function[value].op {
                Op::Load(_) => function.replace(value, yes),
                _ if function[value].arguments[1] == yes => function.remove(value),
                _ => {}
            }
        }
        function.sweep();
    }
}

/// Whether the instruction may make a variable undefined.
fn clears_flag(function: &Function, value: Value) -> bool {
    function[value].op == Op::Store(Slot::Defined) && function.as_int(function[value].arguments[1]) != Some(1)
}

fn cleared_classes(function: &Function, id: FunctionId, aliases: &Aliases) -> Bits {
    let mut classes = Bits::default();
    let addresses =
        function.instructions().into_iter().filter(|&it| clears_flag(function, it)).map(|it| function[it].arguments[0]);
    let shared = addresses.filter(|&address| !matches!(function[address].op, Op::Cell(_)));
    shared.filter_map(|address| aliases.of(id).class(address)).for_each(|class| classes.insert(class));
    classes
}

/// A set holds the globals, then the function's parameters by position, then its cells.
struct Analysis<'a> {
    module: &'a Module,
    aliases: &'a Aliases,
    /// The classes in which a call may leave a variable undefined.
    clears: Arena<FunctionId, Bits>,
    /// What is assigned whenever a call returns.
    assigns: Arena<FunctionId, Bits>,
}

impl Analysis<'_> {
    fn key(&self, function: &Function, address: Value) -> Option<usize> {
        let globals = self.module.globals.len();
        match root(function, address) {
            // A table passed for a parameter is not its variable.
            Root::Global(global) if function[address].op == Op::Global(global) => Some(global.index()),
            Root::Parameter(parameter) => Some(globals + function.parameters().iter().position(|&it| it == parameter)?),
            Root::Cell(cell) => Some(globals + function.parameters().len() + cell.index()),
            Root::Global(_) | Root::Fresh(_) | Root::Unknown => None,
        }
    }

    /// Shows `observe` each call and each access of a flag, with the set before it. Gives the set at the returns.
    fn flow(&self, id: FunctionId, entry: Bits, observe: &mut dyn FnMut(Value, &Bits)) -> Bits {
        let function = &self.module.functions[id];
        let (order, classes) = (function.reverse_postorder(), self.local_classes(id));
        let mut states: Arena<_, Option<Bits>> = function.blocks.table(None);
        states[Function::ENTRY] = Some(entry);
        let mut at_return: Option<Bits> = None;
        let mut is_settled = false;
        loop {
            let (mut changed, mut visited) = (false, function.blocks.table(false));
            for &block in &order {
                visited[block] = true;
                let mut state = states[block].clone().unwrap_or_default();
                for &value in &function[block].instructions {
                    if matches!(function[value].op, Op::Call(_) | Op::Load(Slot::Defined) | Op::Store(Slot::Defined)) {
                        is_settled.then(|| observe(value, &state));
                        self.transfer(id, value, &classes, &mut state);
                    }
                }
                for edge in function[block].terminator.edges() {
                    changed |= states[edge.target].get_or_insert_with(|| state.clone()).intersect(&state)
                        && visited[edge.target];
                }
                if let Terminator::Return(_) = function[block].terminator {
                    at_return.get_or_insert_with(|| state.clone()).intersect(&state);
                }
            }
            if std::mem::replace(&mut is_settled, !changed) {
                return at_return.unwrap_or_default();
            }
        }
    }

    /// The class of each parameter and cell, by key.
    fn local_classes(&self, id: FunctionId) -> Vec<Option<Class>> {
        let function = &self.module.functions[id];
        let mut classes: Vec<_> =
            function.parameters().iter().map(|&parameter| self.aliases.of(id).class(parameter)).collect();
        let first_cell = classes.len();
        classes.resize(first_cell + function.cells.len(), None);
        for (value, instruction) in function.values.iter() {
            if let Op::Cell(cell) = instruction.op {
                classes[first_cell + cell.index()] = self.aliases.of(id).class(value);
            }
        }
        classes
    }

    fn transfer(&self, id: FunctionId, value: Value, local_classes: &[Option<Class>], state: &mut Bits) {
        let (function, globals) = (&self.module.functions[id], self.module.globals.len());
        let arguments = &function[value].arguments;
        let mut clear = |is_cleared: &dyn Fn(Class) -> bool| {
            // A table's flag says that it is declared, and that is never undone.
            let class = |key: usize| match key.checked_sub(globals) {
                None => (self.module.globals[GlobalId::new(key)].rank == 0)
                    .then(|| self.aliases.class_of_global(GlobalId::new(key))),
                Some(local) => local_classes[local],
            };
            let cleared: Vec<usize> = state.iter().filter(|&key| class(key).is_some_and(is_cleared)).collect();
            cleared.into_iter().for_each(|key| state.remove(key));
        };
        match function[value].op {
            Op::Call(callee) => {
                if self.clears[callee].iter().next().is_some() {
                    clear(&|class| self.clears[callee].contains(class));
                }
                let mut assigned = self.assigns[callee].clone();
                let parameters =
                    arguments.iter().enumerate().filter(|&(position, _)| assigned.contains(globals + position));
                parameters.filter_map(|(_, &argument)| self.key(function, argument)).for_each(|key| state.insert(key));
                assigned.truncate(globals);
                state.include(&assigned);
            }
            Op::Store(_) if !clears_flag(function, value) => {
                self.key(function, arguments[0]).into_iter().for_each(|key| state.insert(key))
            }
            // With no parameter that could be another name for it, only the variable itself is cleared.
            Op::Store(_) => match (function[arguments[0]].op, self.key(function, arguments[0])) {
                (Op::Cell(_), Some(key)) => state.remove(key),
                (_, Some(key)) if function.parameters().is_empty() => state.remove(key),
                _ => clear(&|class| self.aliases.of(id).class(arguments[0]).is_none_or(|own| own == class)),
            },
            _ => {}
        }
    }

    /// The set as the callee sees it.
    fn passed(&self, function: &Function, call: Value, assigned: &Bits) -> Bits {
        let (mut passed, globals) = (assigned.clone(), self.module.globals.len());
        passed.truncate(globals);
        for (position, &argument) in function[call].arguments.iter().enumerate() {
            if self.key(function, argument).is_some_and(|key| assigned.contains(key)) {
                passed.insert(globals + position);
            }
        }
        passed
    }
}
