//! The IR as text for people, with the program's own names.

use super::listing::{self, Listing, Point, Row};
use super::{Block, Edge, Function, Heat, Module, Op, Slot, Terminator, Ty, Value};
use crate::runtime::abi::metadata::Fault;
use crate::source::Sources;

/// Every function, with each source line above the instructions that come from it.
pub fn module(module: &Module, sources: &Sources) -> String {
    let functions = module.functions.items().iter();
    let listings: Vec<_> = functions.map(|function| Printer { module, function }.listing()).collect();
    listing::text(&listings, module, sources)
}

pub struct Printer<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
}

impl Printer<'_> {
    pub fn listing(&self) -> Listing {
        let mut rows = Vec::new();
        for block in self.blocks() {
            let data = &self.function[block];
            rows.push(Row::Label(self.block_heading(block)));
            for &value in &data.instructions {
                rows.push(Row::Instruction(self.instruction(value), Some(Point::Instruction(value))));
            }
            rows.push(Row::Instruction(self.terminator(&data.terminator), Some(Point::Terminator(block))));
        }
        let result = self.function.result.map(|ty| format!(" -> {}", type_name(ty))).unwrap_or_default();
        let name = identifier(&self.function.name);
        Listing { heading: format!("function {name}({}){result}", self.parameters(Function::ENTRY)), rows }
    }

    /// In the order of the listing, where the rarely run ones come last.
    pub fn blocks(&self) -> Vec<Block> {
        let mut order = self.function.reverse_postorder();
        order.sort_by_key(|&block| matches!(self.function[block].heat, Heat::Fallback | Heat::Cold));
        order
    }

    fn block_heading(&self, block: Block) -> String {
        let has_parameters = block != Function::ENTRY && !self.function[block].parameters.is_empty();
        let parameters = if has_parameters { format!("({})", self.parameters(block)) } else { String::new() };
        let heat = match self.function[block].heat {
            Heat::Normal => "",
            Heat::Remainder => " remainder",
            Heat::Fallback => " fallback",
            Heat::Cold => " cold",
        };
        format!("b{}{parameters}{heat}:", block.0)
    }

    fn parameters(&self, block: Block) -> String {
        let typed = |&value: &Value| format!("{}: {}", self.value(value), type_name(self.function[value].ty));
        self.function[block].parameters.iter().map(typed).collect::<Vec<_>>().join(", ")
    }

    fn instruction(&self, value: Value) -> String {
        let instruction = &self.function[value];
        let arguments = &instruction.arguments;
        let fault = || self.module.sites[instruction.site].fault.map(fault_name).unwrap_or_default();
        let body = match instruction.op {
            Op::Check => format!("check {} else {}({})", self.value(arguments[0]), fault(), self.list(&arguments[1..])),
            Op::CheckElement(_) => {
                format!("check_defined {} else {}({})", self.value(arguments[0]), fault(), self.list(&arguments[3..]))
            }
            Op::Call(callee) => {
                format!("call {}({})", identifier(&self.module.functions[callee].name), self.list(arguments))
            }
            Op::Runtime(symbol, _) => format!("runtime {symbol}({})", self.list(arguments)),
            op => format!("{} {}", mnemonic(op), self.list(arguments)).trim_end().to_owned(),
        };
        match instruction.ty {
            Ty::Unit => body,
            ty => format!("{}: {} = {body}", self.value(value), type_name(ty)),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let edge = |edge: &Edge| match &edge.arguments[..] {
            [] => format!("b{}", edge.target.0),
            arguments => format!("b{}({})", edge.target.0, self.list(arguments)),
        };
        match terminator {
            Terminator::Jump(only) => format!("jump {}", edge(only)),
            Terminator::Branch(condition, [yes, no]) => {
                format!("if {} then {} else {}", self.value(*condition), edge(yes), edge(no))
            }
            Terminator::Return(Some(value)) => format!("return {}", self.value(*value)),
            Terminator::Return(None) => "return".to_owned(),
            Terminator::Unreachable => "unreachable".to_owned(),
        }
    }

    fn list(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    /// A constant as itself; any other value as `%7`, or `имя%7` if a variable holds it.
    pub fn value(&self, value: Value) -> String {
        let name = |name| identifier(&self.module.names[name]);
        let global = |global| name(self.module.globals[global].name);
        match self.function[value].op {
            Op::Int(int) => int.to_string(),
            Op::Real(bits) => format!("{:?}", f64::from_bits(bits)),
            Op::Null => "null".to_owned(),
            Op::Literal(literal) => format!("{:?}", self.module.literals[literal]),
            Op::Utf8(literal) => format!("utf8{:?}", self.module.literals[literal]),
            Op::Global(id) => format!("&{}", global(id)),
            Op::Cell(cell) => format!("&{}", name(self.function.cells[cell].1)),
            Op::FixedTable(id) => format!("table({})", global(id)),
            Op::FixedOrigin(id) => format!("origin({})", global(id)),
            Op::LaneNumbers => "<0, 1, 2, 3>".to_owned(),
            _ => format!("{}%{}", self.function[value].name.map(name).unwrap_or_default(), value.0),
        }
    }
}

pub fn identifier(name: &str) -> String {
    name.replace(' ', "_")
}

fn type_name(ty: Ty) -> String {
    snake_case(&format!("{ty:?}"))
}

fn fault_name(fault: Fault) -> String {
    snake_case(&format!("{fault:?}"))
}

fn mnemonic(op: Op) -> String {
    let slot_name = |slot: Slot| match slot {
        Slot::Stride(dimension) | Slot::Low(dimension) | Slot::High(dimension) => {
            format!("{}{dimension}", snake_case(&format!("{slot:?}")))
        }
        _ => snake_case(&format!("{slot:?}")),
    };
    let name = snake_case(&format!("{op:?}"));
    match op {
        Op::Compare(comparison) => snake_case(&format!("{comparison:?}")),
        Op::CompareReal(comparison) => snake_case(&format!("Real{comparison:?}")),
        Op::Load(slot) | Op::Store(slot) => format!("{name}.{}", slot_name(slot)),
        Op::Stride(number) | Op::Lane(number) => format!("{name}{number}"),
        Op::NewTable { element, .. } | Op::CopyTable(element) => {
            format!("{name}.{}", snake_case(&format!("{element:?}")))
        }
        _ => name,
    }
}

/// The name of an enum's variant, from its debug form.
fn snake_case(debug: &str) -> String {
    let mut name = String::new();
    for letter in debug.chars().take_while(char::is_ascii_alphanumeric) {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
