//! Notes every check that is still there, and why it could not be removed. It changes no code.

use crate::ir::remark::{Doubt, Proof, RemarkKind};
use crate::ir::{Function, Module, Op, Value};
use crate::runtime::abi::metadata::Fault;

/// How far from a check a value from outside is looked for.
const REACH: usize = 4;

pub fn run(module: &mut Module) {
    for function in module.functions.items_mut() {
        let is_on_flag = |site| {
            use Fault::{
                TableNotInitialised, UndefinedElement, UndefinedInputFile, UndefinedResult, UndefinedVariable,
            };
            matches!(
                module.sites[site].fault,
                Some(
                    UndefinedVariable
                        | UndefinedInputFile
                        | UndefinedResult
                        | UndefinedElement { .. }
                        | TableNotInitialised
                )
            )
        };
        for remark in function.remarks.iter_mut().filter(|remark| is_on_flag(remark.site)) {
            if let RemarkKind::CheckRemoved(proof @ Proof::Constant) = &mut remark.kind {
                *proof = Proof::Assigned;
            }
        }
        let hoisted: rustc_hash::FxHashSet<_> =
            function.remarks.iter().filter(|it| it.kind == RemarkKind::CheckHoisted).map(|it| it.site).collect();
        let usual = function.usual_blocks();
        let checks: Vec<Value> = function.instructions_of(&usual).filter(|&it| function[it].op.is_check()).collect();
        for check in checks {
            let site = function[check].site;
            let doubt = match module.sites[site].fault {
                _ if hoisted.contains(&site) => continue,
                _ if is_on_flag(site) => Doubt::MayBeUnassigned,
                Some(Fault::TooDeep) => Doubt::Recursion,
                Some(Fault::RealOverflow(_) | Fault::SquareOverflow | Fault::NegativeRoot | Fault::FloorOverflow) => {
                    Doubt::RealResult
                }
                _ if depends_on_data(function, function[check].arguments[0], REACH) => Doubt::DependsOnData,
                _ => Doubt::RangeUnknown,
            };
            function.remark(site, RemarkKind::CheckKept(doubt));
        }
    }
}

fn depends_on_data(function: &Function, value: Value, reach: usize) -> bool {
    match function[value].op {
        Op::CheckElement(_) | Op::Defined | Op::Load(_) | Op::Call(_) | Op::Runtime(..) | Op::TextChar => true,
        _ => {
            reach > 0
                && function[value].arguments.iter().any(|&argument| depends_on_data(function, argument, reach - 1))
        }
    }
}
