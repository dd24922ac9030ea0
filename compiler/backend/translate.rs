//! One function's blocks, constants and calls.

use super::placement::{hoisted_values, rare_side};
use super::symbols::{self, OWN_CONVENTION, Symbols, machine_type};
use crate::ir::listing::Point;
use crate::ir::{
    Arena, Block, CellId, Edge, Effects, Function, FunctionId, GlobalId, Heat, Module, Op, SiteId, Terminator, Ty,
    Value,
};
use crate::runtime::abi::layout::{Context, TableHeader};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, types};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataId, FuncId};
use rustc_hash::FxHashMap;
use std::mem::offset_of;

/// Marks code that is never reached.
pub const UNREACHABLE: clif::TrapCode = clif::TrapCode::unwrap_user(1);

/// Cranelift keeps a location as its distance from the function's first one, and takes -1 for none. Even numbers
/// are never that far apart.
fn source_location(point: Point) -> clif::SourceLoc {
    clif::SourceLoc::new(match point {
        Point::Instruction(value) => value.0 * 4,
        Point::Terminator(block) => block.0 * 4 + 2,
    })
}

pub fn point_at(location: clif::SourceLoc) -> Option<Point> {
    let number = location.bits() / 4;
    match location.bits() % 4 {
        0 => Some(Point::Instruction(Value(number))),
        2 => Some(Point::Terminator(Block(number))),
        _ => None,
    }
}

/// A function in Cranelift's IR, and what became of the parts of ours.
pub struct Translation {
    pub function: clif::Function,
    pub values: Arena<Value, Option<clif::Value>>,
    pub cells: FxHashMap<CellId, clif::StackSlot>,
}

pub fn function(module: &Module, id: FunctionId, symbols: &Symbols, isa: &dyn TargetIsa) -> Translation {
    let function = &module.functions[id];
    let convention = if id == Module::ENTRY { isa.default_call_conv() } else { OWN_CONVENTION };
    let mut output =
        clif::Function::with_name_signature(Default::default(), symbols::signature_of(function, convention));
    let mut context = FunctionBuilderContext::new();
    let mut translator = Translator {
        module,
        function,
        symbols,
        runtime_convention: isa.default_call_conv(),
        builder: FunctionBuilder::new(&mut output, &mut context),
        site: function.site,
        is_cold: false,
        values: function.values.table(None),
        blocks: function.blocks.table(None),
        operand_slot: None,
        is_translated: function.blocks.table(false),
        cells: FxHashMap::default(),
        callees: FxHashMap::default(),
        data: FxHashMap::default(),
    };
    translator.blocks();
    translator.builder.seal_all_blocks();
    let Translator { builder, values, cells, .. } = translator;
    builder.finalize(isa.frontend_config());
    Translation { function: output, values, cells }
}

pub struct Translator<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
    pub symbols: &'a Symbols,
    runtime_convention: CallConv,
    pub builder: FunctionBuilder<'a>,
    pub site: SiteId,
    is_cold: bool,
    values: Arena<Value, Option<clif::Value>>,
    blocks: Arena<Block, Option<clif::Block>>,
    pub operand_slot: Option<clif::StackSlot>,
    is_translated: Arena<Block, bool>,
    cells: FxHashMap<CellId, clif::StackSlot>,
    callees: FxHashMap<FuncId, clif::FuncRef>,
    data: FxHashMap<DataId, clif::GlobalValue>,
}

