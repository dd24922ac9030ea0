//! Which algorithms are recursive, and which variables a call may change.

use crate::check::tree::*;
use crate::ir::components::components;
use std::collections::BTreeSet;

/// What some code may change.
#[derive(Clone, Default)]
pub struct Writes {
    /// Variables passed by reference, and global tables that a callee writes.
    pub variables: BTreeSet<VariableId>,
    /// Whether any global, or anything that a reference may point to, is among the changes.
    pub shared: bool,
}

/// The facts on algorithms that call one another in a circle, or on a single one.
struct Component {
    recursive: bool,
    /// Only globals, since what a callee does to its parameters shows in the call's arguments.
    writes: Writes,
}

pub struct Summaries {
    component_of: Vec<usize>,
    components: Vec<Component>,
}

impl Summaries {
    pub fn new(program: &Program) -> Self {
        let (callees, own): (Vec<_>, Vec<_>) = program.algorithms.iter().map(|it| direct_effects(program, it)).unzip();
        let mut summaries = Self { component_of: vec![0; callees.len()], components: Vec::new() };
        for members in components(&callees) {
            let number = summaries.components.len();
            members.iter().for_each(|&member| summaries.component_of[member] = number);
            let mut component = Component { recursive: false, writes: Writes::default() };
            for &member in &members {
                component.writes.include(&own[member]);
                for &callee in &callees[member] {
                    match summaries.components.get(summaries.component_of[callee]) {
                        Some(earlier) => component.writes.include(&earlier.writes),
                        None => component.recursive = true,
                    }
                }
            }
            summaries.components.push(component);
        }
        summaries
    }

    pub fn is_recursive(&self, algorithm: AlgorithmId) -> bool {
        self.components[self.component_of[algorithm.0]].recursive
    }

    pub fn share_a_circle(&self, caller: AlgorithmId, callee: AlgorithmId) -> bool {
        self.component_of[caller.0] == self.component_of[callee.0]
    }

    /// What the calls that `walk` finds may change.
    pub fn hazards<'p>(&self, program: &'p Program, walk: impl FnOnce(&mut dyn FnMut(&'p Call))) -> Writes {
        let mut writes = Writes::default();
        walk(&mut |call| {
            if let Callee::Algorithm(callee) = call.callee {
                writes.include(&self.components[self.component_of[callee.0]].writes);
            }
            for variable in passed_by_reference(program, call) {
                writes.variables.insert(variable);
                writes.shared |= program.variables[variable.0].kind != VariableKind::Local;
            }
        });
        writes
    }
}

impl Writes {
    fn include(&mut self, other: &Writes) {
        self.variables.extend(&other.variables);
        self.shared |= other.shared;
    }
}

fn direct_effects(program: &Program, algorithm: &Algorithm) -> (Vec<usize>, Writes) {
    let (mut calls, mut written) = (Vec::new(), Vec::new());
    let mut pending: Vec<&Statement> =
        algorithm.preconditions.iter().chain(&algorithm.body).chain(&algorithm.postconditions).collect();
    while let Some(statement) = pending.pop() {
        calls_in_statement(statement, &mut |call| calls.push(call));
        match &statement.kind {
            StatementKind::Assign { target, .. } => written.push(target.variable),
            StatementKind::Input { items, .. } => written.extend(input_targets(items).map(|target| target.variable)),
            StatementKind::Branch { arms, otherwise } => {
                arms.iter().for_each(|arm| calls_in(&arm.condition.value, &mut |call| calls.push(call)));
                pending.extend(arms.iter().flat_map(|arm| &arm.body).chain(otherwise));
            }
            StatementKind::Loop { header, body, until } => {
                until.iter().for_each(|until| calls_in(&until.value, &mut |call| calls.push(call)));
                pending.extend(body);
                if let LoopHeader::For { variable, .. } = header {
                    written.push(*variable);
                }
            }
            _ => {}
        }
    }
    written.extend(calls.iter().flat_map(|call| passed_by_reference(program, call)));
    written.retain(|variable| program.variables[variable.0].kind == VariableKind::Global);
    let tables = written.iter().copied().filter(|variable| program.variables[variable.0].rank > 0).collect();
    let callees: BTreeSet<usize> = calls
        .iter()
        .filter_map(|call| if let Callee::Algorithm(id) = call.callee { Some(id.0) } else { None })
        .collect();
    (callees.into_iter().collect(), Writes { variables: tables, shared: !written.is_empty() })
}

fn passed_by_reference<'p>(program: &'p Program, call: &'p Call) -> impl Iterator<Item = VariableId> + 'p {
    call.arguments.iter().enumerate().filter_map(|(position, argument)| match argument {
        Argument::Variable(variable) if parameter_of(program, call.callee, position).0 != Mode::In => Some(*variable),
        _ => None,
    })
}

/// The mode and the type of a callee's parameter.
pub fn parameter_of(program: &Program, callee: Callee, position: usize) -> (Mode, crate::runtime::abi::Type) {
    match callee {
        Callee::Builtin(builtin) => (builtin.parameters[position].mode, builtin.parameters[position].ty),
        Callee::Algorithm(id) => {
            let variable = program.algorithms[id.0].parameters[position].variable;
            (mode_of(program, variable), program.variables[variable.0].ty)
        }
    }
}

pub fn mode_of(program: &Program, parameter: VariableId) -> Mode {
    match program.variables[parameter.0].kind {
        VariableKind::Parameter(mode) => mode,
        VariableKind::Global | VariableKind::Local => unreachable!("a parameter has a mode"),
    }
}

fn input_targets(items: &[InputItem]) -> impl Iterator<Item = &Place> {
    items.iter().filter_map(|item| if let InputItem::Value { target, .. } = item { Some(target) } else { None })
}

type Found<'a, 'p> = &'a mut dyn FnMut(&'p Call);

