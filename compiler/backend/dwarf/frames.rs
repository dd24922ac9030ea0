//! Tells a debugger how to find each function's caller. Every function starts with `push rbp; mov rbp, rsp`.

use super::{ENCODING, address};
use crate::backend::code::Code;
use crate::ir::listing::Point;
use crate::ir::{Function, Module, Terminator};
use gimli::X86_64;
use gimli::write::CallFrameInstruction::{Cfa, CfaOffset, CfaRegister, Offset, RememberState, RestoreState, SameValue};
use gimli::write::{CommonInformationEntry, FrameDescriptionEntry, FrameTable};

const AFTER_PUSH: u32 = 1;
const AFTER_MOVE: u32 = 4;

pub fn table(module: &Module, codes: &[Code]) -> FrameTable {
    let mut table = FrameTable::default();
    let mut on_entry = CommonInformationEntry::new(gimli::Encoding { version: 1, ..ENCODING }, 1, -8, X86_64::RA);
    on_entry.add_instruction(Cfa(X86_64::RSP, 8));
    on_entry.add_instruction(Offset(X86_64::RA, -8));
    let on_entry = table.add_cie(on_entry);

    for (index, code) in codes.iter().enumerate() {
        let prologue = [
            (AFTER_PUSH, CfaOffset(16)),
            (AFTER_PUSH, Offset(X86_64::RBP, -16)),
            (AFTER_MOVE, CfaRegister(X86_64::RBP)),
        ];
        let returns = module.functions.items().get(index).into_iter().flat_map(|function| returns(function, code));
        let epilogues = returns.flat_map(|at| {
            [(at, RememberState), (at, Cfa(X86_64::RSP, 8)), (at, SameValue(X86_64::RBP)), (at + 1, RestoreState)]
        });
        let mut frame = FrameDescriptionEntry::new(address(index, 0), code.bytes.len() as u32);
        prologue.into_iter().chain(epilogues).for_each(|(offset, rule)| frame.add_instruction(offset, rule));
        table.add_fde(on_entry, frame);
    }
    table
}

/// The offset of each one-byte `ret`, where the frame is gone already.
fn returns(function: &Function, code: &Code) -> impl Iterator<Item = u32> {
    const POP_RBP_RET: [u8; 2] = [0x5D, 0xC3];
    let is_return = |point| matches!(point, Point::Terminator(block) if matches!(function[block].terminator, Terminator::Return(_)));
    let ends = code.points.iter().filter(move |(_, point)| is_return(*point)).map(|(range, _)| range.end);
    ends.filter(|&end| code.bytes[..end as usize].ends_with(&POP_RBP_RET)).map(|end| end - 1)
}
