//! A function's blocks and instructions, and the ways to edit them.

use super::remark::{Remark, RemarkKind};
use super::{Arena, Block, CellId, Cursor, NameId, Op, SiteId, Ty, Value, Variable};
use crate::runtime::abi::Type;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};

pub type Arguments = SmallVec<[Value; 4]>;

/// Blocks that the entry does not reach, and values that no block lists, are garbage.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The `алг` line.
    pub site: SiteId,
    pub result: Option<Ty>,
    /// Whether it can call itself, perhaps through others. Its last parameter then counts the depth.
    pub recursive: bool,
    /// Whether it is a later part of a function that was [cut](super::split).
    pub is_part: bool,
    pub values: Arena<Value, Instruction>,
    pub blocks: Arena<Block, BlockData>,
    pub cells: Arena<CellId, (Type, NameId)>,
    /// The cells that a debugger reads variables from.
    pub watched: Vec<(CellId, Watched)>,
    pub variables: Arena<Variable, (Ty, Option<NameId>)>,
    pub remarks: Vec<Remark>,
    /// The [`Self::fingerprint`] that it had when there was last nothing to simplify.
    pub simplified: Option<u64>,
    constants: FxHashMap<(Op, Ty), Value>,
    /// Whether a value has been replaced or removed since the last [`Self::sweep`].
    has_stale_values: bool,
}

/// What a cell holds for a debugger.
#[derive(Clone, Copy, Debug)]
pub enum Watched {
    Local,
    /// The value of an `арг` parameter, with no flag.
    Argument,
    /// The address of a `рез` or `аргрез` parameter.
    Reference,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub ty: Ty,
    pub arguments: Arguments,
    /// `None` for a constant.
    pub block: Option<Block>,
    pub site: SiteId,
    /// The source variable that was given this value.
    pub name: Option<NameId>,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub parameters: Vec<Value>,
    pub instructions: Vec<Value>,
    pub terminator: Terminator,
    /// The terminator's site.
    pub site: SiteId,
    pub heat: Heat,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heat {
    #[default]
    Normal,
    /// Part of a loop that finishes the few passes which a wider loop has left.
    Remainder,
    /// Part of the fully checked loop that runs when a guard fails.
    Fallback,
    /// Hardly ever runs.
    Cold,
}

#[derive(Clone, Debug, Default, Hash)]
pub enum Terminator {
    Jump(Edge),
    /// Takes the first edge if the condition is 1, and the second if it is 0.
    Branch(Value, [Edge; 2]),
    Return(Option<Value>),
    #[default]
    Unreachable,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub target: Block,
    pub arguments: Vec<Value>,
}

impl Edge {
    pub fn to(target: Block) -> Self {
        Self { target, arguments: Vec::new() }
    }
}

impl Terminator {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_ref(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Unreachable => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_mut(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Unreachable => &mut [],
        }
    }

    /// The condition or the returned value.
    pub fn operand(&self) -> Option<Value> {
        match *self {
            Terminator::Branch(value, _) | Terminator::Return(Some(value)) => Some(value),
            _ => None,
        }
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.operand().into_iter().chain(self.edges().iter().flat_map(|edge| edge.arguments.iter().copied()))
    }

    pub fn map_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        if let Terminator::Branch(value, _) | Terminator::Return(Some(value)) = self {
            *value = map(*value);
        }
        for argument in self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments) {
            *argument = map(*argument);
        }
    }
}

impl Function {
    /// Its parameters are the function's, and nothing jumps to it.
    pub const ENTRY: Block = Block(0);

    pub fn new(name: String, site: SiteId) -> Self {
        Self {
            name,
            site,
            result: None,
            recursive: false,
            is_part: false,
            values: Arena::default(),
            blocks: [BlockData { site, ..BlockData::default() }].into_iter().collect(),
            cells: Arena::default(),
            watched: Vec::new(),
            variables: Arena::default(),
            remarks: Vec::new(),
            simplified: None,
            constants: FxHashMap::default(),
            has_stale_values: false,
        }
    }

    pub fn parameters(&self) -> &[Value] {
        &self[Self::ENTRY].parameters
    }

    pub fn constant(&mut self, op: Op, ty: Ty) -> Value {
        let instruction = Instruction { op, ty, arguments: Arguments::new(), block: None, site: self.site, name: None };
        *self.constants.entry((op, ty)).or_insert_with(|| self.values.push(instruction))
    }

    pub fn int(&mut self, value: impl Into<i64>) -> Value {
        let value = value.into();
        self.constant(Op::Int(value), if i32::try_from(value).is_ok() { Ty::Int } else { Ty::Wide })
    }

    pub fn real(&mut self, value: f64) -> Value {
        self.constant(Op::Real(value.to_bits()), Ty::Real)
    }

