//! The control-flow graph of a function and its dominator tree.

use super::{Arena, Block, Edge, Function, Value};
use smallvec::SmallVec;

pub struct Flow {
    /// The reachable blocks in reverse postorder.
    pub order: Vec<Block>,
    /// A block that reaches another by both its edges is listed twice.
    pub predecessors: Arena<Block, SmallVec<[Block; 2]>>,
    /// The entry's is itself.
    pub dominator: Arena<Block, Block>,
    /// The walk of the dominator tree. A block comes after all its predecessors but those on back edges.
    pub walk: Vec<Step>,
    /// Where the walk enters and leaves each block.
    span: Arena<Block, (u32, u32)>,
}

#[derive(Clone, Copy)]
pub enum Step {
    Enter(Block),
    Leave,
}

impl Flow {
    pub fn new(function: &Function) -> Self {
        let order = function.reverse_postorder();
        let mut predecessors = function.blocks.table(SmallVec::new());
        for &block in &order {
            for edge in function[block].terminator.edges() {
                predecessors[edge.target].push(block);
            }
        }
        let dominator = dominators(function, &order, &predecessors);

        let mut children = function.blocks.table(SmallVec::<[Block; 2]>::new());
        order[1..].iter().for_each(|&block| children[dominator[block]].push(block));
        let mut walk = vec![Step::Enter(Function::ENTRY)];
        let mut span = function.blocks.table((0, 0));
        let mut stack = vec![(Function::ENTRY, children[Function::ENTRY].iter())];
        while let Some((block, rest)) = stack.last_mut() {
            if let Some(&child) = rest.next() {
                span[child].0 = walk.len() as u32;
                walk.push(Step::Enter(child));
                stack.push((child, children[child].iter()));
            } else {
                span[*block].1 = walk.len() as u32;
                walk.push(Step::Leave);
                stack.pop();
            }
        }
        Self { order, predecessors, dominator, walk, span }
    }

    /// Whether every path to `block` passes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let (outer, inner) = (self.span[dominator], self.span[block]);
        outer.0 <= inner.0 && inner.1 <= outer.1
    }

    pub fn is_loop_header(&self, block: Block) -> bool {
        self.predecessors[block].iter().any(|&predecessor| self.dominates(block, predecessor))
    }

    /// Each edge into `block`, with the block that it leaves.
    pub fn incoming<'a>(&'a self, function: &'a Function, block: Block) -> impl Iterator<Item = (Block, &'a Edge)> {
        self.predecessors[block].chunk_by(|a, b| a == b).flat_map(move |same| {
            let edges = function[same[0]].terminator.edges().iter();
            edges.filter(move |edge| edge.target == block).map(|edge| (same[0], edge))
        })
    }

    /// What each edge into `block` passes for one of its parameters.
    pub fn sources<'a>(
        &'a self,
        function: &'a Function,
        block: Block,
        parameter: Value,
    ) -> impl Iterator<Item = Value> {
        let position = function[block].parameters.iter().position(|&it| it == parameter).unwrap_or_default();
        self.incoming(function, block).map(move |(_, edge)| edge.arguments[position])
    }
}

/// The method of Cooper, Harvey and Kennedy. Every loop of ours has one entry, so one round is enough.
fn dominators(
    function: &Function,
    order: &[Block],
    predecessors: &Arena<Block, SmallVec<[Block; 2]>>,
) -> Arena<Block, Block> {
    let mut position = function.blocks.table(0);
    order.iter().enumerate().for_each(|(index, &block)| position[block] = index);
    let mut dominator = function.blocks.table(Function::ENTRY);
    for &block in &order[1..] {
        // Latest first: the common dominator then only ever climbs.
        let forward = predecessors[block].iter().rev().copied().filter(|&from| position[from] < position[block]);
        let common = forward.reduce(|mut a, mut b| {
            while a != b {
                if position[a] > position[b] { a = dominator[a] } else { b = dominator[b] }
            }
            a
        });
        dominator[block] = common.unwrap_or(Function::ENTRY);
    }
    dominator
}
