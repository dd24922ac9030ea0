//! The loops of a function.

use super::flow::Flow;
use super::{Arena, Block, Edge, Function, Terminator, Value, ids};

ids!(LoopId);

pub struct Loop {
    pub header: Block,
    /// The one way in. It ends in a jump to the header.
    pub preheader: Block,
    /// The source of the one back edge.
    pub latch: Block,
    /// In reverse postorder, inner loops included.
    pub blocks: Vec<Block>,
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: usize,
    pub is_innermost: bool,
    /// Whether there is no way out but from the latch.
    pub has_one_exit: bool,
}

pub struct Loops {
    /// A loop comes before those inside it.
    pub all: Arena<LoopId, Loop>,
    innermost: Arena<Block, Option<LoopId>>,
}

impl Loops {
    /// Finds the loops, after giving each a preheader and a single latch.
    pub fn prepare(function: &mut Function) -> (Flow, Loops) {
        let mut flow = Flow::new(function);
        let blocks_before = function.blocks.len();
        for &header in flow.order.iter().filter(|&&block| flow.is_loop_header(block)) {
            let (latches, entries): (Vec<Block>, Vec<Block>) =
                flow.predecessors[header].iter().partition(|&&from| flow.dominates(header, from));
            if entries.len() > 1 || !matches!(function[entries[0]].terminator, Terminator::Jump(_)) {
                funnel(function, &entries, header);
            }
            if latches.len() > 1 {
                funnel(function, &latches, header);
            }
        }
        if function.blocks.len() > blocks_before {
            flow = Flow::new(function);
        }
        let loops = Self::find(function, &flow);
        (flow, loops)
    }

    fn find(function: &Function, flow: &Flow) -> Self {
        let mut loops = Self { all: Arena::default(), innermost: function.blocks.table(None) };
        for &header in flow.order.iter().filter(|&&block| flow.is_loop_header(block)) {
            // Predecessors are listed in reverse postorder.
            let [preheader, latch] = flow.predecessors[header][..] else { unreachable!("the loop was prepared") };
            let parent = loops.innermost[header];
            let depth = parent.map_or(1, |parent| loops.all[parent].depth + 1);
            parent.inspect(|&parent| loops.all[parent].is_innermost = false);
            let (blocks, is_innermost, has_one_exit) = (Vec::new(), true, true);
            let id = Some(loops.all.push(Loop {
                header,
                preheader,
                latch,
                blocks,
                parent,
                depth,
                is_innermost,
                has_one_exit,
            }));
            loops.innermost[header] = id;
            let mut pending = vec![latch];
            while let Some(block) = pending.pop() {
                if std::mem::replace(&mut loops.innermost[block], id) != id {
                    pending.extend(&flow.predecessors[block]);
                }
            }
        }
        for &block in &flow.order {
            let mut around = loops.innermost[block];
            while let Some(id) = around {
                let leaves = function[block].terminator.edges().iter().any(|edge| !loops.contains(id, edge.target));
                loops.all[id].has_one_exit &= !leaves || block == loops.all[id].latch;
                loops.all[id].blocks.push(block);
                around = loops.all[id].parent;
            }
        }
        loops
    }

    /// The innermost loop around a block. Blocks made after the analysis are in none.
    pub fn of(&self, block: Block) -> Option<LoopId> {
        self.innermost.get(block).copied().flatten()
    }

    /// The loops around a block, from the inside out.
    pub fn around(&self, block: Block) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.of(block), |&id| self.all[id].parent)
    }

    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        self.around(block).take_while(|&around| around >= id).any(|around| around == id)
    }

    /// Whether a value is made outside the loop.
    pub fn is_invariant(&self, function: &Function, id: LoopId, value: Value) -> bool {
        function[value].block.is_none_or(|block| !self.contains(id, block))
    }
}

impl std::ops::Index<LoopId> for Loops {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.all[id]
    }
}

impl Loop {
    /// What the header's parameters start with.
    pub fn initial<'a>(&self, function: &'a Function) -> &'a [Value] {
        &function[self.preheader].terminator.edges()[0].arguments
    }

    /// What they become for the next pass.
    pub fn next<'a>(&self, function: &'a Function) -> &'a [Value] {
        let back = function[self.latch].terminator.edges().iter().find(|edge| edge.target == self.header);
        &back.expect("a latch has a back edge").arguments
    }

    /// Supplies a parameter that has just been added to the header.
    pub fn pass_argument(&self, function: &mut Function, initial: Value, next: Value) {
        for (block, argument) in [(self.preheader, initial), (self.latch, next)] {
            let edges = function[block].terminator.edges_mut().iter_mut();
            edges.filter(|edge| edge.target == self.header).for_each(|edge| edge.arguments.push(argument));
        }
    }

    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| function[block].instructions.len() + 1).sum()
    }
}

/// Leads the edges from `sources` to `target` through one new block.
fn funnel(function: &mut Function, sources: &[Block], target: Block) {
    let block = function.new_block(target);
    let parameters = function[target].parameters.clone().into_iter();
    let arguments = parameters.map(|old| function.add_parameter(block, function[old].ty, function[old].name)).collect();
    function[block].terminator = Terminator::Jump(Edge { target, arguments });
    for &source in sources {
        let edges = function[source].terminator.edges_mut().iter_mut();
        edges.filter(|edge| edge.target == target).for_each(|edge| edge.target = block);
    }
    // With one way in, the parameters would only hide what the loop starts with.
    if let [source] = *sources {
        let edge = function[source].terminator.edges_mut().iter_mut().find(|edge| edge.target == block);
        let arguments = std::mem::take(&mut edge.expect("it was just redirected").arguments);
        function[block].parameters.clear();
        function[block].terminator = Terminator::Jump(Edge { target, arguments });
    }
}

/// How many loops are around each block.
pub fn depths(function: &Function) -> Arena<Block, usize> {
    let mut depths = function.blocks.table(0);
    each_loop(function, &Flow::new(function), |_, blocks| blocks.iter().for_each(|&block| depths[block] += 1));
    depths
}

/// Shows `visit` each loop's header and all its blocks, outer loops first. Unlike [`Loops::prepare`], it leaves the
/// function as it is.
pub fn each_loop(function: &Function, flow: &Flow, mut visit: impl FnMut(Block, &[Block])) {
    let mut last_seen_in = function.blocks.table(None);
    for &header in flow.order.iter().filter(|&&block| flow.is_loop_header(block)) {
        let (mut blocks, mut pending) = (Vec::new(), flow.predecessors[header].to_vec());
        while let Some(block) = pending.pop() {
            if flow.dominates(header, block) && last_seen_in[block].replace(header) != Some(header) {
                blocks.push(block);
                pending.extend(&flow.predecessors[block]);
            }
        }
        visit(header, &blocks);
    }
}
