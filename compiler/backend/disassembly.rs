//! Machine code, decoded again into assembly with labels and the names of what it calls.

use super::code::Code;
use super::listing::{Names, commented, fill_in_points};
use crate::ir::listing::{Listing, Row};
use crate::ir::print::identifier;
use iced_x86::{
    Formatter, FormatterOutput, FormatterTextKind, Instruction, IntelFormatter, MemorySize, MemorySizeOptions,
    NumberBase,
};
use std::collections::BTreeMap;

pub fn assembly(code: &Code, names: &Names) -> Listing {
    let instructions = code.instructions();
    let mut labels: BTreeMap<u64, usize> =
        instructions.iter().filter_map(|it| Some((code.jump_target(it)?, 0))).collect();
    labels.values_mut().zip(1..).for_each(|(label, number)| *label = number);

    let mut formatter = formatter();
    let mut rows = Vec::new();
    for instruction in &instructions {
        rows.extend(labels.get(&instruction.ip()).map(|label| Row::Label(format!("L{label}:"))));
        let point = code.point_at(instruction.ip() as u32);
        let (address, comment) = match code.relocation_in(instruction) {
            Some(relocation) => {
                // A relative address counts from the end of the instruction, and an addend from its own field.
                let offset = relocation.addend + (instruction.next_ip() - u64::from(relocation.offset)) as i64;
                let offset = if offset == 0 { String::new() } else { format!("{offset:+}") };
                (Some(names.symbol(&relocation.name) + &offset), names.failure(&relocation.name, point))
            }
            None if code.reads_constant(instruction) => (Some(constant(code, instruction)), None),
            None => (code.jump_target(instruction).map(|target| format!("L{}", labels[&target])), None),
        };
        let mut output = Output { text: String::new(), address, is_in_brackets: false };
        formatter.format(instruction, &mut output);
        rows.push(Row::Instruction(commented(output.text, comment), point));
    }
    fill_in_points(&mut rows);
    Listing { heading: format!("{}:", identifier(&names.printer.function.name)), rows }
}

/// What an instruction reads from the constants, written `=value` in place of its address.
fn constant(code: &Code, instruction: &Instruction) -> String {
    let bytes = &code.bytes[instruction.ip_rel_memory_address() as usize..];
    let words = |count| bytes.as_chunks::<8>().0.iter().take(count);
    let reals = |count| words(count).map(|&it| format!("{:?}", f64::from_le_bytes(it))).collect();
    let lanes: Vec<String> = match instruction.memory_size() {
        MemorySize::Float64 => reals(1),
        MemorySize::Packed128_Float64 => reals(2),
        MemorySize::Int64 | MemorySize::UInt64 => words(1).map(|&it| i64::from_le_bytes(it).to_string()).collect(),
        _ => bytes.as_chunks().0.iter().take(4).map(|&it| i32::from_le_bytes(it).to_string()).collect(),
    };
    format!("={}", lanes.join(", "))
}

/// Decimal numbers, since the reader knows them from the program.
fn formatter() -> IntelFormatter {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_number_base(NumberBase::Decimal);
    options.set_signed_immediate_operands(true);
    options.set_first_operand_char_index(8);
    options.set_space_after_operand_separator(true);
    options.set_show_branch_size(false);
    options.set_memory_size_options(MemorySizeOptions::Default);
    formatter
}

/// Collects an instruction's text, with `address` in place of the number that it stands for.
struct Output {
    text: String,
    address: Option<String>,
    is_in_brackets: bool,
}

impl FormatterOutput for Output {
    fn write(&mut self, text: &str, kind: FormatterTextKind) {
        self.is_in_brackets = text == "[" || self.is_in_brackets && text != "]";
        let is_target = matches!(kind, FormatterTextKind::LabelAddress | FormatterTextKind::FunctionAddress);
        let is_address = is_target || self.is_in_brackets && kind == FormatterTextKind::Number;
        self.text.push_str(self.address.take_if(|_| is_address).as_deref().unwrap_or(text));
    }
}