    /// What a variable holds before anything is stored in it.
    pub fn zero(&mut self, ty: Ty) -> Value {
        match ty {
            Ty::Int | Ty::Wide => self.int(0),
            Ty::Real => self.real(0.0),
            _ => self.constant(Op::Null, ty),
        }
    }

    pub fn as_int(&self, value: Value) -> Option<i64> {
        if let Op::Int(int) = self[value].op { Some(int) } else { None }
    }

    pub fn as_real(&self, value: Value) -> Option<f64> {
        if let Op::Real(bits) = self[value].op { Some(f64::from_bits(bits)) } else { None }
    }

    /// A block that ends in `Unreachable`, and is as hot and at the same site as `like`.
    pub fn new_block(&mut self, like: Block) -> Block {
        let BlockData { site, heat, .. } = self[like];
        self.blocks.push(BlockData { site, heat, ..BlockData::default() })
    }

    pub fn add_parameter(&mut self, block: Block, ty: Ty, name: Option<NameId>) -> Value {
        let parameter = self.create(block, self[block].site, Op::Parameter, ty, &[]);
        self[parameter].name = name;
        self[block].parameters.push(parameter);
        parameter
    }

    /// An instruction that the caller must put into `block`'s list.
    pub fn create(&mut self, block: Block, site: SiteId, op: Op, ty: Ty, arguments: &[Value]) -> Value {
        self.values.push(Instruction { op, ty, arguments: arguments.into(), block: Some(block), site, name: None })
    }

