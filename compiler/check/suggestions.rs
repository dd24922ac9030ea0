//! Guesses why a name is unknown.

use super::names::{RESULT, jump, rows_named};
use super::{Checker, messages};
use crate::builtins::{self, Module};
use crate::diagnostics::{Diagnostic, Reach};
use crate::runtime::abi::Executor;
use crate::source::Span;
use crate::syntax::spelling;
use crate::syntax::tree::Name;

/// How many unknown names get a search for a similar one, and how many known names each search looks at.
pub const LIMIT: usize = 100;
const CANDIDATE_LIMIT: usize = 2000;
/// In bytes. Comparing two names takes time in proportion to both lengths.
const LENGTH_LIMIT: usize = 120;

impl Checker<'_> {
    pub(super) fn report_unknown(&mut self, name: &Name, arguments: Option<usize>) {
        let Name { text, span } = name;
        let problem = if text == RESULT {
            messages::no_result_here(*span)
        } else if let Some(module) = providing_module(text, arguments.unwrap_or(0)) {
            self.use_module(module);
            self.with_use_line(messages::module_not_used(*span, text, module.name()), module)
        } else if let Some(id) = self.algorithm_named(text) {
            messages::teacher_only(*span, text).related(self.signatures[id.0].name_span(), "это часть учителя")
        } else {
            return self.report_undeclared(name, arguments.is_some());
        };
        self.problems.report(problem);
    }

    pub(super) fn report_undeclared(&mut self, name: &Name, is_call: bool) {
        if !self.file.is_complete {
            return;
        }
        let Name { text, span } = name;
        let plain =
            if is_call { messages::unknown_algorithm(*span, text) } else { messages::unknown_name(*span, text) };
        let problem = if self.suggestions_left > 0 && text.len() <= LENGTH_LIMIT {
            self.suggestions_left -= 1;
            self.explain_unknown(name, plain)
        } else {
            plain
        };
        self.problems.report(problem.reaching(Reach::Repeats));
    }

    fn explain_unknown(&self, Name { text, span }: &Name, plain: Diagnostic) -> Diagnostic {
        let shape = spelling::shape(text);
        if let Some(meant) = self
            .visible_names()
            .find(|known| known != text && known.len() <= 2 * LENGTH_LIMIT && spelling::shape(known) == shape)
        {
            return messages::lookalike_name(*span, text, spelling::swapped_letter(text, meant)).replace_with(meant);
        }
        if let Some(function) = text.split(' ').skip(1).find(|word| matches!(*word, "div" | "mod")) {
            return crate::syntax::messages::infix_function(*span, function);
        }
        if text.starts_with('_') && self.file.algorithms.keys().take(CANDIDATE_LIMIT).any(|(_, known)| known == text) {
            return messages::private_algorithm(*span, text);
        }
        if let Some(meant) = spelling::closest(text, self.visible_names().filter(|known| known != text)) {
            return plain.help(format!("возможно, имелось в виду «{meant}»")).replace_with(meant);
        }
        let is_known = |part: &str| self.visible_names().any(|known| known == part);
        if let Some((at, _)) =
            text.match_indices(' ').find(|&(at, _)| is_known(&text[..at]) && is_known(&text[at + 1..]))
        {
            return messages::names_run_together(*span, &text[..at], &text[at + 1..]);
        }
        if let Some((first, rest)) = text.split_once(' ')
            && rows_named(first).iter().any(|(_, row)| row.parameters.len() == 1)
        {
            return plain.help("аргумент пишут в скобках").replace_with(format!("{first}({rest})"));
        }
        match self.program.variables.iter().rev().take(CANDIDATE_LIMIT).find(|variable| variable.name == *text) {
            Some(variable) => plain
                .related(variable.span, "это объявление отсюда не видно")
                .help("величина видна только в том алгоритме или исполнителе, где она объявлена"),
            None => plain,
        }
    }

    fn visible_names(&self) -> impl Iterator<Item = &str> {
        let part = self.place.owner.part;
        let globals = self.file.globals.keys().take(CANDIDATE_LIMIT).filter(move |key| key.0 == part).map(|key| key.1);
        let algorithms = self.file.algorithms.iter().take(CANDIDATE_LIMIT);
        let algorithms = algorithms.filter(|(_, id)| self.may_see(self.signatures[id.0].owner)).map(|(key, _)| key.1);
        let builtins = builtins::libraries().filter(|library| self.is_in_use(library));
        let builtins = builtins.flat_map(|library| library.rows).map(|row| row.name);
        let locals_and_imported = self.place.locals.keys().chain(self.file.imported.keys()).take(CANDIDATE_LIMIT);
        locals_and_imported.copied().chain(globals).chain(algorithms).chain(builtins)
    }

    pub(super) fn with_use_line(&self, problem: Diagnostic, module: Module) -> Diagnostic {
        let start = Span { start: 0, end: 0, ..problem.span };
        problem.fix(start, format!("использовать {}\n", module.name()))
    }
}

fn providing_module(name: &str, arguments: usize) -> Option<Module> {
    if jump(name).is_some() {
        return Some(Module::Executor(Executor::Grasshopper));
    }
    let (library, _) = rows_named(name).iter().min_by_key(|(_, row)| row.parameters.len() != arguments)?;
    library.modules.first().copied()
}
