//! Copies blocks, within a function or into another.

use super::function::BlockData;
use super::{Block, Function, Instruction, Value};
use rustc_hash::FxHashMap;

/// Blocks with their parameters and instructions.
pub struct Fragment {
    blocks: Vec<(Block, BlockData)>,
    values: Vec<(Value, Instruction)>,
}

/// What each block and value of a fragment became.
pub struct Pasted {
    pub blocks: FxHashMap<Block, Block>,
    pub values: FxHashMap<Value, Value>,
}

impl Fragment {
    pub fn of(function: &Function, blocks: &[Block]) -> Self {
        let values =
            blocks.iter().flat_map(|&block| function[block].parameters.iter().chain(&function[block].instructions));
        Self {
            blocks: blocks.iter().map(|&block| (block, function[block].clone())).collect(),
            values: values.map(|&value| (value, function[value].clone())).collect(),
        }
    }

    /// Edges that leave the fragment keep their targets. `outside` maps the values that it uses but does not make.
    pub fn paste(&self, into: &mut Function, mut outside: impl FnMut(&mut Function, Value) -> Value) -> Pasted {
        let blocks: FxHashMap<_, _> =
            self.blocks.iter().map(|(old, data)| (*old, into.blocks.push(data.clone()))).collect();
        let values: FxHashMap<_, _> =
            self.values.iter().map(|(old, data)| (*old, into.values.push(data.clone()))).collect();
        let mut map = |into: &mut Function, value| values.get(&value).copied().unwrap_or_else(|| outside(into, value));
        for (old, instruction) in &self.values {
            let new = values[old];
            into[new].arguments = instruction.arguments.iter().map(|&argument| map(into, argument)).collect();
            into[new].block = instruction.block.map(|block| blocks[&block]);
        }
        for (old, _) in &self.blocks {
            into.map_terminator(blocks[old], &mut map);
            let data = &mut into[blocks[old]];
            data.parameters.iter_mut().chain(&mut data.instructions).for_each(|value| *value = values[value]);
            for edge in data.terminator.edges_mut() {
                edge.target = blocks.get(&edge.target).copied().unwrap_or(edge.target);
            }
        }
        Pasted { blocks, values }
    }
}
