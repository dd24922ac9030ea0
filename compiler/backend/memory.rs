//! Loads and stores, tables, and the reference counts of texts.

use super::data::slot_offset;
use super::symbols::machine_type;
use super::translate::Translator;
use crate::ir::{Effects, Instruction, Op, Slot, Ty};
use crate::runtime::abi::Type;
use crate::runtime::abi::layout::{TableHeader, TextHeader};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, types};
use std::mem::offset_of;

/// The bounds of three dimensions, of which the runtime ignores those that a table lacks.
const BOUNDS: usize = 6;

/// Our own checks come first, so no access traps. A vector of elements is not aligned.
pub const SAFE: MemFlagsData = MemFlagsData::new().with_notrap();
/// A table's header never changes.
const IMMUTABLE: MemFlagsData = SAFE.with_readonly().with_can_move();

impl Translator<'_> {
    pub fn memory_read(&mut self, instruction: &Instruction) -> clif::Value {
        let operands = self.all(&instruction.arguments);
        let base = operands[0];
        match instruction.op {
            Op::Load(Slot::Element(Type::Bool)) if instruction.ty == Ty::Ints => self.load_byte_lanes(base),
            Op::Load(slot) => match (instruction.ty, stored_bytes(slot)) {
                (Ty::Int, 1) => self.builder.ins().uload8(types::I64, SAFE, base, slot_offset(slot)),
                (Ty::Int, _) => self.builder.ins().sload32(SAFE, base, slot_offset(slot)),
                (ty, _) => self.builder.ins().load(machine_type(ty), SAFE, base, slot_offset(slot)),
            },
            Op::Origin => self.builder.ins().load(types::I64, IMMUTABLE, base, offset_of!(TableHeader, origin) as i32),
            Op::Stride(dimension) => {
                let offset = offset_of!(TableHeader, strides) as i32 + 8 * i32::from(dimension);
                self.builder.ins().load(types::I64, IMMUTABLE, base, offset)
            }
            Op::Element(element) => self.indexed(base, operands[1], element.element_bytes()),
            Op::TextLength => self.builder.ins().uload32(SAFE, base, offset_of!(TextHeader, length) as i32),
            Op::TextStart => {
                let start = self.builder.ins().load(types::I64, SAFE, base, offset_of!(TextHeader, start) as i32);
                self.builder.ins().iadd(base, start)
            }
            Op::TextChar => {
                let after = self.indexed(base, operands[1], 4);
                self.builder.ins().uload32(SAFE, after, -4)
            }
            op => unreachable!("{op:?} does not read memory"),
        }
    }

    fn indexed(&mut self, base: clif::Value, index: clif::Value, bytes: usize) -> clif::Value {
        let offset = self.builder.ins().ishl_imm_u(index, i64::from(bytes.ilog2()));
        self.builder.ins().iadd(base, offset)
    }

    pub fn memory_effect(&mut self, instruction: &Instruction) -> Option<clif::Value> {
        let operands = self.all(&instruction.arguments);
        match instruction.op {
            Op::Store(slot) => self.store(slot, operands[0], operands[1]),
            Op::Record => self.record(operands[0], operands[1], operands[2]),
            Op::Retain => _ = self.count_reference(operands[0], 1),
            Op::Release => self.release(operands[0]),
            Op::Fence => _ = self.builder.ins().fence(),
            _ => return self.table_call(instruction, operands),
        }
        None
    }

    fn table_call(&mut self, instruction: &Instruction, mut operands: Vec<clif::Value>) -> Option<clif::Value> {
        let (symbol, effects) = match instruction.op {
            Op::NewTable { element, global } => {
                let rank = operands.len() as i64 / 2;
                let place = match global.filter(|&global| self.module.globals[global].fixed.is_some()) {
                    Some(global) => self.fixed_table(global),
                    None => self.int(0),
                };
                operands.resize(BOUNDS, self.int(0));
                operands.splice(..0, [place, self.int(element as i64), self.int(rank)]);
                ("kum_table_new", Effects::MayFail)
            }
            Op::CopyTable(element) => {
                operands.push(self.int(element as i64));
                ("kum_table_copy", Effects::MayFail)
            }
            Op::ResetTable => {
                operands.resize(1 + BOUNDS, self.int(0));
                ("kum_table_reset", Effects::Pure)
            }
            Op::FreeTable => ("kum_table_free", Effects::Pure),
            Op::Fill(Type::Real) => ("kum_fill_reals", Effects::Pure),
            Op::Fill(Type::Bool) => ("kum_fill_bytes", Effects::Pure),
            Op::Fill(_) => ("kum_fill_ints", Effects::Pure),
            op => unreachable!("{op:?} does not change memory"),
        };
        self.call_runtime(symbol, effects, &operands, instruction.ty)
    }

    fn store(&mut self, slot: Slot, address: clif::Value, value: clif::Value) {
        let stored = match (self.builder.func.dfg.value_type(value), stored_bytes(slot)) {
            (types::I32X4, 1) => return self.store_byte_lanes(address, value),
            (types::I64, 1) => self.builder.ins().ireduce(types::I8, value),
            (types::I64, 4) => self.builder.ins().ireduce(types::I32, value),
            _ => value,
        };
        self.builder.ins().store(SAFE, stored, address, slot_offset(slot));
    }

    fn count_reference(&mut self, text: clif::Value, change: i64) -> clif::Value {
        let offset = offset_of!(TextHeader, references) as i32;
        let before = self.builder.ins().load(types::I64, SAFE, text, offset);
        let after = self.builder.ins().iadd_imm_s(before, change);
        self.builder.ins().store(SAFE, after, text, offset);
        after
    }

    fn release(&mut self, text: clif::Value) {
        let [present, last, end] = [(); 3].map(|()| self.new_block());
        self.builder.ins().brif(text, present, &[], end, &[]);
        self.builder.switch_to_block(present);
        let left = self.count_reference(text, -1);
        self.builder.ins().brif(left, end, &[], last, &[]);
        self.builder.switch_to_block(last);
        self.call_runtime("kum_text_free", Effects::Pure, &[text], Ty::Unit);
        self.builder.ins().jump(end, &[]);
        self.builder.switch_to_block(end);
    }
}

fn stored_bytes(slot: Slot) -> usize {
    match slot {
        Slot::Value(ty) | Slot::Element(ty) => ty.element_bytes(),
        Slot::Defined => 1,
        Slot::Low(_) | Slot::High(_) => 4,
        Slot::Reference | Slot::Table | Slot::Origin | Slot::Stride(_) => 8,
    }
}
