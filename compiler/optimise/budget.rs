//! Limits on how much code a pass may add, which keep compile time linear.

use crate::ir::{Function, Module};

/// A pass may add so many instructions to any program,
const ALLOWANCE: usize = 6000;
/// and so many for each hundred that the program has.
const PERCENT: usize = 10;

/// A pass's allowance for the whole program. Each function gets a share by its size, so that functions do not
/// compete and the result does not depend on their order.
#[derive(Clone, Copy)]
pub struct Growth {
    allowed: usize,
    program_size: usize,
}

/// The instructions that a pass may still add to one function.
pub struct Budget(usize);

impl Budget {
    pub fn growth(module: &Module) -> Growth {
        let program_size =
            module.functions.items().iter().map(|function| function.instructions().len()).sum::<usize>() + 1;
        Growth { allowed: ALLOWANCE + program_size * PERCENT / 100, program_size }
    }

    /// Takes the amount if there is enough left.
    pub fn spend(&mut self, amount: usize) -> bool {
        self.0.checked_sub(amount).map(|left| self.0 = left).is_some()
    }
}

impl Growth {
    pub fn of(self, function: &Function) -> Budget {
        Budget(self.allowed * function.instructions().len() / self.program_size)
    }
}
