//! Builds the vector loop. Until the last step nothing leads to it, so giving up leaves only garbage.

use super::VECTORS;
use super::lanes::Vector;
use super::plan::{Access, Plan};
use crate::ir::remark::Obstacle;
use crate::ir::{Arena, Block, Comparison, Cursor, Edge, Function, Heat, Op, Slot, Terminator, Ty, Value};
use crate::optimise::analysis::induction::address_on_pass;
use crate::optimise::analysis::interval::Interval;
use crate::optimise::merge_reals::probe;
use rustc_hash::FxHashMap;

pub fn vector_loop(function: &mut Function, plan: &Plan, ranges: &Arena<Value, Interval>) -> Result<(), Obstacle> {
    let this = plan.the_loop();
    let initial = this.initial(function).to_vec();
    let [start, top, leave] = [(); 3].map(|()| function.new_block(this.header));
    let types: Vec<_> = function[this.header]
        .parameters
        .iter()
        .map(|&it| (plan.steps.step(it).map_or(Ty::Ints, |_| Ty::Wide), function[it].name))
        .collect();
    let [variables, left] = [top, leave]
        .map(|block| types.iter().map(|&(ty, name)| function.add_parameter(block, ty, name)).collect::<Vec<_>>());

    let mut at = function.at(start, function[this.latch].site);
    let fixed = enter(&mut at, plan, &initial, top)?;
    at.block = top;
    let first_lane = |part: i64| part * plan.lanes() + if plan.direction > 0 { 0 } else { plan.lanes() - 1 };
    let vector = |part| Vector {
        plan,
        ranges,
        variables: &variables,
        first_lane: first_lane(part),
        values: fixed.clone(),
        masks: FxHashMap::default(),
    };
    group(&mut at, plan, &mut (0..VECTORS).map(vector).collect::<Vec<_>>(), top, leave)?;
    at.block = leave;
    hand_over(&mut at, plan, &initial, left);

    function[this.preheader].terminator = Terminator::Jump(Edge::to(start));
    this.blocks.iter().for_each(|&block| function[block].heat = Heat::Remainder);
    Ok(())
}

/// Goes on in a new block if the condition is `wanted`, and takes `otherwise` if not.
fn proceed_if(at: &mut Cursor, condition: Value, wanted: bool, otherwise: Edge) {
    let next = at.function.new_block(at.block);
    at.end(Terminator::Branch(
        condition,
        if wanted { [Edge::to(next), otherwise] } else { [otherwise, Edge::to(next)] },
    ));
    at.block = next;
}

/// Whether `address` lies from `nearest` to `farthest` passes ahead of `from`.
fn is_ahead(
    at: &mut Cursor,
    plan: &Plan,
    access: &Access,
    [address, from]: [Value; 2],
    [nearest, farthest]: [i64; 2],
) -> Value {
    let bytes = access.element.element_bytes() as i64;
    let gap =
        if plan.direction > 0 { at.wide(Op::Subtract, address, from) } else { at.wide(Op::Subtract, from, address) };
    let range = [gap, at.int(nearest * bytes), at.int(farthest * bytes)];
    at.emit(Op::InRange, Ty::Int, &range)
}

/// The tests before the vector loop. Gives the fixed elements as vectors.
fn enter(at: &mut Cursor, plan: &Plan, initial: &[Value], top: Block) -> Result<FxHashMap<Value, Value>, Obstacle> {
    let header = plan.the_loop().header;
    let scalar = Edge { target: header, arguments: initial.to_vec() };
    // Joining the lanes of a reduction costs as much as one group gains.
    let fewest = plan.group() * if plan.reductions.is_empty() { 1 } else { 2 };
    let is_long = plan.counter.has_more_than(at, plan.counter.initial, fewest).ok_or(Obstacle::NotCounted)?;
    proceed_if(at, is_long, true, scalar.clone());
    for overlap in &plan.overlaps {
        let addresses =
            [overlap.store, overlap.other].map(|access| address_on_pass(at, header, initial, access.address));
        let too_close = is_ahead(at, plan, &overlap.store, addresses, [overlap.nearest, overlap.farthest]);
        proceed_if(at, too_close, false, scalar.clone());
    }

    let mut fixed = FxHashMap::default();
    for access in plan.accesses.iter().filter(|access| access.is_fixed) {
        let address = address_on_pass(at, header, initial, access.address);
        let element = at.emit(Op::Load(Slot::Element(access.element)), Ty::of(access.element), &[address]);
        fixed.insert(access.instruction, at.emit(Op::Splat, plan.ty, &[element]));
    }
    let mut arguments = initial.to_vec();
    for reduction in &plan.reductions {
        let neutral = if reduction.op == Op::Add { at.int(0) } else { initial[reduction.position] };
        arguments[reduction.position] = at.emit(Op::Splat, Ty::Ints, &[neutral]);
    }
    at.end(Terminator::Jump(Edge { target: top, arguments }));
    Ok(fixed)
}

