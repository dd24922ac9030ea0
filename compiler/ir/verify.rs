//! Checks that a function is well formed. Debug builds run it after every pass.

use super::flow::Flow;
use super::listing::Row;
use super::print::Printer;
use super::{Block, Function, Module, Op, Slot, Terminator, Ty, Value};

/// Stops the compiler, naming the stage at fault, rather than let it emit a wrong program.
pub fn in_debug_builds(module: &Module, stage: &str) {
    for function in module.functions.items().iter().filter(|_| cfg!(debug_assertions)) {
        if let Err(problem) = verify(module, function) {
            let rows = Printer { module, function }.listing().rows;
            let rows = rows.into_iter().map(|(Row::Label(text) | Row::Instruction(text, _))| text + "\n");
            panic!("`{stage}` broke `{}`: {problem}\n{}", function.name, rows.collect::<String>());
        }
    }
}

/// The first thing that is wrong, if anything is.
fn verify(module: &Module, function: &Function) -> Result<(), String> {
    let flow = Flow::new(function);
    let mut position = function.values.table(None);
    for &block in &flow.order {
        for (index, &value) in function[block].parameters.iter().chain(&function[block].instructions).enumerate() {
            let is_parameter = index < function[block].parameters.len();
            if position[value].replace(index).is_some() || function[value].block != Some(block) {
                return Err(format!("{value:?} is listed twice, or not in its own block"));
            }
            if is_parameter != (function[value].op == Op::Parameter) {
                return Err(format!("{value:?} is in the wrong list of {block:?}"));
            }
        }
    }
    let available = |value: Value, block: Block, before: Option<usize>| match function[value].block {
        None => function[value].op.is_constant(),
        Some(home) if home == block => position[value].is_some_and(|at| before.is_none_or(|before| at < before)),
        Some(home) => position[value].is_some() && flow.dominates(home, block),
    };

    let mut visited = function.blocks.table(false);
    for &block in &flow.order {
        visited[block] = true;
        for &value in &function[block].instructions {
            if !function[value].arguments.iter().all(|&argument| available(argument, block, position[value])) {
                return Err(format!("{value:?} uses a value that does not dominate it: {:?}", function[value]));
            }
            if !is_well_typed(module, function, value) {
                return Err(format!("{value:?} is ill-typed: {:?}", function[value]));
            }
        }
        let terminator = &function[block].terminator;
        if !terminator.uses().all(|value| available(value, block, None)) {
            return Err(format!("the terminator of {block:?} uses a value that does not dominate it"));
        }
        for edge in terminator.edges() {
            if !same_types(types(function, &edge.arguments), types(function, &function[edge.target].parameters)) {
                return Err(format!("the edge from {block:?} to {:?} has the wrong arguments", edge.target));
            }
            if edge.target == Function::ENTRY || visited[edge.target] && !flow.dominates(edge.target, block) {
                return Err(format!("the loop at {:?} has a second entry", edge.target));
            }
        }
        let operand = terminator.operand().map(|value| function[value].ty);
        let expected =
            if let Terminator::Return(_) = terminator { function.result } else { operand.and(Some(Ty::Int)) };
        if !same_types(operand, expected) {
            return Err(format!("the terminator of {block:?} is ill-typed"));
        }
    }
    Ok(())
}

