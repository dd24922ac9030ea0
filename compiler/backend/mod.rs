//! Translates the IR to Cranelift's and writes an object file. No other stage names Cranelift.

mod arithmetic;
mod checks;
mod data;
mod disassembly;
mod dwarf;
mod generate;
mod listing;
mod memory;
mod placement;
mod symbols;
mod target;
mod translate;
mod vector;

pub use target::{Cpu, Target};

use crate::ir::listing::{Listing, Point};
use crate::ir::print::Printer;
use crate::ir::{CellId, Id, Module};
use crate::parallel;
use crate::runtime::abi::layout::{CALL_DEPTH_LIMIT, PROGRAM_SYMBOL};
use crate::runtime::abi::metadata::{CallReturn, File, Metadata, Settings};
use crate::source::Sources;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_module::{FuncId, Module as _, ModuleReloc, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use nanoserde::SerBin;
use object::write::{StandardSection, Symbol, SymbolSection};
use rustc_hash::FxHashMap;
use std::ops::Range;
use symbols::Symbols;
use translate::Translation;

/// A cache line, so that a loop's speed does not depend on the size of the function before it.
const FUNCTION_ALIGNMENT: u64 = 64;
/// The return address and the saved frame pointer.
const FRAME_LINK_BYTES: u64 = 16;

#[derive(Clone, Copy)]
pub struct Options {
    pub optimise: bool,
    pub debug: bool,
    pub target: Target,
    pub cpu: Cpu,
}

/// One function's machine code.
struct Code {
    id: FuncId,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    frame_bytes: u64,
    /// What each stretch of the code was made from, in order.
    points: Vec<(Range<u32>, Point)>,
    /// Where each cell is, counted from the frame pointer.
    cells: FxHashMap<CellId, i64>,
}

impl Code {
    fn point_at(&self, offset: u32) -> Option<Point> {
        let (range, point) = self.points.get(self.points.partition_point(|(range, _)| range.end <= offset))?;
        range.contains(&offset).then_some(*point)
    }

    /// The return address and the point of each call of an algorithm.
    fn calls(&self, symbols: &Symbols) -> impl Iterator<Item = (u32, Point)> {
        let calls = self.relocations.iter().filter(|relocation| symbols.is_algorithm(&relocation.name));
        // The relocation is the call's last four bytes.
        calls.filter_map(|call| Some((call.offset + 4, self.point_at(call.offset)?)))
    }
}

/// One listing of each kind for each function.
pub struct Listings {
    pub cranelift: Vec<Listing>,
    pub assembly: Vec<Listing>,
}

pub fn compile(module: &Module, sources: &Sources, settings: &Settings, options: Options) -> Vec<u8> {
    let isa = target::isa(options);
    let mut object = empty_object(&isa);
    let symbols = Symbols::declare(&mut object, module);

    let mut codes = parallel::map(module.functions.ids().collect(), module.size(), |id| {
        generate(symbols.functions[id], &mut translate::function(module, id, &symbols, &*isa), &*isa)
    });
    let stub = checks::failure_stub(&symbols, &*isa);
    let mut stub = Translation { function: stub, values: Default::default(), cells: Default::default() };
    codes.push(generate(symbols.check_failed, &mut stub, &*isa));
    for code in &codes {
        object.define_function_bytes(code.id, FUNCTION_ALIGNMENT, &code.bytes, &code.relocations).expect("it is new");
    }

    let mut product = object.finish();
    let description = describe(module, sources, settings, &codes, &symbols, &product);
    add_description(&mut product, &description);
    if options.debug {
        dwarf::add(&mut product, module, sources, (&codes, &symbols), options.optimise);
    }
    product.emit().expect("the object is well formed")
}

pub fn listings(module: &Module, options: Options) -> Listings {
    let isa = target::isa(options);
    let mut object = empty_object(&isa);
    let symbols = Symbols::declare(&mut object, module);
    let declarations = object.declarations();
    let pairs = parallel::map(module.functions.iter().collect(), module.size(), |(id, function)| {
        let printer = Printer { module, function };
        let names = listing::Names { printer, declarations, check_failed: symbols.check_failed };
        let mut translation = translate::function(module, id, &symbols, &*isa);
        let code = generate(symbols.functions[id], &mut translation, &*isa);
        (listing::cranelift(&translation, &names), disassembly::assembly(&code, &names))
    });
    let (cranelift, assembly) = pairs.into_iter().unzip();
    Listings { cranelift, assembly }
}

fn empty_object(isa: &OwnedTargetIsa) -> ObjectModule {
    let builder = ObjectBuilder::new(isa.clone(), "program", default_libcall_names());
    ObjectModule::new(builder.expect("the target has objects"))
}

/// Leaves the translation as Cranelift has optimised it.
fn generate(id: FuncId, translation: &mut Translation, isa: &dyn TargetIsa) -> Code {
    let buffer = generate::machine_code(&mut translation.function, isa).buffer;
    let relocations: Vec<_> =
        buffer.relocs().iter().map(|it| ModuleReloc::from_mach_reloc(it, &translation.function, id)).collect();
    let locations = buffer.get_srclocs_sorted().iter();
    let frame = buffer.frame_layout().expect("every function has a frame");
    let from_frame_pointer = |slot| i64::from(frame.stackslots[slot].offset) - i64::from(frame.frame_to_fp_offset);
    Code {
        id,
        cells: translation.cells.iter().map(|(&cell, &slot)| (cell, from_frame_pointer(slot))).collect(),
        bytes: buffer.data().to_vec(),
        points: locations.filter_map(|it| Some((it.start..it.end, translate::point_at(it.loc)?))).collect(),
        relocations,
        frame_bytes: FRAME_LINK_BYTES + u64::from(frame.frame_to_fp_offset),
    }
}

/// The bytes of the `ProgramHeader` and of what follows it.
fn describe(
    module: &Module,
    sources: &Sources,
    settings: &Settings,
    codes: &[Code],
    symbols: &Symbols,
    product: &ObjectProduct,
) -> Vec<u8> {
    let address = |code: &Code| product.object.symbol(product.function_symbol(code.id)).value as i32;
    let entry = address(&codes[Module::ENTRY.index()]);
    let sites = module.sites.all();
    let calls = module.functions.items().iter().zip(codes).flat_map(|(function, code)| {
        let calls = code.calls(symbols).map(|(offset, point)| (offset, point.site(function).0));
        calls.map(move |(offset, site)| CallReturn { offset: address(code) - entry + offset as i32, site })
    });
    let files = sources.files.iter().map(|file| File { name: file.name.clone(), text: file.text.clone() }).collect();
    let metadata = Metadata { files, sites: sites.to_vec(), calls: calls.collect() }.serialize_bin();
    let settings = settings.serialize_bin();

    let frames = module.functions.items().iter().zip(codes);
    let stack_bytes: u64 = frames
        .map(|(function, code)| code.frame_bytes * if function.recursive { CALL_DEPTH_LIMIT as u64 } else { 1 })
        .sum();
    let header = [stack_bytes, metadata.len() as u64, settings.len() as u64].map(u64::to_le_bytes);
    [header.as_flattened(), &settings, &metadata].concat()
}

/// It holds the addresses of calls, so it is added after the code has been laid out.
fn add_description(product: &mut ObjectProduct, bytes: &[u8]) {
    let section = product.object.section_id(StandardSection::ReadOnlyData);
    let symbol = product.object.add_symbol(Symbol {
        name: PROGRAM_SYMBOL.into(),
        value: 0,
        size: 0,
        kind: object::SymbolKind::Data,
        scope: object::SymbolScope::Linkage,
        weak: false,
        section: SymbolSection::Undefined,
        flags: object::SymbolFlags::None,
    });
    product.object.add_symbol_data(symbol, section, bytes, 8);
}
