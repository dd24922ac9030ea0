//! Who calls whom.

use super::bits::Bits;
use crate::ir::components::components;
use crate::ir::{Arena, FunctionId, Id, Module, Op};

pub struct Calls {
    /// A callee is listed once for each call.
    pub callees: Arena<FunctionId, Vec<FunctionId>>,
    /// Functions that can reach one another, callees before their callers.
    pub circles: Vec<Vec<FunctionId>>,
}

impl Calls {
    pub fn new(module: &Module) -> Self {
        let callees = module.functions.items().iter().map(|function| {
            let ops = function.instructions().into_iter().map(|value| function[value].op);
            ops.filter_map(|op| if let Op::Call(callee) = op { Some(callee.index()) } else { None }).collect()
        });
        let callees: Vec<Vec<usize>> = callees.collect();
        let ids = |indices: Vec<usize>| indices.into_iter().map(FunctionId::new).collect();
        Self {
            circles: components(&callees).into_iter().map(ids).collect(),
            callees: callees.into_iter().map(ids).collect(),
        }
    }

    /// For each function, its own fact joined with those of all that it calls, directly or not.
    pub fn transitive<T: Clone + Default>(&self, own: &mut Arena<FunctionId, T>, include: impl Fn(&mut T, &T)) {
        for circle in &self.circles {
            let mut all = T::default();
            for &member in circle {
                [member].iter().chain(&self.callees[member]).for_each(|&function| include(&mut all, &own[function]));
            }
            circle.iter().for_each(|&member| own[member] = all.clone());
        }
    }

    /// Finds the set that holds on entry to each function, whoever calls it. `visit` takes a function with its set so
    /// far, and gives the set that each of its calls passes. A function's last visit is with its final set.
    pub fn flow_down(&self, mut visit: impl FnMut(FunctionId, &Bits) -> Vec<(FunctionId, Bits)>) {
        let mut sets = self.callees.table(None);
        sets[Module::ENTRY] = Some(Bits::default());
        for circle in self.circles.iter().rev() {
            let mut pending = circle.clone();
            while let Some(id) = pending.pop() {
                for (callee, passed) in sets[id].as_ref().map(|set| visit(id, set)).unwrap_or_default() {
                    let is_new = sets[callee].is_none();
                    let changed = sets[callee].get_or_insert_with(|| passed.clone()).intersect(&passed) || is_new;
                    pending
                        .extend((changed && circle.contains(&callee) && !pending.contains(&callee)).then_some(callee));
                }
            }
        }
    }
}
