//! Warns of reads that fail whenever they are reached, and of functions that never set `знач`.
//!
//! One pass in text order is enough. A read is hopeless if no write comes before it, unless a later pass of a loop
//! could reach it with a value written further down.

use super::messages;
use super::tree::{
    Algorithm, Argument, Call, Expression, ExpressionKind, InputItem, LoopHeader, Place, Program, Statement,
    StatementKind, TextPart, VariableId, VariableKind,
};
use crate::diagnostics::Problems;
use crate::source::Span;
use rustc_hash::FxHashSet;

pub fn warn(algorithm: &Algorithm, program: &Program, is_main: bool, problems: &mut Problems) {
    let mut walk = Walk {
        program,
        problems,
        written: FxHashSet::default(),
        in_loop: false,
        may_be_skipped: false,
        doubts: Vec::new(),
    };
    walk.statements(&algorithm.preconditions);
    walk.statements(&algorithm.body);
    // A test may give its mark with `@поставить оценку` instead.
    if let Some(result) = algorithm.result.filter(|result| !walk.written.contains(result))
        && !is_main
        && !algorithm.name.starts_with('@')
    {
        problems.report(messages::result_never_set(program.variables[result.0].span, &algorithm.name));
    }
}

fn surely_reads(expression: &Expression, variable: VariableId) -> bool {
    match &expression.kind {
        ExpressionKind::Read(place) => place.variable == variable,
        ExpressionKind::Arithmetic(_, left, right) => surely_reads(left, variable) || surely_reads(right, variable),
        _ => false,
    }
}

struct Walk<'a> {
    program: &'a Program,
    problems: &'a mut Problems,
    /// Variables that may have a value by now, or that have been warned about.
    written: FxHashSet<VariableId>,
    in_loop: bool,
    /// The first pass of the outermost loop need not come here.
    may_be_skipped: bool,
    /// Such reads, which are judged when the loop ends.
    doubts: Vec<(VariableId, Span)>,
}

impl Walk<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Declare { variable, bounds, initialiser } => {
                bounds.iter().flat_map(|bounds| [&bounds.low, &bounds.high]).for_each(|bound| self.expression(bound));
                self.written.extend(initialiser.as_ref().map(|_| *variable));
            }
            StatementKind::Assign { target, value } => {
                self.expression(value);
                // `k := k + 1` cannot be what first gives `k` a value.
                if surely_reads(value, target.variable) { self.indices(target) } else { self.write(target) }
            }
            StatementKind::Call(call) => self.call(call),
            StatementKind::Branch { arms, otherwise } => {
                self.expression(&arms[0].condition.value);
                self.perhaps(|walk| {
                    for (position, arm) in arms.iter().enumerate() {
                        if position > 0 {
                            walk.expression(&arm.condition.value);
                        }
                        walk.statements(&arm.body);
                    }
                    walk.statements(otherwise);
                });
            }
            StatementKind::Loop { header, body, until } => {
                self.repetition(header, body, until.as_ref().map(|until| &until.value))
            }
            StatementKind::Assert(condition) => self.expression(condition),
            StatementKind::Input { file, items } => {
                file.iter().for_each(|file| self.expression(file));
                for item in items {
                    if let InputItem::Value { target, .. } = item {
                        self.write(target);
                    }
                }
            }
            StatementKind::Output { file, items } => {
                let values =
                    items.iter().flat_map(|item| [Some(&item.value), item.width.as_ref(), item.precision.as_ref()]);
                file.iter().chain(values.flatten()).for_each(|value| self.expression(value));
            }
            StatementKind::Exit => self.may_be_skipped |= self.in_loop,
            StatementKind::Pause | StatementKind::Stop => {}
        }
    }

    fn repetition(&mut self, header: &LoopHeader, body: &[Statement], until: Option<&Expression>) {
        match header {
            LoopHeader::Forever => {}
            LoopHeader::Times(value) | LoopHeader::While(value) => self.expression(value),
            LoopHeader::For { variable, from, to, step } => {
                [from, to].into_iter().chain(step).for_each(|value| self.expression(value));
                self.written.insert(*variable);
            }
        }
        let outer = (self.in_loop, self.may_be_skipped);
        (self.in_loop, self.may_be_skipped) = (true, self.in_loop);
        self.statements(body);
        until.iter().for_each(|until| self.expression(until));
        (self.in_loop, self.may_be_skipped) = outer;
        if !self.in_loop {
            std::mem::take(&mut self.doubts).into_iter().for_each(|(variable, span)| self.read(variable, span));
        }
    }

    fn perhaps(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.may_be_skipped, self.in_loop);
        walk(self);
        self.may_be_skipped = outer;
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Constant(_) | ExpressionKind::IndexedLength => {}
            ExpressionKind::Read(place) => {
                self.indices(place);
                self.read(place.variable, expression.span);
            }
            ExpressionKind::Call(call) => self.call(call),
            ExpressionKind::Convert(inner) | ExpressionKind::Negate(inner) | ExpressionKind::Not(inner) => {
                self.expression(inner)
            }
            ExpressionKind::Arithmetic(_, left, right) => {
                self.expression(left);
                self.expression(right);
            }
            ExpressionKind::Compare(first, links) => {
                self.expression(first);
                self.expression(&links[0].1);
                self.perhaps(|walk| links[1..].iter().for_each(|(_, operand)| walk.expression(operand)));
            }
            ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                self.expression(left);
                self.perhaps(|walk| walk.expression(right));
            }
        }
    }

    fn call(&mut self, call: &Call) {
        for argument in &call.arguments {
            match argument {
                Argument::Value(value) => self.expression(value),
                Argument::Variable(variable) => drop(self.written.insert(*variable)),
            }
        }
    }

    /// From right to left, as they are evaluated.
    fn indices(&mut self, place: &Place) {
        place.indices.iter().rev().for_each(|index| self.expression(index));
        match &place.part {
            Some(TextPart::Character(index)) => self.expression(index),
            Some(TextPart::Slice(first, last)) => [first, last].into_iter().for_each(|index| self.expression(index)),
            None => {}
        }
    }

    fn write(&mut self, place: &Place) {
        self.indices(place);
        self.written.insert(place.variable);
    }

    fn read(&mut self, id: VariableId, span: Span) {
        let variable = &self.program.variables[id.0];
        // A `рез` parameter may be another name for a global or for a second parameter, which this walk cannot follow.
        if variable.kind != VariableKind::Local || self.written.contains(&id) {
            return;
        }
        if self.may_be_skipped {
            return self.doubts.push((id, span));
        }
        self.written.insert(id);
        self.problems.report(messages::undefined_read(span, &variable.name));
    }
}
