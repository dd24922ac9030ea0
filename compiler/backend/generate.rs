//! Runs Cranelift on one function, keeping track of where each instruction comes from.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Function, Inst, SourceLoc};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{CodegenResult, CompiledCode, Context};

/// Leaves the function as Cranelift has optimised it.
pub fn machine_code(function: &mut Function, isa: &dyn TargetIsa) -> CompiledCode {
    let mut context = Context::new();
    std::mem::swap(&mut context.func, function);
    let code = compile(&mut context, isa);
    *function = context.func;
    code.unwrap_or_else(|error| panic!("Cranelift refused a function: {error:?}\n{function}"))
}

/// The steps of [`Context::compile`], with one more between them.
fn compile(context: &mut Context, isa: &dyn TargetIsa) -> CodegenResult<CompiledCode> {
    let control = &mut ControlPlane::default();
    context.verify_if(isa)?;
    context.optimize(isa, control)?;
    inherit_locations(&mut context.func);
    let code = isa.compile_function(&context.func, &context.domtree, &mut Default::default(), false, control)?;
    Ok(code.apply_params(&context.func.params))
}

/// What Cranelift's optimiser makes up has no location. It gets that of its first user in the block.
fn inherit_locations(function: &mut Function) {
    let mut inherited: SecondaryMap<Inst, SourceLoc> = SecondaryMap::new();
    let (layout, dfg) = (&function.layout, &function.dfg);
    for block in layout.blocks() {
        for user in layout.block_insts(block).rev() {
            let location = Some(function.srcloc(user)).filter(|own| !own.is_default()).unwrap_or(inherited[user]);
            let makers = dfg.inst_values(user).filter_map(|value| dfg.value_def(value).inst());
            for maker in makers.filter(|&it| function.srcloc(it).is_default() && layout.inst_block(it) == Some(block)) {
                inherited[maker] = location;
            }
        }
    }
    for (instruction, &location) in inherited.iter().filter(|(_, location)| !location.is_default()) {
        function.set_srcloc(instruction, location);
    }
}
