//! Tidies the control-flow graph.

use crate::ir::flow::Flow;
use crate::ir::{Arguments, Block, Comparison, Edge, Function, Op, Terminator, Value};

/// Tells whether a value became known, so that more may fold.
pub fn run(function: &mut Function, flow: Flow) -> bool {
    let settled = settle_branches(function, &flow);
    let flow = if settled { Flow::new(function) } else { flow };
    let merged = drop_trivial_parameters(function, &flow);
    let threaded = thread_jumps(function, &flow);
    join_blocks(function);
    settled || merged || threaded
}

fn settle_branches(function: &mut Function, flow: &Flow) -> bool {
    let mut changed = false;
    for &block in &flow.order {
        function[block].terminator = match std::mem::take(&mut function[block].terminator) {
            Terminator::Branch(condition, edges) => {
                let terminator = settle(function, condition, edges);
                changed |= matches!(terminator, Terminator::Jump(_));
                terminator
            }
            other => other,
        };
    }
    changed
}

fn settle(function: &Function, mut condition: Value, mut edges: [Edge; 2]) -> Terminator {
    while let (Op::Compare(Comparison::Equal), &[inner, zero]) =
        (function[condition].op, &function[condition].arguments[..])
        && function.as_int(zero) == Some(0)
        && matches!(function[inner].op, Op::CompareReal(_) | Op::InRange | Op::And | Op::Or)
    {
        condition = inner;
        edges.swap(0, 1);
    }
    match function.as_int(condition).or((edges[0] == edges[1]).then_some(1)) {
        Some(truth) => Terminator::Jump(edges[usize::from(truth == 0)].clone()),
        None => Terminator::Branch(condition, edges),
    }
}

/// A parameter that always receives one value, apart from itself, is that value.
fn drop_trivial_parameters(function: &mut Function, flow: &Flow) -> bool {
    let mut changed = false;
    for &block in &flow.order[1..] {
        for position in 0..function[block].parameters.len() {
            let parameter = function[block].parameters[position];
            let incoming: Arguments =
                flow.incoming(function, block).map(|(_, edge)| edge.arguments[position]).collect();
            let mut others =
                incoming.into_iter().map(|value| function.resolve(value)).filter(|&value| value != parameter);
            if let Some(only) = others.next().filter(|&first| others.all(|other| other == first)) {
                function.replace(parameter, only);
                changed = true;
            }
        }
    }
    function.sweep_values(&flow.order);
    changed
}

/// Leads an edge past an empty block whose way out is known for that edge.
fn thread_jumps(function: &mut Function, flow: &Flow) -> bool {
    let counts = function.use_counts(&flow.order);
    let mut is_passable = function.blocks.table(false);
    for &block in &flow.order {
        let data = &function[block];
        let used_only_here = |&parameter: &Value| {
            data.terminator.uses().filter(|&used| used == parameter).count() == counts[parameter] as usize
        };
        let touches_header = || {
            flow.is_loop_header(block) || data.terminator.edges().iter().any(|edge| flow.is_loop_header(edge.target))
        };
        is_passable[block] =
            data.instructions.is_empty() && !touches_header() && data.parameters.iter().all(used_only_here);
    }
    let mut settled = false;
    for &block in flow.order.iter().rev() {
        for side in 0..function[block].terminator.edges().len() {
            let edge = &function[block].terminator.edges()[side];
            if let Some(onward) = is_passable[edge.target].then(|| onward(function, edge)).flatten() {
                settled |= matches!(function[edge.target].terminator, Terminator::Branch(..));
                function[block].terminator.edges_mut()[side] = onward;
            }
        }
    }
    settled
}

fn onward(function: &Function, edge: &Edge) -> Option<Edge> {
    let through = &function[edge.target];
    let passed =
        |value: Value| through.parameters.iter().position(|&it| it == value).map_or(value, |it| edge.arguments[it]);
    let next = match &through.terminator {
        Terminator::Jump(next) => next,
        Terminator::Branch(condition, edges) => &edges[usize::from(function.as_int(passed(*condition))? == 0)],
        Terminator::Return(_) | Terminator::Unreachable => return None,
    };
    Some(Edge { target: next.target, arguments: next.arguments.iter().map(|&argument| passed(argument)).collect() })
}

fn join_blocks(function: &mut Function) {
    let (order, mut ways_in) = (function.reverse_postorder(), function.blocks.table(0u32));
    order.iter().flat_map(|&block| function[block].terminator.edges()).for_each(|edge| ways_in[edge.target] += 1);
    for block in order {
        while let Terminator::Jump(edge) = &function[block].terminator
            && ways_in[edge.target] == 1
        {
            absorb(function, block, edge.clone());
        }
    }
    function.sweep();
}

fn absorb(function: &mut Function, block: Block, edge: Edge) {
    let next = std::mem::take(&mut function[edge.target]);
    next.parameters
        .into_iter()
        .zip(edge.arguments)
        .for_each(|(parameter, argument)| function.replace(parameter, argument));
    next.instructions.into_iter().for_each(|value| function.place(value, block));
    (function[block].terminator, function[block].site) = (next.terminator, next.site);
}