struct Store {
    access: Access,
    address: Value,
    lanes: Value,
    mask: Option<Value>,
}

/// One pass of the vector loop.
fn group(at: &mut Cursor, plan: &Plan, vectors: &mut [Vector], top: Block, leave: Block) -> Result<(), Obstacle> {
    let variables = at.function[top].parameters.clone();
    let (mut next, mut doubts, mut stores) = (variables.clone(), Vec::new(), Vec::new());
    for vector in vectors {
        doubts.extend(vector.doubts(at)?);
        for &access in plan.accesses.iter().filter(|access| access.is_store) {
            let (lanes, mask) =
                (vector.value(at, at.function[access.instruction].arguments[1])?, vector.block_mask(at, access.block)?);
            stores.push(Store { access, address: vector.address(at, &access), lanes, mask });
        }
        for reduction in &plan.reductions {
            let operands = [next[reduction.position], vector.value(at, reduction.operand)?];
            next[reduction.position] = at.emit(reduction.op, Ty::Ints, &operands);
        }
    }

    let give_up = Edge { target: leave, arguments: variables.clone() };
    if plan.ty == Ty::Reals && !doubts.is_empty() {
        let probe = probe(at, &doubts);
        doubts = vec![at.emit(Op::CompareReal(Comparison::NotEqual), Ty::Reals, &[probe, probe])];
    }
    if let Some(doubt) = any_lane(at, plan, doubts) {
        proceed_if(at, doubt, false, give_up.clone());
    }
    for (fixed, store) in &plan.crossings {
        let addresses =
            [fixed, store].map(|access| address_on_pass(at, plan.the_loop().header, &variables, access.address));
        let crosses = is_ahead(at, plan, store, addresses, [0, plan.group() - 1]);
        // A conditional store that passes over the element often leaves it alone.
        let masks: Option<Vec<Value>> =
            stores.iter().filter(|it| it.access.instruction == store.instruction).map(|it| it.mask).collect();
        let crossing = at.function.new_block(at.block);
        at.function[crossing].heat = Heat::Cold;
        proceed_if(at, crosses, false, Edge::to(crossing));
        let mut cold = at.function.at(crossing, at.site);
        let writes = masks.and_then(|masks| any_lane(&mut cold, plan, masks)).unwrap_or_else(|| cold.int(1));
        cold.end(Terminator::Branch(writes, [give_up.clone(), Edge::to(at.block)]));
    }

    for Store { access, address, mut lanes, mask } in stores {
        let slot = Slot::Element(access.element);
        if let Some(mask) = mask {
            let old = at.emit(Op::Load(slot), plan.ty, &[address]);
            lanes = at.emit(Op::Select, plan.ty, &[mask, lanes, old]);
        }
        at.emit(Op::Store(slot), Ty::Unit, &[address, lanes]);
    }
    for &(_, position, step) in &plan.steps.0 {
        next[position] = at.add_constant(variables[position], step * plan.group());
    }
    let goes_on =
        plan.counter.has_more_than(at, next[plan.counter.position], plan.group()).ok_or(Obstacle::NotCounted)?;
    at.end(Terminator::Branch(goes_on, [top, leave].map(|target| Edge { target, arguments: next.clone() })));
    Ok(())
}

fn any_lane(at: &mut Cursor, plan: &Plan, vectors: Vec<Value>) -> Option<Value> {
    let all = vectors.into_iter().reduce(|all, one| at.emit(Op::Or, plan.ty, &[all, one]))?;
    Some(at.emit(Op::AnyLane, Ty::Int, &[all]))
}

/// Joins the lanes of each reduction, and starts the original loop.
fn hand_over(at: &mut Cursor, plan: &Plan, initial: &[Value], mut arguments: Vec<Value>) {
    for reduction in &plan.reductions {
        let total = (0..4).fold(initial[reduction.position], |total, lane| {
            let lane = at.emit(Op::Lane(lane), Ty::Int, &[arguments[reduction.position]]);
            at.wide(reduction.op, total, lane)
        });
        // The true sum fits in 32 bits, though a lane's share may have wrapped.
        let wrapped = at.emit(Op::Splat, Ty::Ints, &[total]);
        arguments[reduction.position] = at.emit(Op::Lane(0), Ty::Int, &[wrapped]);
    }
    at.end(Terminator::Jump(Edge { target: plan.the_loop().header, arguments }));
}
