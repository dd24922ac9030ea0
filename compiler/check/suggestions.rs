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

/// Names from mathematics and other languages, and what to write instead.
const FOREIGN_NAMES: &[(&[&str], &str)] = &[
    (&["pi", "Pi", "PI", "пи", "π"], "готового числа π нет; объявите его: вещ пи = 3.14159265358979"),
    (&["вернуть", "return"], "результат алгоритма задают так: знач := …; досрочно его заканчивает «выход»"),
    (&["round", "округлить"], "округлить число можно так: int(x + 0.5)"),
    (&["trunc", "floor"], "целую часть числа даёт функция int"),
    (&["sqr", "pow", "power"], "в степень возводят знаком «**»: x ** 2; квадратный корень — это sqrt"),
    (&["tan"], "тангенс называется tg"),
    (&["log"], "натуральный логарифм называется ln, а десятичный — lg"),
    (&["len", "length", "Length"], "длину строки даёт функция длин"),
    (&["random", "Random", "randint"], "случайное целое число от a до b даёт irand(a, b), а вещественное — rand(a, b)"),
];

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
        if self.place.in_formal_bounds {
            return plain.help("параметр, который задаёт границу, должен стоять в заголовке раньше таблицы");
        }
        if let Some(function) = text.split(' ').skip(1).find(|word| matches!(*word, "div" | "mod")) {
            return crate::syntax::messages::infix_function(*span, function);
        }
        if text.starts_with('_') && self.file.algorithms.keys().take(CANDIDATE_LIMIT).any(|(_, known)| known == text) {
            return messages::private_algorithm(*span, text);
        }
        let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
        if let Some((_, advice)) = FOREIGN_NAMES.iter().find(|(names, _)| names.contains(&first)) {
            return plain.help(*advice);
        }
        let is_known = |part: &str| self.visible_names().any(|known| known == part);
        let takes_one =
            rows_named(first).iter().any(|(library, row)| row.parameters.len() == 1 && self.is_in_use(library));
        let own_parameters = self.algorithm_named(first).and_then(|id| self.signatures[id.0].parameters.as_ref());
        if (takes_one || own_parameters.is_some_and(|parameters| parameters.len() == 1))
            && (is_known(rest) || rest.parse::<i32>().is_ok())
        {
            return plain.help("аргумент пишут в скобках").replace_with(format!("{first}({rest})"));
        }
        let known_start = |text: &str| {
            let mut ends = text.match_indices(' ').map(|(at, _)| at).chain([text.len()]);
            ends.rfind(|&end| is_known(&text[..end]))
        };
        if let Some(end) = known_start(text)
            && let Some(after) = text.get(end + 1..)
            && let Some(second_end) = known_start(after)
        {
            return messages::names_run_together(*span, &text[..end], &after[..second_end]);
        }
        let reordered = || self.visible_names().find(|known| *known == format!("{rest} {first}"));
        if let Some(meant) =
            spelling::closest(text, self.visible_names().filter(|known| known != text)).or_else(reordered)
        {
            return plain.help(format!("возможно, имелось в виду «{meant}»")).replace_with(meant);
        }
        match self.program.variables.iter().rev().take(CANDIDATE_LIMIT).find(|variable| variable.name == *text) {
            Some(variable) => plain
                .related(variable.span, "это объявление отсюда не видно")
                .help("величина видна только в том алгоритме или исполнителе, где она объявлена"),
            None if self.place.in_output
                && (!rest.is_empty() || text.starts_with(char::is_uppercase) && text.len() > 4) =>
            {
                plain.help("если это текст, возьмите его в кавычки").replace_with(format!("\"{text}\""))
            }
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
