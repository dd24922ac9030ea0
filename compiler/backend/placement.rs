//! Keeps Cranelift from undoing where the optimiser has put things.
//!
//! Cranelift places a pure instruction at its first use and then hoists it again, but loses track of a loop once it
//! has visited a block that leaves it. It also recomputes constants and `x + 1` in every block, and each check
//! starts a block.

use super::translate::Translator;
use crate::ir::{Arena, Block, Edge, Function, Heat, Op, Value};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData, types};

/// The values that are made outside a loop and that its usual path needs.
pub fn hoisted_values(function: &Function, depths: &Arena<Block, usize>) -> Arena<Value, bool> {
    let mut is_hoisted = function.values.table(false);
    for block in
        function.reverse_postorder().into_iter().filter(|&it| depths[it] > 0 && function[it].heat != Heat::Cold)
    {
        let needed = function[block].instructions.iter().flat_map(|&value| match function[value].op {
            Op::Check | Op::CheckElement(_) | Op::Record => &function[value].arguments[..1],
            _ => &function[value].arguments[..],
        });
        let mut needed: Vec<Value> = needed.copied().chain(function[block].terminator.uses()).collect();
        while let Some(value) = needed.pop() {
            match function[value].op {
                // A comparison is made anew beside its branch.
                Op::Compare(_) | Op::CompareReal(_) | Op::InRange => needed.extend(&function[value].arguments),
                op => {
                    is_hoisted[value] |=
                        op.is_speculable() && function[value].block.is_some_and(|home| depths[home] < depths[block])
                }
            }
        }
    }
    is_hoisted
}

/// The side of a branch that only gives a loop's variables new values, as in `если a[j] < a[k] то k := j все`. A search
/// seldom finds a better candidate, so that side is moved out of the loop's way.
pub fn rare_side(function: &Function, edges: &[Edge; 2]) -> Option<usize> {
    let latch = &function[edges[0].target];
    let keeps_variable = |side: usize| {
        let arguments = edges[side].arguments.iter().zip(&edges[1 - side].arguments);
        arguments.zip(&latch.parameters).filter(|((own, other), _)| own != other).any(|((own, _), chosen)| {
            let mut passed =
                latch.terminator.edges().iter().flat_map(|it| it.arguments.iter().zip(&function[it.target].parameters));
            passed.any(|pair| pair == (chosen, own))
        })
    };
    (edges[0].target == edges[1].target).then_some(())?;
    (0..2).find(|&side| !keeps_variable(side) && keeps_variable(1 - side))
}

impl Translator<'_> {
    /// Makes Cranelift compute a value here. An instruction with two results keeps its place, and emits no code
    /// if they are unused.
    pub fn pin(&mut self, value: clif::Value) {
        let bits = match self.builder.func.dfg.value_type(value) {
            types::I64 => value,
            types::F64 => self.builder.ins().bitcast(types::I64, MemFlagsData::new(), value),
            _ => {
                let halves = self.reinterpret(value, types::I64X2);
                self.builder.ins().vhigh_bits(types::I64, halves)
            }
        };
        self.builder.ins().uadd_overflow(bits, bits);
    }

    /// Hides how a value was made, at no cost, so that it is neither recomputed nor rewritten.
    pub fn once(&mut self, value: clif::Value) -> clif::Value {
        let ty = self.builder.func.dfg.value_type(value);
        self.builder.ins().bitcast(ty, MemFlagsData::new(), value)
    }
}