impl Translator<'_> {
    fn blocks(&mut self) {
        let function = self.function;
        let order = function.reverse_postorder();
        for &block in &order {
            self.is_cold = matches!(function[block].heat, Heat::Fallback | Heat::Cold);
            let made = self.new_block();
            self.blocks[block] = Some(made);
            for &parameter in &function[block].parameters {
                self.values[parameter] =
                    Some(self.builder.append_block_param(made, machine_type(function[parameter].ty)));
            }
        }
        let depths = crate::ir::loops::depths(function);
        let is_hoisted = hoisted_values(function, &depths);
        for &block in &order {
            self.is_cold = matches!(function[block].heat, Heat::Fallback | Heat::Cold);
            self.is_translated[block] = true;
            self.builder.switch_to_block(self.blocks[block].expect("it is reachable"));
            if let [only] = function[block].instructions[..]
                && let Op::Call(next) = function[only].op
                && function.is_part
                && self.module.functions[next].is_part
            {
                self.go_to_part(next, only);
                continue;
            }
            for &value in &function[block].instructions {
                self.set_point(Point::Instruction(value));
                self.values[value] = self.instruction(value);
                self.values[value].into_iter().filter(|_| is_hoisted[value]).for_each(|made| self.pin(made));
            }
            self.set_point(Point::Terminator(block));
            self.terminator(&function[block].terminator, &depths);
        }
    }

    fn go_to_part(&mut self, part: FunctionId, call: Value) {
        self.set_point(Point::Instruction(call));
        let signature = symbols::signature_of(&self.module.functions[part], OWN_CONVENTION);
        let (part, arguments) =
            (self.import(self.symbols.functions[part], signature), self.all(&self.function[call].arguments));
        self.builder.ins().return_call(part, &arguments);
    }

    fn set_point(&mut self, point: Point) {
        self.site = point.site(self.function);
        self.builder.set_srcloc(source_location(point));
    }

    /// A block as hot as the current one.
    pub fn new_block(&mut self) -> clif::Block {
        let block = self.builder.create_block();
        if self.is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    pub fn new_cold_block(&mut self) -> clif::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    fn terminator(&mut self, terminator: &Terminator, depths: &Arena<Block, usize>) {
        match terminator {
            Terminator::Jump(edge) => {
                let (target, arguments) = self.edge(edge);
                self.builder.ins().jump(target, &arguments);
            }
            Terminator::Branch(condition, edges) if let Some(rare) = rare_side(self.function, edges) => {
                let (is_rare, update) = (self.condition(*condition, rare == 0), self.new_cold_block());
                let (target, kept) = self.edge(&edges[1 - rare]);
                self.builder.ins().brif(is_rare, update, &[], target, &kept);
                self.builder.switch_to_block(update);
                self.terminator(&Terminator::Jump(edges[rare].clone()), depths);
            }
            Terminator::Branch(condition, [yes, no]) => {
                // Cranelift lays the second successor out first, which keeps a loop's blocks together.
                // The moves for a back edge, though, come first if it is the first successor.
                let is_back = |edge: &Edge| self.is_translated[edge.target];
                let yes_first = is_back(no) || !is_back(yes) && depths[yes.target] >= depths[no.target];
                let (later, earlier) = if yes_first { (no, yes) } else { (yes, no) };
                let condition = self.condition(*condition, !yes_first);
                let (later, earlier) = (self.edge(later), self.edge(earlier));
                self.builder.ins().brif(condition, later.0, &later.1, earlier.0, &earlier.1);
            }
            Terminator::Return(value) => {
                let values = self.all(value.as_slice());
                self.builder.ins().return_(&values);
            }
            Terminator::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
        }
    }

    fn edge(&mut self, edge: &Edge) -> (clif::Block, Vec<clif::BlockArg>) {
        let arguments = self.all(&edge.arguments).into_iter().map(clif::BlockArg::Value).collect();
        (self.blocks[edge.target].expect("it is reachable"), arguments)
    }

    fn instruction(&mut self, value: Value) -> Option<clif::Value> {
        let instruction = &self.function[value];
        match instruction.op {
            Op::Check => self.check(&instruction.arguments),
            Op::CheckElement(marker) => return Some(self.check_element(marker, &instruction.arguments)),
            Op::Defined => return Some(self.value(instruction.arguments[0])),
            Op::Call(callee) => {
                let signature = symbols::signature_of(&self.module.functions[callee], OWN_CONVENTION);
                let arguments = self.all(&instruction.arguments);
                return self.call(self.symbols.functions[callee], signature, &arguments);
            }
            Op::Runtime(symbol, effects) => {
                let arguments = self.all(&instruction.arguments);
                return self.call_runtime(symbol, effects, &arguments, instruction.ty);
            }
            op if op.has_effect() => return self.memory_effect(instruction),
            Op::Load(_)
            | Op::Origin
            | Op::Stride(_)
            | Op::Element(_)
            | Op::TextLength
            | Op::TextStart
            | Op::TextChar => {
                return Some(self.memory_read(instruction));
            }
            _ if self.is_vector(instruction) => return Some(self.vector(instruction)),
            _ => return Some(self.arithmetic(value)),
        }
        None
    }

    pub fn all(&mut self, values: &[Value]) -> Vec<clif::Value> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// A constant is made anew at each use.
    pub fn value(&mut self, value: Value) -> clif::Value {
        let data = &self.symbols.data;
        match self.function[value].op {
            Op::Int(int) => self.int(int),
            Op::Real(bits) => self.builder.ins().f64const(f64::from_bits(bits)),
            Op::Null if self.function[value].ty == Ty::Ints => self.lanes([0; 4]),
            Op::Null => self.int(0),
            Op::LaneNumbers => self.lanes([0, 1, 2, 3]),
            Op::Literal(id) => self.address_in(data.literals, data.text_offsets[id] as i64),
            Op::Utf8(id) => self.address_in(data.literals, data.utf8_offsets[id] as i64),
            Op::Global(id) => self.address_in(data.globals, data.cell_offsets[id] as i64),
            Op::FixedTable(id) => self.fixed_table(id),
            Op::FixedOrigin(id) => {
                let global = &self.module.globals[id];
                let (_, first) = global.fixed.expect("only a fixed table has a fixed origin");
                let elements = (data.table_offsets[id] + size_of::<TableHeader>()) as i64;
                self.address_in(data.globals, elements - first * global.ty.element_bytes() as i64)
            }
            Op::Cell(cell) => {
                let slot =
                    clif::StackSlotData::new(clif::StackSlotKind::ExplicitSlot, super::data::CELL_BYTES as u32, 3);
                let slot = *self.cells.entry(cell).or_insert_with(|| self.builder.create_sized_stack_slot(slot));
                self.builder.ins().stack_addr(types::I64, slot, 0)
            }
            _ => self.values[value].expect("a definition comes before its uses"),
        }
    }

    pub fn int(&mut self, int: i64) -> clif::Value {
        self.builder.ins().iconst(types::I64, int)
    }

    pub fn fixed_table(&mut self, global: GlobalId) -> clif::Value {
        self.address_in(self.symbols.data.globals, self.symbols.data.table_offsets[global] as i64)
    }

    fn address_in(&mut self, data: DataId, offset: i64) -> clif::Value {
        let symbol = *self.data.entry(data).or_insert_with(|| symbols::import_data(self.builder.func, data));
        let base = self.builder.ins().symbol_value(types::I64, symbol);
        self.builder.ins().iadd_imm_s(base, offset)
    }

    pub fn call(
        &mut self,
        callee: FuncId,
        signature: clif::Signature,
        arguments: &[clif::Value],
    ) -> Option<clif::Value> {
        let callee = self.import(callee, signature);
        let call = self.builder.ins().call(callee, arguments);
        self.builder.inst_results(call).first().copied()
    }

    fn import(&mut self, callee: FuncId, signature: clif::Signature) -> clif::FuncRef {
        *self.callees.entry(callee).or_insert_with(|| symbols::import_function(self.builder.func, callee, signature))
    }

    /// An integer is passed whole, of which the runtime reads the low half.
    pub fn call_runtime(
        &mut self,
        symbol: &str,
        effects: Effects,
        arguments: &[clif::Value],
        ty: Ty,
    ) -> Option<clif::Value> {
        if effects != Effects::Pure {
            let context = self.address_in(self.symbols.context, 0);
            let (frame, site) = (self.builder.ins().get_frame_pointer(types::I64), self.int(self.site.0.into()));
            store_context(&mut self.builder, context, frame, site);
        }
        let result = match ty {
            Ty::Unit => None,
            Ty::Int => Some(types::I32),
            _ => Some(machine_type(ty)),
        };
        let parameters = arguments.iter().map(|&argument| self.builder.func.dfg.value_type(argument));
        let signature = symbols::signature(self.runtime_convention, parameters, result);
        let returned = self.call(self.symbols.runtime[symbol], signature, arguments)?;
        if ty != Ty::Int {
            return Some(returned);
        }
        let extended = self.builder.ins().sextend(types::I64, returned);
        Some(self.once(extended))
    }
}

pub fn store_context(builder: &mut FunctionBuilder, context: clif::Value, frame: clif::Value, site: clif::Value) {
    builder.ins().store(MemFlagsData::trusted(), frame, context, offset_of!(Context, frame) as i32);
    let site = builder.ins().ireduce(types::I32, site);
    builder.ins().store(MemFlagsData::trusted(), site, context, offset_of!(Context, site) as i32);
}
