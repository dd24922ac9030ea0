//! Tables: declarations, the part that a parameter can reach, and elements.

use super::variable::{Location, Storage};
use super::{Builder, Operand, name_of};
use crate::check::tree::{Bounds, Expression, Initialiser, VariableId, VariableKind};
use crate::ir::{Comparison, Marker, Op, Slot, Ty, Value};
use crate::runtime::abi::Type;
use crate::runtime::abi::metadata::Fault;

/// A table as one algorithm sees it.
#[derive(Clone)]
pub struct View {
    pub table: Value,
    origin: Value,
    /// For every dimension but the last.
    strides: Vec<Value>,
    /// The usable low and high index of each dimension.
    bounds: Vec<[Value; 2]>,
}

impl View {
    /// What a callee receives.
    pub fn arguments(&self) -> Vec<Value> {
        [&[self.table], self.bounds.as_flattened()].concat()
    }
}

pub struct Element {
    pub ty: Type,
    pub address: Value,
    variable: VariableId,
    table: Value,
    offset: Value,
    indices: Vec<Value>,
}

impl<'p> Builder<'_, 'p> {
    pub(super) fn declare_table(&mut self, id: VariableId, bounds: &'p [Bounds], initialiser: Option<&'p Initialiser>) {
        let variable = &self.program.variables[id.0];
        let bounds = self.bounds(id, bounds);
        let global = (variable.kind == VariableKind::Global).then(|| self.unit.global(id));
        let table = self.emit(Op::NewTable { element: variable.ty, global }, Ty::Table, bounds.as_flattened());
        let view = self.view_of(id, table, bounds);
        if global.is_some() {
            let (address, yes) = (self.global_address(id), self.int(1));
            for (slot, value) in slots(variable.rank).zip(view.parts()) {
                self.store(slot, address, value);
            }
            self.store(Slot::Defined, address, yes);
        } else {
            let owner = self.temporary(Ty::Table);
            self.set(owner, table);
            self.owned.push(id);
            self.storage.insert(id, Storage::Table { view: view.clone(), owner: Some(owner) });
        }
        initialiser.inspect(|initialiser| self.initialise(id, &view, initialiser, &[]));
    }

    /// From the last upper bound to the first lower one.
    fn bounds(&mut self, id: VariableId, bounds: &'p [Bounds]) -> Vec<[Value; 2]> {
        let mut values = Vec::new();
        for bounds in bounds.iter().rev() {
            let high = self.scalar(&bounds.high);
            values.insert(0, [self.scalar(&bounds.low), high]);
        }
        for &[low, high] in &values {
            let filled = self.at().compare(Comparison::LessOrEqual, low, high);
            self.check(filled, Fault::EmptyDimension, &self.program.variables[id.0].name, &[low, high]);
        }
        values
    }

    /// Formal bounds never renumber: a parameter reaches the elements that both it and the actual table have.
    pub(super) fn narrowed_view(
        &mut self,
        id: VariableId,
        table: Value,
        actual: &[[Value; 2]],
        formal: &'p [Bounds],
    ) -> View {
        let mut bounds = self.bounds(id, formal);
        for ([low, high], &[actual_low, actual_high]) in bounds.iter_mut().zip(actual) {
            *low = self.emit(Op::Max, Ty::Int, &[*low, actual_low]);
            let (common, empty) =
                (self.emit(Op::Min, Ty::Int, &[*high, actual_high]), self.at().add_constant(*low, -1));
            *high = self.emit(Op::Max, Ty::Int, &[common, empty]);
        }
        self.view_of(id, table, bounds)
    }

    fn view_of(&mut self, id: VariableId, table: Value, bounds: Vec<[Value; 2]>) -> View {
        let origin = self.emit(Op::Origin, Ty::Address, &[table]);
        self.function[table].name = Some(name_of(id));
        self.function[origin].name = Some(name_of(id));
        let strides = (0..bounds.len() as u8 - 1).map(|it| self.emit(Op::Stride(it), Ty::Wide, &[table])).collect();
        View { table, origin, strides, bounds }
    }

    /// A call from an introduction can meet a global table whose declaration has not run.
    pub(super) fn view(&mut self, id: VariableId) -> View {
        if let Some(Storage::Table { view, .. }) = self.storage.get(&id) {
            return view.clone();
        }
        let (variable, address) = (&self.program.variables[id.0], self.global_address(id));
        let declared = self.load(Slot::Defined, address);
        self.check(declared, Fault::TableNotInitialised, &variable.name, &[]);
        let parts: Vec<Value> = slots(variable.rank).map(|slot| self.load(slot, address)).collect();
        parts[..2].iter().for_each(|&part| self.function[part].name = Some(name_of(id)));
        let (strides, bounds) = parts[2..].split_at(variable.rank - 1);
        View { table: parts[0], origin: parts[1], strides: strides.to_vec(), bounds: bounds.as_chunks().0.to_vec() }
    }

    /// Values are stored from the lower bounds; too many fail, and too few leave the rest undefined.
    fn initialise(&mut self, id: VariableId, view: &View, initialiser: &'p Initialiser, indices: &[Value]) {
        let items = match initialiser {
            Initialiser::List(items) => items,
            Initialiser::Value(constant) => {
                let (element, value) = (self.address(id, view, indices.to_vec()), self.constant(constant));
                return self.write(&Location::Element(element), Operand::borrowed(value));
            }
        };
        let [low, high] = view.bounds[indices.len()];
        let last = self.at().add_constant(low, items.len() as i64 - 1);
        let fits = self.at().compare(Comparison::LessOrEqual, last, high);
        self.check(fits, Fault::InitialiserTooLong, &self.program.variables[id.0].name, &[]);
        for (position, item) in items.iter().enumerate() {
            let index = self.at().add_constant(low, position as i64);
            self.initialise(id, view, item, &[indices, &[index]].concat());
        }
    }

    /// Indices are evaluated from right to left, and each is checked against its own dimension.
    pub(super) fn element(&mut self, id: VariableId, indices: &'p [Expression]) -> Element {
        let mut indices: Vec<Value> = indices.iter().rev().map(|index| self.scalar(index)).collect();
        indices.reverse();
        let view = self.view(id);
        for (dimension, (&index, &[low, high])) in indices.iter().zip(&view.bounds).enumerate() {
            let inside = self.emit(Op::InRange, Ty::Int, &[index, low, high]);
            let fault = Fault::IndexOutOfBounds { dimension: dimension as u8, rank: indices.len() as u8 };
            self.check(inside, fault, &self.program.variables[id.0].name, &[index, low, high]);
        }
        self.address(id, &view, indices)
    }

    fn address(&mut self, variable: VariableId, view: &View, indices: Vec<Value>) -> Element {
        let ty = self.program.variables[variable.0].ty;
        let rows: Vec<Value> = indices
            .iter()
            .zip(&view.strides)
            .map(|(&index, &stride)| self.at().wide(Op::Multiply, index, stride))
            .collect();
        let terms = rows.into_iter().chain(indices.last().copied());
        let offset = terms.reduce(|sum, term| self.at().wide(Op::Add, sum, term)).expect("a table has a dimension");
        let address = self.emit(Op::Element(ty), Ty::Address, &[view.origin, offset]);
        Element { ty, address, variable, table: view.table, offset, indices }
    }

    pub(super) fn read_element(&mut self, element: &Element) -> Value {
        let loaded = self.load(Slot::Element(element.ty), element.address);
        let fault = Fault::UndefinedElement { rank: element.indices.len() as u8 };
        let site = self.fault_site(fault, &self.program.variables[element.variable.0].name);
        let arguments = [&[loaded, element.table, element.offset], &element.indices[..]].concat();
        self.function.at(self.block, site).emit(
            Op::CheckElement(Marker::of(element.ty)),
            Ty::of(element.ty),
            &arguments,
        )
    }

    pub(super) fn write_element(&mut self, element: &Element, value: Value) {
        self.store(Slot::Element(element.ty), element.address, value);
        if element.ty.has_side_record() {
            self.emit(Op::Record, Ty::Unit, &[value, element.table, element.offset]);
        }
    }
}

impl View {
    /// In the order of [`slots`].
    fn parts(&self) -> Vec<Value> {
        [&[self.table, self.origin], &self.strides[..], self.bounds.as_flattened()].concat()
    }
}

/// Where a global keeps its view.
fn slots(rank: usize) -> impl Iterator<Item = Slot> {
    let bounds = (0..rank as u8).flat_map(|dimension| [Slot::Low(dimension), Slot::High(dimension)]);
    [Slot::Table, Slot::Origin].into_iter().chain((0..rank as u8 - 1).map(Slot::Stride)).chain(bounds)
}
