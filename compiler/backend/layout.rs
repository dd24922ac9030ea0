//! Lays a function's machine code out again, with two things that Cranelift lacks: short jumps and aligned loops.
//!
//! A processor fetches code by cache lines, so a small loop that straddles two of them can run a third slower.

use super::code::Code;
use crate::ir::listing::Point;
use crate::ir::{Function, Heat};
use iced_x86::{Decoder, DecoderOptions, Instruction};
use std::ops::Range;

/// Functions start on one too.
pub const CACHE_LINE: usize = 64;
/// No constant needs more.
const CONSTANT_ALIGNMENT: usize = 16;
const SHORT_JUMP_BYTES: usize = 2;
/// The no-ops that Intel's and AMD's manuals recommend, by length.
const NOPS: [&[u8]; 8] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0F, 0x1F, 0],
    &[0x0F, 0x1F, 0x40, 0],
    &[0x0F, 0x1F, 0x44, 0, 0],
    &[0x66, 0x0F, 0x1F, 0x44, 0, 0],
    &[0x0F, 0x1F, 0x80, 0, 0, 0, 0],
    &[0x0F, 0x1F, 0x84, 0, 0, 0, 0, 0],
];
/// A jump that grows may put others out of reach. After so many rounds of that, the code stays as it is.
const MOST_ROUNDS: usize = 12;

/// An instruction and its new place.
struct Placed {
    instruction: Instruction,
    /// For a jump, the index of the instruction that it leads to.
    target: Option<usize>,
    /// For the first instruction of an inner loop, the index just past the last.
    loop_end: Option<usize>,
    start: usize,
    length: usize,
}

pub fn improve(code: &mut Code, function: &Function) {
    let mut plan = decode(code);
    let usual_end = usual_end(code, function);
    let usual = plan.partition_point(|it| it.instruction.ip() < usual_end);
    mark_inner_loops(&mut plan[..usual]);
    let is_settled = (0..MOST_ROUNDS).any(|_| {
        place(&mut plan);
        !lengthen_far_jumps(&mut plan)
    });
    if is_settled {
        rewrite(code, &plan);
    }
}

/// Every jump starts as a short one.
fn decode(code: &Code) -> Vec<Placed> {
    let instructions = code.instructions();
    let index = |address| instructions.binary_search_by_key(&address, Instruction::ip).expect("a jump leads to code");
    let placed = instructions.iter().map(|&instruction| {
        let target = code.jump_target(&instruction).map(index);
        let length = target.map_or(instruction.len(), |_| SHORT_JUMP_BYTES);
        Placed { instruction, target, loop_end: None, start: 0, length }
    });
    placed.collect()
}

/// Where the cold blocks begin. Cranelift puts them last, and their jumps back close no loop.
fn usual_end(code: &Code, function: &Function) -> u64 {
    let is_usual = |(_, point): &(Range<u32>, Point)| match *point {
        Point::Terminator(block) => matches!(function[block].heat, Heat::Normal | Heat::Remainder),
        Point::Instruction(_) => false,
    };
    let first_cold = code.points.iter().rposition(is_usual).map_or(0, |last| last + 1);
    code.points.get(first_cold).map_or(u64::MAX, |(range, _)| range.start.into())
}

fn mark_inner_loops(plan: &mut [Placed]) {
    let mut last_end = 0;
    for index in 0..plan.len() {
        let Some(head) = plan[index].target.filter(|&head| head <= index) else { continue };
        if head >= last_end || plan[head].loop_end == Some(last_end) {
            last_end = index + 1;
            plan[head].loop_end = Some(last_end);
        }
    }
}

fn place(plan: &mut [Placed]) {
    let mut next = 0;
    for index in 0..plan.len() {
        if let Some(end) = plan[index].loop_end {
            next = loop_start(next, plan[index..end].iter().map(|it| it.length).sum());
        }
        plan[index].start = next;
        next += plan[index].length;
    }
}

/// Half a line is the unit in which many processors decode. A whole one is taken only if the loop then spans fewer.
fn loop_start(earliest: usize, length: usize) -> usize {
    let lines_spanned = |start: &usize| (start % CACHE_LINE + length).div_ceil(CACHE_LINE);
    let [half, whole] = [CACHE_LINE / 2, CACHE_LINE].map(|alignment| earliest.next_multiple_of(alignment));
    std::cmp::min_by_key(half, whole, lines_spanned)
}

/// Tells whether there were any.
fn lengthen_far_jumps(plan: &mut [Placed]) -> bool {
    let is_too_far = |jump: &Placed| {
        jump.length < jump.instruction.len() && jump.reach(plan).is_some_and(|reach| i8::try_from(reach).is_err())
    };
    let far: Vec<usize> = (0..plan.len()).filter(|&index| is_too_far(&plan[index])).collect();
    far.iter().for_each(|&index| plan[index].length = plan[index].instruction.len());
    !far.is_empty()
}

impl Placed {
    fn end(&self) -> usize {
        self.start + self.length
    }