fn is_well_typed(module: &Module, function: &Function, value: Value) -> bool {
    use Ty::*;
    let instruction = &function[value];
    let arguments: Vec<Ty> = types(function, &instruction.arguments).collect();
    let ty = plain(instruction.ty);
    let is = |parameters: &[Ty], result: Ty| same_types(arguments.clone(), parameters.to_vec()) && ty == plain(result);
    let starts = |first: &[Ty]| arguments.starts_with(first);
    let ints_from = |start: usize| arguments.iter().skip(start).all(|&ty| ty == Int);
    match instruction.op {
        Op::Subtract if is(&[Address, Address], Int) => true,
        Op::Add | Op::Subtract | Op::Multiply | Op::Min | Op::Max | Op::Compare(_) => {
            matches!(ty, Int | Ints) && is(&[ty, ty], ty)
        }
        Op::And | Op::Or | Op::Xor => matches!(ty, Int | Ints | Reals) && is(&[ty, ty], ty),
        Op::Div | Op::Mod | Op::DivNatural | Op::ModNatural => is(&[Int, Int], Int),
        Op::InRange => is(&[Int, Int, Int], Int),
        Op::Select => is(&[if matches!(ty, Ints | Reals | Text) { ty } else { Int }, ty, ty], ty),
        Op::RealAdd | Op::RealSubtract | Op::RealMultiply | Op::RealDivide => {
            matches!(ty, Real | Reals) && is(&[ty, ty], ty)
        }
        Op::Abs => matches!(ty, Int | Ints | Real | Reals) && is(&[ty], ty),
        Op::Sqrt => matches!(ty, Real | Reals) && is(&[ty], ty),
        Op::Opaque => is(&[Real], Real),
        Op::ToReal => is(&[Int], Real),
        Op::Floor | Op::IsFinite | Op::IsNumber => is(&[Real], Int),
        Op::CompareReal(_) => is(&[Real, Real], Int) || is(&[Reals, Reals], Reals),
        Op::Splat => is(&[Int], Ints) || is(&[Real], Reals),
        Op::Not => matches!(ty, Ints | Reals) && is(&[ty], ty),
        Op::Lane(_) => is(&[Ints], Int),
        Op::AnyLane => is(&[Ints], Int) || is(&[Reals], Int),
        Op::Origin => is(&[Table], Address),
        Op::Stride(_) => is(&[Table], Int),
        Op::Element(_) => is(&[Address, Int], Address),
        Op::Defined => is(&[ty, Table], ty),
        Op::SameTable => is(&[Table, Table], Int),
        Op::TextLength => is(&[Text], Int),
        Op::TextStart => is(&[Text], Address),
        Op::TextChar => is(&[Address, Int], Int),
        Op::Load(slot) => stored_types(slot).iter().any(|&stored| is(&[Address], stored)),
        Op::Store(slot) => stored_types(slot).iter().any(|&stored| is(&[Address, stored], Unit)),
        Op::Record => is(&[Int, Table, Int], Unit),
        Op::Fill(element) => is(&[Address, Int, Ty::of(element)], Unit),
        Op::NewTable { .. } => matches!(arguments.len(), 2 | 4 | 6) && ints_from(0) && ty == Table,
        Op::CopyTable(_) => is(&[Table], Table),
        Op::ResetTable => starts(&[Table]) && matches!(arguments.len(), 3 | 5 | 7) && ints_from(1),
        Op::FreeTable => is(&[Table], Unit),
        Op::Retain | Op::Release => is(&[Text], Unit),
        Op::Call(callee) => {
            let callee = &module.functions[callee];
            is(&types(callee, callee.parameters()).collect::<Vec<_>>(), callee.result.unwrap_or(Unit))
        }
        Op::Runtime(..) => !arguments.contains(&Unit),
        Op::Fence => is(&[], Unit),
        Op::Check => starts(&[Int]) && arguments.len() <= 4 && module.sites[instruction.site].fault.is_some(),
        Op::CheckElement(_) => starts(&[ty, Table, Int]) && ints_from(2),
        // Constants, parameters, and what a pass must sweep away before it ends.
        _ => false,
    }
}

fn stored_types(slot: Slot) -> [Ty; 2] {
    match (slot, slot.ty()) {
        (Slot::Element(_), Ty::Int) => [Ty::Int, Ty::Ints],
        (Slot::Element(_), Ty::Real) => [Ty::Real, Ty::Reals],
        (_, ty) => [ty, ty],
    }
}

fn plain(ty: Ty) -> Ty {
    if ty == Ty::Wide { Ty::Int } else { ty }
}

fn types<'a>(function: &'a Function, values: &'a [Value]) -> impl Iterator<Item = Ty> + 'a {
    values.iter().map(|&value| plain(function[value].ty))
}

fn same_types(left: impl IntoIterator<Item = Ty>, right: impl IntoIterator<Item = Ty>) -> bool {
    left.into_iter().map(plain).eq(right.into_iter().map(plain))
}
