//! Calls of algorithms, the program's own and built-in.

use super::effects::parameter_of;
use super::variable::{Location, Storage};
use super::{Builder, Operand, Role};
use crate::builtins::{Builtin, Implementation};
use crate::check::tree::{AlgorithmId, Argument, Call, Callee, Mode, VariableId, VariableKind};
use crate::ir::remark::RemarkKind;
use crate::ir::{Comparison, Op, Slot, Ty, Value};
use crate::runtime::abi::Type;
use crate::runtime::abi::layout::CALL_DEPTH_LIMIT;
use crate::runtime::abi::metadata::Fault;

impl<'p> Builder<'_, 'p> {
    /// Arguments go from left to right, and an `арг` keeps the value that it had at its turn.
    pub(super) fn call(&mut self, call: &'p Call) -> Option<Operand> {
        let (mut values, mut operands, mut copies, mut references) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, argument) in call.arguments.iter().enumerate() {
            let (mode, ty) = parameter_of(self.program, call.callee, position);
            match *argument {
                Argument::Value(ref expression) => {
                    let operand = self.expression(expression);
                    operands.push(operand);
                    values.push(operand.value);
                }
                Argument::Variable(id) if self.program.variables[id.0].rank > 0 => {
                    let mut view = self.view(id);
                    if mode == Mode::In {
                        view.table = self.unchanging(id, view.table, ty, &mut copies);
                    }
                    values.extend(view.arguments());
                }
                Argument::Variable(id) => {
                    references.push((id, mode, values.len()));
                    values.push(self.function.zero(Ty::Address));
                }
            }
        }
        // Only now, since a later argument may have changed the variable.
        references.iter().for_each(|&(id, _, position)| values[position] = self.lend(id));

        let result = match call.callee {
            Callee::Algorithm(callee) => self.call_algorithm(callee, values),
            Callee::Builtin(builtin) => self.call_builtin(builtin, &values, &references),
        };
        references.into_iter().for_each(|(id, ..)| self.take_back(id));
        operands.into_iter().for_each(|operand| self.discard(operand));
        for copy in copies {
            self.emit(Op::FreeTable, Ty::Unit, &[copy]);
        }
        let ty = self.function[result].ty;
        (ty != Ty::Unit).then_some(Operand { value: result, owned: ty == Ty::Text })
    }

    /// Depth is counted, not measured on the stack, so that endless recursion stops at the same call however the
    /// program was optimised. Only calls that can lead back to the caller count.
    fn call_algorithm(&mut self, id: AlgorithmId, mut arguments: Vec<Value>) -> Value {
        let callee = &self.program.algorithms[id.0];
        if self.unit.summaries.is_recursive(id) {
            let in_circle = matches!(self.role, Role::Called(caller) if self.unit.summaries.share_a_circle(caller, id));
            arguments.push(match self.function.parameters().last() {
                Some(&depth) if in_circle => {
                    let limit = self.int(CALL_DEPTH_LIMIT);
                    let allowed = self.at().compare(Comparison::Less, depth, limit);
                    self.check(allowed, Fault::TooDeep, &callee.name, &[]);
                    self.at().add_constant(depth, 1)
                }
                _ => self.int(1),
            });
        }
        let ty = callee.result.map_or(Ty::Unit, |result| Ty::of(self.program.variables[result.0].ty));
        let function = self.unit.function(Role::Called(id));
        self.emit(Op::Call(function), ty, &arguments)
    }

    /// The runtime knows nothing of undefined variables: it reads an `аргрез` and sets a `рез`.
    fn call_builtin(
        &mut self,
        builtin: &Builtin,
        arguments: &[Value],
        references: &[(VariableId, Mode, usize)],
    ) -> Value {
        let (symbol, effects) = match builtin.implementation {
            Implementation::Intrinsic(intrinsic) => return self.intrinsic(intrinsic, arguments),
            Implementation::Int(int) => return self.int(int),
            Implementation::Real(real) => return self.function.real(real),
            Implementation::Runtime(symbol, effects) => (symbol, effects),
        };
        for &(id, mode, position) in references {
            match mode {
                Mode::Out => self.undefine(arguments[position], self.program.variables[id.0].ty),
                _ => _ = self.read(&Location::Simple(id)),
            }
        }
        let result = self.emit(Op::Runtime(symbol, effects), builtin.result.map_or(Ty::Unit, Ty::of), arguments);
        let yes = self.int(1);
        references.iter().for_each(|&(.., position)| self.store(Slot::Defined, arguments[position], yes));
        result
    }

    /// The table to pass for an `арг` parameter: a copy, unless nothing can change the original during the call.
    fn unchanging(&mut self, id: VariableId, table: Value, element: Type, copies: &mut Vec<Value>) -> Value {
        let variable = &self.program.variables[id.0];
        if !self.unit.options.share_tables || variable.ty != element || self.hazards.variables.contains(&id) {
            let copy = self.emit(Op::CopyTable(element), Ty::Table, &[table]);
            copies.push(copy);
            return copy;
        }
        let rivals = self.hazards.variables.clone().into_iter().filter(|&other| self.may_be_one_table(id, other));
        let tests: Vec<Value> =
            rivals.collect::<Vec<_>>().into_iter().map(|other| self.is_table_of(other, table)).collect();
        let Some(aliased) = tests.into_iter().reduce(|any, test| self.emit(Op::Or, Ty::Int, &[any, test])) else {
            self.function.remark(self.site, RemarkKind::TableShared);
            return table;
        };

        let (passed, to_free, null) =
            (self.temporary(Ty::Table), self.temporary(Ty::Table), self.function.zero(Ty::Table));
        let (copying, end) = (self.new_block(), self.new_block());
        self.set(passed, table);
        self.set(to_free, null);
        self.at().branch(aliased, copying, end);
        self.block = copying;
        let copy = self.emit(Op::CopyTable(element), Ty::Table, &[table]);
        self.set(passed, copy);
        self.set(to_free, copy);
        self.enter(end);
        copies.push(self.get(to_free));
        self.get(passed)
    }

    /// Only a reference parameter can be another name for a table. Nothing changes an `арг` one.
    fn may_be_one_table(&self, first: VariableId, second: VariableId) -> bool {
        let [first, second] = [first, second].map(|id| &self.program.variables[id.0]);
        let is_reference = |kind| matches!(kind, VariableKind::Parameter(Mode::Out | Mode::InOut));
        let is_shared = |kind| is_reference(kind) || kind == VariableKind::Global;
        (first.ty, first.rank) == (second.ty, second.rank)
            && (is_reference(first.kind) && is_shared(second.kind)
                || is_shared(first.kind) && is_reference(second.kind))
    }

    fn is_table_of(&mut self, id: VariableId, table: Value) -> Value {
        let other = match self.storage.get(&id) {
            Some(Storage::Table { view, .. }) => view.table,
            // Null before the declaration, which is not yet a failure.
            _ => {
                let address = self.global_address(id);
                self.load(Slot::Table, address)
            }
        };
        self.emit(Op::SameTable, Ty::Int, &[table, other])
    }
}