/// The calls on the statement's own line: not those in its bodies, its arms' conditions or its `кц при`.
pub fn calls_in_statement<'p>(statement: &'p Statement, found: Found<'_, 'p>) {
    match &statement.kind {
        StatementKind::Declare { bounds, .. } => calls_in_bounds(bounds, found),
        StatementKind::Assign { target, value } => {
            calls_in(value, found);
            calls_in_place(target, found);
        }
        StatementKind::Call(call) => calls_from(call, found),
        StatementKind::Assert(value)
        | StatementKind::Loop { header: LoopHeader::Times(value) | LoopHeader::While(value), .. } => {
            calls_in(value, found)
        }
        StatementKind::Loop { header: LoopHeader::For { from, to, step, .. }, .. } => {
            [from, to].into_iter().chain(step).for_each(|value| calls_in(value, found));
        }
        StatementKind::Input { file, items } => {
            file.iter().for_each(|file| calls_in(file, found));
            input_targets(items).for_each(|target| calls_in_place(target, found));
        }
        StatementKind::Output { file, items } => {
            let parts =
                items.iter().flat_map(|item| [&item.value].into_iter().chain(&item.width).chain(&item.precision));
            file.iter().chain(parts).for_each(|value| calls_in(value, found));
        }
        StatementKind::Loop { header: LoopHeader::Forever, .. }
        | StatementKind::Branch { .. }
        | StatementKind::Exit
        | StatementKind::Pause
        | StatementKind::Stop => {}
    }
}

fn calls_in_bounds<'p>(bounds: &'p [Bounds], found: Found<'_, 'p>) {
    bounds.iter().flat_map(|bounds| [&bounds.low, &bounds.high]).for_each(|bound| calls_in(bound, found));
}

pub fn calls_in<'p>(expression: &'p Expression, found: Found<'_, 'p>) {
    match &expression.kind {
        ExpressionKind::Constant(_) | ExpressionKind::IndexedLength => {}
        ExpressionKind::Read(place) => calls_in_place(place, found),
        ExpressionKind::Call(call) => calls_from(call, found),
        ExpressionKind::Convert(inner) | ExpressionKind::Negate(inner) | ExpressionKind::Not(inner) => {
            calls_in(inner, found)
        }
        ExpressionKind::Arithmetic(_, left, right)
        | ExpressionKind::And(left, right)
        | ExpressionKind::Or(left, right) => {
            calls_in(left, found);
            calls_in(right, found);
        }
        ExpressionKind::Compare(first, links) => {
            calls_in(first, found);
            links.iter().for_each(|(_, operand)| calls_in(operand, found));
        }
    }
}

fn calls_from<'p>(call: &'p Call, found: Found<'_, 'p>) {
    found(call);
    for argument in &call.arguments {
        if let Argument::Value(value) = argument {
            calls_in(value, found);
        }
    }
}

fn calls_in_place<'p>(place: &'p Place, found: Found<'_, 'p>) {
    place.indices.iter().for_each(|index| calls_in(index, found));
    match &place.part {
        Some(TextPart::Character(position)) => calls_in(position, found),
        Some(TextPart::Slice(from, to)) => [from, to].into_iter().for_each(|bound| calls_in(bound, found)),
        None => {}
    }
}
