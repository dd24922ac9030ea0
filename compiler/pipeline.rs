//! From the typed tree to an object file.

pub use crate::backend::{Cpu, Target};
use crate::check::tree::Program;
use crate::ir::Module;
use crate::runtime::abi::metadata::Settings;
use crate::source::Sources;
use crate::{backend, lower, optimise};

#[derive(Clone, Debug)]
pub struct Options {
    pub optimise: bool,
    pub target: Target,
    pub cpu: Cpu,
    /// The Robot's default field.
    pub field: Option<Vec<u8>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimise: true, target: Target::HOST, cpu: Cpu::Baseline, field: None }
    }
}

pub fn compile(program: &Program, sources: &Sources, options: &Options) -> Vec<u8> {
    let mut module = lowered(program, options);
    if options.optimise {
        optimise::run(&mut module, &[], &mut |_, _| {});
    }
    if std::env::var_os("KUMC_IR").is_some() {
        eprintln!("{}", crate::ir::print::module(&module, sources));
    }
    let settings = Settings {
        dialect: program.dialect,
        executors: program.executors.clone(),
        has_test: program.test.is_some(),
        field: options.field.clone(),
    };
    let machine = backend::Options { optimise: options.optimise, target: options.target, cpu: options.cpu };
    backend::compile(&module, sources, &settings, machine)
}

pub fn lowered(program: &Program, options: &Options) -> Module {
    let module = lower::lower(program, lower::Options { share_tables: options.optimise });
    crate::ir::verify::in_debug_builds(&module, "lower");
    module
}