    fn reach(&self, plan: &[Placed]) -> Option<i32> {
        Some(plan[self.target?].start as i32 - self.end() as i32)
    }
}

fn rewrite(code: &mut Code, plan: &[Placed]) {
    let Some(last) = plan.last() else { return };
    let read = plan.iter().filter(|it| code.reads_constant(&it.instruction));
    let old_constants =
        read.map(|it| it.instruction.ip_rel_memory_address() as usize).min().unwrap_or(code.bytes.len());
    let new_constants = last.end().next_multiple_of(CONSTANT_ALIGNMENT) + old_constants % CONSTANT_ALIGNMENT;

    let mut bytes = Vec::with_capacity(code.bytes.len());
    for placed in plan {
        while bytes.len() < placed.start {
            bytes.extend(NOPS[(placed.start - bytes.len()).min(NOPS.len()) - 1]);
        }
        let instruction = &placed.instruction;
        let old = &code.bytes[instruction.ip() as usize..instruction.next_ip() as usize];
        match placed.reach(plan) {
            Some(reach) => bytes.extend(jump(old, placed.length, reach)),
            None => bytes.extend(old),
        }
        if code.reads_constant(instruction) {
            let address = instruction.ip_rel_memory_address() as usize - old_constants + new_constants;
            let field = &mut bytes[placed.start + displacement_offset(old)..][..4];
            field.copy_from_slice(&((address - placed.end()) as u32).to_le_bytes());
        }
    }
    if old_constants < code.bytes.len() {
        bytes.resize(new_constants, 0);
        bytes.extend(&code.bytes[old_constants..]);
    }
    code.bytes = bytes;

    let holding = |offset: u32| &plan[plan.partition_point(|it| it.instruction.ip() <= offset.into()) - 1];
    let moved = |offset: u32| holding(offset).start as u32 + (offset - holding(offset).instruction.ip32());
    code.relocations.iter_mut().for_each(|relocation| relocation.offset = moved(relocation.offset));
    for (range, _) in &mut code.points {
        *range = moved(range.start)..holding(range.end - 1).end() as u32;
    }
}

/// The jump that `old` encodes, with another length and displacement.
fn jump(old: &[u8], length: usize, reach: i32) -> Vec<u8> {
    match (old, length) {
        (&[opcode, _], _) => vec![opcode, reach as u8],
        ([0xE9, ..], SHORT_JUMP_BYTES) => vec![0xEB, reach as u8],
        (&[0x0F, opcode, ..], SHORT_JUMP_BYTES) => vec![opcode - 0x10, reach as u8],
        _ => [&old[..length - 4], &reach.to_le_bytes()].concat(),
    }
}

fn displacement_offset(instruction: &[u8]) -> usize {
    let mut decoder = Decoder::new(64, instruction, DecoderOptions::NONE);
    let decoded = decoder.decode();
    decoder.get_constant_offsets(&decoded).displacement_offset()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::SiteId;
    use cranelift_module::FuncId;

    const DECREMENT: [u8; 3] = [0x48, 0xFF, 0xC8];

    /// A jump over a loop of so many instructions, then a load of a constant.
    fn code(body: usize) -> Code {
        let loop_bytes = 3 * body as i32 + 6;
        let mut bytes = [&[0xE9][..], &loop_bytes.to_le_bytes(), &DECREMENT.repeat(body), &[0x0F, 0x85]].concat();
        bytes.extend((-loop_bytes).to_le_bytes());
        let (after_load, constant) = (bytes.len() + 8, (bytes.len() + 9).next_multiple_of(16));
        bytes
            .extend([&[0xF2, 0x0F, 0x10, 0x05][..], &((constant - after_load) as u32).to_le_bytes(), &[0xC3]].concat());
        bytes.resize(constant, 0);
        bytes.extend(2.5f64.to_le_bytes());
        let (relocations, points, cells) = Default::default();
        Code { id: FuncId::from_u32(0), bytes, relocations, frame_bytes: 0, points, cells }
    }

    #[test]
    fn jumps_and_constants_follow_the_code_at_every_distance() {
        for body in 1..60 {
            let mut code = code(body);
            improve(&mut code, &Function::new(String::new(), SiteId(0)));
            let instructions = code.instructions();
            let [over, .., back, load, _] = &instructions[..] else { panic!("{body}: instructions are lost") };
            let head = instructions[instructions.len() - 3 - body].ip();
            assert_eq!((over.near_branch_target(), back.near_branch_target()), (load.ip(), head), "{body}");
            assert_eq!(back.len(), if 3 * body + 2 <= 128 { 2 } else { 6 }, "{body}");
            assert_eq!(head, if (back.next_ip() - head - 1) % 64 < 32 { 32 } else { 64 }, "{body}");
            let constant = load.ip_rel_memory_address() as usize;
            assert_eq!((constant % 16, &code.bytes[constant..]), (0, &2.5f64.to_le_bytes()[..]), "{body}");
        }
    }
}
