//! Carries constants and ranges through the whole program: through parameters, globals and tables.

use super::analysis::aliases::{Aliases, Class, written_by};
use super::analysis::interval::Interval;
use super::analysis::ranges::Ranges;
use super::each_function;
use crate::ir::{Function, GlobalId, Marker, Module, Op, Slot, Value};
use crate::runtime::abi::layout::UNDEFINED_INT;
use rustc_hash::FxHashMap;

/// Tables at fixed addresses bypass the runtime's memory budget, so they stay small.
const FIXED_TABLE_BYTES: usize = 8 << 20;
/// Far from zero, an origin would be out of reach of a 32-bit displacement.
const FARTHEST_FIRST_ELEMENT: i64 = 1 << 24;

pub fn run(module: &mut Module) {
    fix_tables(module);
    let aliases = Aliases::new(module);
    let (ranges, constants) = (Ranges::new(module, &aliases), constant_globals(module, &aliases));
    let globals = module.globals.clone();
    each_function(module, |id, function| {
        let blocks = function.reverse_postorder();
        let parameters = blocks.iter().flat_map(|&block| function[block].parameters.clone()).collect::<Vec<_>>();
        let mut known = FxHashMap::default();
        for value in [parameters, function.instructions()].concat() {
            let elements =
                |position: usize| ranges.of_elements(aliases.of(id).class(function[value].arguments[position]));
            let never_marker = |position| !elements(position).contains(UNDEFINED_INT.into());
            let constant = match (function[value].op, global_of(function, value)) {
                (Op::CheckElement(Marker::Unrecorded), _) if never_marker(1) => {
                    function[value].op = Op::CheckElement(Marker::Int(UNDEFINED_INT));
                    None
                }
                (Op::Record, _) if never_marker(1) => {
                    function.remove(value);
                    None
                }
                (Op::Load(Slot::Table), Some(global)) if globals[global].fixed.is_some() => {
                    Some(Op::FixedTable(global))
                }
                (Op::Load(Slot::Origin) | Op::Origin, Some(global)) if globals[global].fixed.is_some() => {
                    Some(Op::FixedOrigin(global))
                }
                (Op::Load(slot), Some(global)) => {
                    constants.get(&(aliases.class_of_global(global), slot)).copied().flatten()
                }
                _ => None,
            };
            let ty = function[value].ty;
            match constant.or(ranges.values[id][value].as_point().filter(|_| ty.is_integer()).map(Op::Int)) {
                Some(Op::Int(int)) => _ = known.insert(value, function.int(int)),
                Some(constant) => _ = known.insert(value, function.constant(constant, ty)),
                None => {}
            }
        }
        substitute(function, &known);
    });
}

/// Changes the uses only: a call still runs, and a parameter is still passed.
fn substitute(function: &mut Function, known: &FxHashMap<Value, Value>) {
    if known.is_empty() {
        return function.sweep();
    }
    let map = |value| known.get(&value).copied().unwrap_or(value);
    for instruction in function.values.items_mut() {
        instruction.arguments.iter_mut().for_each(|argument| *argument = map(*argument));
    }
    function.blocks.items_mut().iter_mut().for_each(|block| block.terminator.map_uses(map));
    function.sweep();
}

/// The global that an instruction's first argument is the variable or the table of.
fn global_of(function: &Function, value: Value) -> Option<GlobalId> {
    match function[*function[value].arguments.first()?].op {
        Op::Global(global) | Op::FixedTable(global) | Op::NewTable { global: Some(global), .. } => Some(global),
        _ => None,
    }
}

/// The memory into which only one constant is ever stored. A load before the store is never used, since the check
/// on the variable's flag fails first.
fn constant_globals(module: &Module, aliases: &Aliases) -> FxHashMap<(Class, Slot), Option<Op>> {
    let mut stored = FxHashMap::default();
    let mut passed_to_runtime = Vec::new();
    for (id, function) in module.functions.iter() {
        for value in function.instructions() {
            let mut classes = written_by(function, value).filter_map(|address| aliases.of(id).class(address));
            match function[value].op {
                Op::Store(Slot::Defined | Slot::Element(_)) => {}
                Op::Store(slot) => {
                    let op = function[function[value].arguments[1]].op;
                    let constant = matches!(op, Op::Int(_) | Op::Real(_)).then_some(op);
                    let seen = stored.entry((classes.next().unwrap_or(Class::MAX), slot)).or_insert(constant);
                    *seen = seen.filter(|_| *seen == constant);
                }
                Op::Runtime(..) => passed_to_runtime.extend(classes),
                _ => {}
            }
        }
    }
    passed_to_runtime.sort_unstable();
    stored
        .retain(|(class, slot), _| !matches!(slot, Slot::Value(_)) || passed_to_runtime.binary_search(class).is_err());
    stored
}

/// A global table with constant bounds gets a place among the globals, so that it needs no register of its own.
fn fix_tables(module: &mut Module) {
    let entry = &module.functions[Module::ENTRY];
    let mut room = FIXED_TABLE_BYTES;
    for value in entry.instructions() {
        let Op::NewTable { element, global: Some(global) } = entry[value].op else { continue };
        let place = || {
            let mut dimensions = entry[value].arguments.chunks(2);
            let (count, first) = dimensions.try_fold((1i64, 0i64), |(count, first), bounds| {
                let (low, high) = (entry.as_int(bounds[0])?, entry.as_int(bounds[1])?);
                let extent = high.checked_sub(low).filter(|&span| Interval::NATURAL.contains(span))? + 1;
                Some((count.checked_mul(extent)?, first.checked_mul(extent)?.checked_add(low)?))
            })?;
            let left = room.checked_sub(element.table_bytes(count as usize)?)?;
            (first.abs() <= FARTHEST_FIRST_ELEMENT).then_some((count as usize, first, left))
        };
        if let Some((count, first, left)) = place() {
            (module.globals[global].fixed, room) = (Some((count, first)), left);
        }
    }
}
