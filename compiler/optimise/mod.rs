//! The table of passes.

use crate::ir::Module;

pub struct Pass {
    pub name: &'static str,
}

pub fn run(_module: &mut Module, _disabled: &[String], _after: &mut dyn FnMut(&Pass, &Module)) {}