    /// Adds instructions at the end of `block`.
    pub fn at(&mut self, block: Block, site: SiteId) -> Cursor<'_> {
        Cursor { function: self, block, site }
    }

    /// Puts an instruction at the end of `block`. The caller takes it out of its old list.
    pub fn place(&mut self, value: Value, block: Block) {
        self[value].block = Some(block);
        self[block].instructions.push(value);
    }

    /// Moves the instructions from `position` on, and the terminator, to a new block.
    pub fn split(&mut self, block: Block, position: usize) -> Block {
        let rest = self.new_block(block);
        for value in self[block].instructions.split_off(position) {
            self.place(value, rest);
        }
        self[rest].terminator = std::mem::take(&mut self[block].terminator);
        rest
    }

    /// Makes an instruction or a block parameter stand for another value, until the next [`Self::sweep`].
    pub fn replace(&mut self, old: Value, new: Value) {
        if self[new].name.is_none() && self[new].block.is_some() {
            self[new].name = self[old].name;
        }
        self.has_stale_values = true;
        self[old].op = Op::Alias;
        self[old].arguments = Arguments::from_slice(&[new]);
    }

    /// Marks an unused instruction or block parameter for the next [`Self::sweep`].
    pub fn remove(&mut self, value: Value) {
        self.has_stale_values = true;
        self[value].op = Op::Removed;
        self[value].arguments.clear();
    }

    /// Follows aliases.
    pub fn resolve(&mut self, value: Value) -> Value {
        let mut target = value;
        while self[target].op == Op::Alias {
            target = self[target].arguments[0];
        }
        let mut link = value;
        while link != target {
            link = std::mem::replace(&mut self[link].arguments[0], target);
        }
        target
    }

    pub fn resolve_arguments(&mut self, value: Value) {
        for position in 0..self[value].arguments.len() {
            let argument = self[value].arguments[position];
            if self[argument].op == Op::Alias {
                self[value].arguments[position] = self.resolve(argument);
            }
        }
    }

    pub fn map_terminator(&mut self, block: Block, mut map: impl FnMut(&mut Self, Value) -> Value) {
        let mut terminator = std::mem::take(&mut self[block].terminator);
        terminator.map_uses(|value| map(self, value));
        self[block].terminator = terminator;
    }

    /// Carries out every `replace` and `remove`, and empties the blocks that cannot be reached.
    pub fn sweep(&mut self) {
        let order = self.reverse_postorder();
        let mut reached = self.blocks.table(false);
        order.iter().for_each(|&block| reached[block] = true);
        self.blocks.ids().filter(|&block| !reached[block]).for_each(|block| self[block] = BlockData::default());
        self.sweep_values(&order);
    }

    /// The same for a pass that has changed no edge, and so still knows the reachable blocks.
    pub fn sweep_values(&mut self, reachable: &[Block]) {
        if !std::mem::take(&mut self.has_stale_values) {
            return;
        }
        for &block in reachable {
            let mut data = std::mem::take(&mut self[block].instructions);
            data.retain(|&value| !matches!(self[value].op, Op::Alias | Op::Removed));
            data.iter().for_each(|&value| self.resolve_arguments(value));
            self[block].instructions = data;

            let mut terminator = std::mem::take(&mut self[block].terminator);
            for edge in terminator.edges_mut() {
                let mut parameters = self[edge.target].parameters.iter();
                edge.arguments.retain(|_| parameters.next().is_some_and(|&value| self[value].op == Op::Parameter));
            }
            terminator.map_uses(|value| self.resolve(value));
            self[block].terminator = terminator;
        }
        for &block in reachable {
            self.blocks[block].parameters.retain(|&value| self.values[value].op == Op::Parameter);
        }
    }

    /// Drops the garbage of a swept function, and numbers the rest in the order of the code.
    pub fn compact(&mut self) {
        let order = self.reverse_postorder();
        let (mut blocks, values) = (std::mem::take(&mut self.blocks), std::mem::take(&mut self.values));
        let (mut new_block, mut new_value) = (blocks.table(Self::ENTRY), values.table(None));
        self.constants.clear();
        for &block in &order {
            new_block[block] = self.blocks.push(std::mem::take(&mut blocks[block]));
        }
        // A definition comes before its uses, so what has no number yet is a constant.
        let renumbered = |this: &mut Self, numbers: &Arena<Value, Option<Value>>, old: Value| {
            numbers[old].unwrap_or_else(|| this.constant(values[old].op, values[old].ty))
        };
        for block in self.blocks.ids() {
            let mut data = std::mem::take(&mut self[block]);
            for value in data.parameters.iter_mut().chain(&mut data.instructions) {
                let arguments = values[*value].arguments.iter().map(|&it| renumbered(self, &new_value, it)).collect();
                let new = self.values.push(Instruction { arguments, block: Some(block), ..values[*value] });
                (new_value[*value], *value) = (Some(new), new);
            }
            data.terminator.map_uses(|it| renumbered(self, &new_value, it));
            data.terminator.edges_mut().iter_mut().for_each(|edge| edge.target = new_block[edge.target]);
            self[block] = data;
        }
    }

    /// The reachable blocks, each before its successors except along a loop's back edge.
    pub fn reverse_postorder(&self) -> Vec<Block> {
        let mut seen = self.blocks.table(false);
        let mut order = Vec::new();
        let mut stack = vec![(Self::ENTRY, self[Self::ENTRY].terminator.edges().iter())];
        while let Some((block, edges)) = stack.last_mut() {
            // The second edge is followed first, so that the first one's blocks come first in the result.
            match edges.next_back() {
                Some(edge) if !std::mem::replace(&mut seen[edge.target], true) => {
                    stack.push((edge.target, self[edge.target].terminator.edges().iter()));
                }
                Some(_) => {}
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// The reachable blocks that an ordinary run passes through.
    pub fn usual_blocks(&self) -> Vec<Block> {
        self.reverse_postorder()
            .into_iter()
            .filter(|&it| matches!(self[it].heat, Heat::Normal | Heat::Remainder))
            .collect()
    }

    /// Every reachable instruction, definitions before uses.
    pub fn instructions(&self) -> Vec<Value> {
        self.instructions_of(&self.reverse_postorder()).collect()
    }

    pub fn instructions_of<'a>(&'a self, blocks: &'a [Block]) -> impl Iterator<Item = Value> + 'a {
        blocks.iter().flat_map(|&block| self[block].instructions.iter().copied())
    }

    /// A hash of the code, to tell whether a pass has changed it.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for block in self.blocks.items() {
            block.instructions.iter().for_each(|&value| (self[value].op, &self[value].arguments).hash(&mut hasher));
            block.terminator.hash(&mut hasher);
        }
        hasher.finish()
    }

    pub fn use_counts(&self, blocks: &[Block]) -> Arena<Value, u32> {
        let mut counts = self.values.table(0);
        for &block in blocks {
            let arguments = self[block].instructions.iter().flat_map(|&value| self[value].arguments.iter().copied());
            arguments.chain(self[block].terminator.uses()).for_each(|value| counts[value] += 1);
        }
        counts
    }

    pub fn remark(&mut self, site: SiteId, kind: RemarkKind) {
        self.remarks.push(Remark { site, kind });
    }

    /// A remark on an instruction, unless it is only a rarely run copy.
    pub fn remark_on(&mut self, value: Value, kind: RemarkKind) {
        self[value].block.into_iter().for_each(|block| self.remark_in(block, self[value].site, kind));
    }

    pub fn remark_in(&mut self, block: Block, site: SiteId, kind: RemarkKind) {
        if self[block].heat == Heat::Normal {
            self.remark(site, kind);
        }
    }
}

impl Index<Value> for Function {
    type Output = Instruction;

    fn index(&self, value: Value) -> &Instruction {
        &self.values[value]
    }
}

impl IndexMut<Value> for Function {
    fn index_mut(&mut self, value: Value) -> &mut Instruction {
        &mut self.values[value]
    }
}

impl Index<Block> for Function {
    type Output = BlockData;

    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl IndexMut<Block> for Function {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}
