//! Translates the IR to Cranelift's and writes an object file. No other stage names Cranelift.

mod arithmetic;
mod checks;
mod data;
mod memory;
mod symbols;
mod target;
mod translate;
mod vector;

pub use target::{Cpu, Target};

use crate::ir::{Id, Module};
use crate::parallel;
use crate::runtime::abi::layout::{CALL_DEPTH_LIMIT, PROGRAM_SYMBOL};
use crate::runtime::abi::metadata::{CallReturn, File, Metadata, Settings};
use crate::source::Sources;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, FinalizedRelocTarget};
use cranelift_module::{FuncId, Module as _, ModuleReloc, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use nanoserde::SerBin;
use object::write::{StandardSection, Symbol, SymbolSection};
use symbols::Symbols;

/// A cache line, so that a loop's speed does not depend on the size of the function before it.
const FUNCTION_ALIGNMENT: u64 = 64;
/// The return address and the saved frame pointer.
const FRAME_LINK_BYTES: u64 = 16;

#[derive(Clone, Copy)]
pub struct Options {
    pub optimise: bool,
    pub target: Target,
    pub cpu: Cpu,
}

/// One function's machine code.
struct Code {
    id: FuncId,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
    frame_bytes: u64,
    /// The return address and the site of each call of an algorithm.
    calls: Vec<(u32, u32)>,
}

pub fn compile(module: &Module, sources: &Sources, settings: &Settings, options: Options) -> Vec<u8> {
    let isa = target::isa(options);
    let builder = ObjectBuilder::new(isa.clone(), "program", default_libcall_names()).expect("the target has objects");
    let mut object = ObjectModule::new(builder);
    let symbols = Symbols::declare(&mut object, module);

    let mut codes = parallel::map(module.functions.ids().collect(), module.size(), |id| {
        let clif = translate::function(module, id, &symbols, &*isa);
        generate(symbols.functions[id], clif, &symbols, &*isa)
    });
    codes.push(generate(symbols.check_failed, checks::failure_stub(&symbols, &*isa), &symbols, &*isa));
    for code in &codes {
        object.define_function_bytes(code.id, FUNCTION_ALIGNMENT, &code.bytes, &code.relocations).expect("it is new");
    }

    let mut product = object.finish();
    let description = describe(module, sources, settings, &codes, &product);
    add_description(&mut product, &description);
    product.emit().expect("the object is well formed")
}

fn generate(id: FuncId, clif: cranelift_codegen::ir::Function, symbols: &Symbols, isa: &dyn TargetIsa) -> Code {
    let mut context = Context::for_function(clif);
    if let Err(error) = context.compile(isa, &mut ControlPlane::default()) {
        panic!("Cranelift refused a function: {:?}\n{}", error.inner, error.func);
    }
    let buffer = &context.compiled_code().expect("it was just compiled").buffer;
    let relocations: Vec<_> =
        buffer.relocs().iter().map(|it| ModuleReloc::from_mach_reloc(it, &context.func, id)).collect();
    let locations = buffer.get_srclocs_sorted();
    let calls = buffer.relocs().iter().zip(&relocations).filter_map(|(original, relocation)| {
        let is_call =
            matches!(original.target, FinalizedRelocTarget::ExternalName(_)) && symbols.is_algorithm(&relocation.name);
        let location = locations.get(locations.partition_point(|location| location.end <= relocation.offset))?;
        // The relocation is the call's last four bytes.
        is_call.then_some((relocation.offset + 4, translate::site_at(location.loc)?.0))
    });
    Code {
        id,
        bytes: buffer.data().to_vec(),
        calls: calls.collect(),
        relocations,
        frame_bytes: FRAME_LINK_BYTES + buffer.frame_layout().map_or(0, |layout| layout.frame_to_fp_offset.into()),
    }
}

/// The bytes of the `ProgramHeader` and of what follows it.
fn describe(
    module: &Module,
    sources: &Sources,
    settings: &Settings,
    codes: &[Code],
    product: &ObjectProduct,
) -> Vec<u8> {
    let address = |code: &Code| product.object.symbol(product.function_symbol(code.id)).value as i32;
    let entry = address(&codes[Module::ENTRY.index()]);
    let sites = module.sites.all();
    let calls = codes.iter().flat_map(|code| {
        let in_source = code.calls.iter().filter(|&&(_, site)| sites[site as usize].line != 0);
        in_source.map(move |&(offset, site)| CallReturn { offset: address(code) - entry + offset as i32, site })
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
