//! Lays out control-flow graphs. All blocks are drawn one size, so graphs of one shape share a layout.

use crate::ir::{Block, Function};
use crate::parallel;
use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};
use rustc_hash::FxHashMap;
use serde::Serialize;

const BLOCK_WIDTH: f64 = 196.0;
const BLOCK_HEIGHT: f64 = 52.0;
/// Nobody can read a larger graph, and the time to lay one out grows faster than its size.
const BLOCKS_IN_GRAPH: usize = 200;
const BLOCKS_IN_PAGE: usize = 4000;
/// An edge costs as much as a block in each row that it crosses. Past so many crossings in one graph, the longest
/// edges are only named, as connectors are in a flowchart.
const CROSSINGS_IN_GRAPH: usize = 150;

/// For each block in the listing's order, the blocks that it leads to.
type Shape = Vec<Vec<usize>>;

#[derive(Default)]
pub struct Shapes(FxHashMap<Shape, usize>);

#[derive(Serialize)]
pub struct Layout {
    /// The width and the height of every block.
    size: [f64; 2],
    blocks: Vec<PlacedBlock>,
}

#[derive(Serialize)]
struct PlacedBlock {
    centre: [i32; 2],
    /// The target and the course of each edge. One to the block itself, or too long to draw, has no course.
    edges: Vec<(usize, Vec<[i32; 2]>)>,
}

impl Shapes {
    pub fn number(&mut self, function: &Function, order: &[Block]) -> usize {
        let mut positions = function.blocks.table(0);
        order.iter().zip(0..).for_each(|(&block, position)| positions[block] = position);
        let targets =
            |&block: &Block| function[block].terminator.edges().iter().map(|it| positions[it.target]).collect();
        let next = self.0.len();
        *self.0.entry(order.iter().map(targets).collect()).or_insert(next)
    }

    /// The layout of each shape, by its number. When not all fit, the first of `wanted` get one.
    pub fn lay_out(self, wanted: impl Iterator<Item = usize>) -> Vec<Option<Layout>> {
        let mut left: FxHashMap<usize, Shape> = self.0.into_iter().map(|(shape, number)| (number, shape)).collect();
        let mut chosen: Vec<Option<Shape>> = vec![None; left.len()];
        let mut room = BLOCKS_IN_PAGE;
        for number in wanted {
            if let Some(shape) = left.remove(&number).filter(|shape| shape.len() <= room.min(BLOCKS_IN_GRAPH)) {
                room -= shape.len();
                chosen[number] = Some(shape);
            }
        }
        parallel::map(chosen, usize::MAX, |shape| shape.map(|shape| layout(&shape)))
    }
}

fn layout(shape: &Shape) -> Layout {
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    for block in 0..shape.len() {
        graph.set_node(
            block.to_string(),
            Some(NodeLabel { width: BLOCK_WIDTH, height: BLOCK_HEIGHT, ..Default::default() }),
        );
    }
    let names = ["first", "second"];
    for (block, side) in drawn_edges(shape) {
        graph.set_edge(
            block.to_string(),
            shape[block][side].to_string(),
            Some(EdgeLabel::default()),
            Some(names[side]),
        );
    }
    // The gap between blocks has room for a block's edge to itself.
    dagre::layout(&mut graph, Some(LayoutOptions { nodesep: 48.0, ranksep: 34.0, ..Default::default() }));

    let placed = |(block, targets): (usize, &Vec<usize>)| {
        let block = block.to_string();
        let node = graph.node(&block).expect("it was added");
        let course = |target: usize, name| {
            let points = graph.edge(&block, &target.to_string(), Some(name)).into_iter().flat_map(|edge| &edge.points);
            points.map(|point| [point.x as i32, point.y as i32]).collect()
        };
        PlacedBlock {
            centre: [node.x, node.y].map(|it| it.unwrap_or_default() as i32),
            edges: targets.iter().zip(names).map(|(&target, name)| (target, course(target, name))).collect(),
        }
    };
    Layout { size: [BLOCK_WIDTH, BLOCK_HEIGHT], blocks: shape.iter().enumerate().map(placed).collect() }
}

/// The block that each edge leaves, and which of its edges it is.
fn drawn_edges(shape: &Shape) -> Vec<(usize, usize)> {
    let mut rows = vec![0_usize; shape.len()];
    let mut edges = Vec::new();
    for (block, targets) in shape.iter().enumerate() {
        for (side, &target) in targets.iter().enumerate().filter(|&(_, &target)| target != block) {
            edges.push((block, side));
            if target > block {
                rows[target] = rows[target].max(rows[block] + 1);
            }
        }
    }
    let crossings = |&(block, side): &(usize, usize)| rows[block].abs_diff(rows[shape[block][side]]).saturating_sub(1);
    edges.sort_by_key(crossings);
    let mut total = 0;
    edges.retain(|edge| {
        total += crossings(edge);
        total <= CROSSINGS_IN_GRAPH
    });
    edges.sort_unstable();
    edges
}
