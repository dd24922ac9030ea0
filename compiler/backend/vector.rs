//! Operations on 128-bit vectors.

use super::arithmetic::{int_code, ordered_code};
use super::symbols::machine_type;
use super::translate::Translator;
use crate::ir::{Instruction, Op, Ty};
use cranelift_codegen::ir::{self as clif, Endianness, InstBuilder, MemFlagsData, types};

impl Translator<'_> {
    pub fn is_vector(&self, instruction: &Instruction) -> bool {
        matches!(instruction.ty, Ty::Ints | Ty::Reals) || matches!(instruction.op, Op::Lane(_) | Op::AnyLane)
    }

    pub fn vector(&mut self, instruction: &Instruction) -> clif::Value {
        let (operands, ty) = (self.all(&instruction.arguments), instruction.ty);
        match instruction.op {
            Op::Splat => {
                let lane =
                    if ty == Ty::Ints { self.builder.ins().ireduce(types::I32, operands[0]) } else { operands[0] };
                self.builder.ins().splat(machine_type(ty), lane)
            }
            Op::Lane(lane) => {
                let lane = self.builder.ins().extractlane(operands[0], lane);
                self.builder.ins().sextend(types::I64, lane)
            }
            Op::AnyLane => {
                let is_real = self.function[instruction.arguments[0]].ty == Ty::Reals;
                let lanes = if is_real { self.reinterpret(operands[0], types::I64X2) } else { operands[0] };
                let signs = self.builder.ins().vhigh_bits(types::I32, lanes);
                let any = self.builder.ins().icmp_imm_u(clif::condcodes::IntCC::NotEqual, signs, 0);
                self.builder.ins().uextend(types::I64, any)
            }
            Op::Compare(comparison) => self.builder.ins().icmp(int_code(comparison), operands[0], operands[1]),
            Op::CompareReal(comparison) => {
                let mask = self.builder.ins().fcmp(ordered_code(comparison), operands[0], operands[1]);
                self.reinterpret(mask, types::F64X2)
            }
            Op::Not => self.builder.ins().bnot(operands[0]),
            Op::Select => self.builder.ins().bitselect(operands[0], operands[1], operands[2]),
            op => self.lanewise(op, ty, &operands),
        }
    }

    pub fn lanes(&mut self, lanes: [i32; 4]) -> clif::Value {
        let constant = self.builder.func.dfg.constants.insert(lanes.map(i32::to_le_bytes).as_flattened().into());
        self.builder.ins().vconst(types::I32X4, constant)
    }

    pub fn reinterpret(&mut self, vector: clif::Value, ty: clif::Type) -> clif::Value {
        self.builder.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), vector)
    }

    /// Four лог elements, a lane each.
    pub fn load_byte_lanes(&mut self, address: clif::Value) -> clif::Value {
        let packed = self.builder.ins().load(types::I32, MemFlagsData::new().with_notrap(), address, 0);
        let packed = self.builder.ins().scalar_to_vector(types::I32X4, packed);
        let bytes = self.reinterpret(packed, types::I8X16);
        let halves = self.builder.ins().uwiden_low(bytes);
        self.builder.ins().uwiden_low(halves)
    }

    pub fn store_byte_lanes(&mut self, address: clif::Value, lanes: clif::Value) {
        let halves = self.builder.ins().snarrow(lanes, lanes);
        // Unsigned, since a conditional store writes back the 255 of an undefined element.
        let bytes = self.builder.ins().unarrow(halves, halves);
        let packed = self.reinterpret(bytes, types::I32X4);
        let packed = self.builder.ins().extractlane(packed, 0);
        self.builder.ins().store(MemFlagsData::new().with_notrap(), packed, address, 0);
    }
}
