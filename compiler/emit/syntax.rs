//! The syntax tree as an outline in Russian: all the tree that a program with errors has.

use super::outline::{Node, Outline, Outliner, parameter, relation, variable_type};
use crate::source::Sources;
use crate::syntax::token::type_name;
use crate::syntax::tree::{
    Algorithm, Declaration, Expression, ExpressionKind, Import, Initialiser, Item, LoopHeader, Name, Statement,
    StatementKind, Suffix,
};

/// The label of a part that did not parse.
const FAULTY: &str = "ошибка";

pub fn outline(items: &[Item], sources: &Sources) -> Vec<Node> {
    let mut walker = Walker { sources, outline: Outline::default() };
    walker.items(items);
    walker.outline.nodes
}

struct Walker<'a> {
    sources: &'a Sources,
    outline: Outline,
}

impl Outliner for Walker<'_> {
    fn outline(&mut self) -> &mut Outline {
        &mut self.outline
    }
}

impl Walker<'_> {
    fn named(&mut self, label: &'static str, name: &Name, children: impl FnOnce(&mut Self)) {
        self.at(name.span, |it| it.node(label, &name.text, "", children));
    }

    fn items(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Use(Some(Import::Module(name) | Import::File(name))) => self.named("использовать", name, |_| {}),
                Item::Statement(statement) => self.statements(std::slice::from_ref(statement)),
                Item::Algorithm(algorithm) => self.at(algorithm.span, |it| it.algorithm(algorithm)),
                Item::Module(module) => match &module.name {
                    Some(name) => self.named("исполнитель", name, |it| it.items(&module.items)),
                    None => self.items(&module.items),
                },
                Item::Use(None) | Item::TeacherPart => {}
            }
        }
    }

    fn algorithm(&mut self, algorithm: &Algorithm) {
        let header = &algorithm.header;
        let name = header.name.as_ref().map_or("", |name| &name.text);
        self.node("алгоритм", name, header.result.map_or("", type_name), |it| {
            match &header.parameters {
                Ok(parameters) => parameters.iter().for_each(|one| it.declaration(parameter(one.kind.mode), one)),
                Err(_) => it.at(header.span, |it| it.group(FAULTY, |_| {})),
            }
            it.block("дано", &algorithm.preconditions);
            it.block("надо", &algorithm.postconditions);
            it.statements(&algorithm.body);
        });
    }

    fn declaration(&mut self, label: &'static str, declaration: &Declaration) {
        let Declaration { kind, name, bounds, initialiser, span } = declaration;
        self.at(*span, |it| {
            it.node(label, &name.text, &variable_type(kind.ty, kind.is_table), |it| {
                bounds.iter().for_each(|(low, high)| it.operands("границы", [low, high]));
                initialiser.as_ref().inspect(|initialiser| it.initialiser(initialiser));
            });
        });
    }

    fn initialiser(&mut self, initialiser: &Initialiser) {
        match initialiser {
            Initialiser::Value(value) => self.expression(value),
            Initialiser::List(items, _) => {
                self.group("список", |it| items.iter().for_each(|x| it.initialiser(x)))
            }
        }
    }

    fn block(&mut self, label: &'static str, statements: &[Statement]) {
        if let Some(first) = statements.first() {
            self.at(first.span.before(), |it| it.group(label, |it| it.statements(statements)));
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.at(statement.span, |it| it.statement(&statement.kind)));
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Declare(declarations) => declarations.iter().for_each(|it| self.declaration("описание", it)),
            StatementKind::Assign(target, value) => self.operands("присваивание", [target, value]),
            StatementKind::Evaluate(call) => self.operands("вызов", [call]),
            StatementKind::Branch { arms, otherwise } => self.group("ветвление", |it| {
                for arm in arms {
                    it.role("если", arm.condition.value.as_ref());
                    it.block("то", &arm.body);
                }
                it.block("иначе", otherwise);
            }),
            StatementKind::Loop { header, body, until } => self.group("цикл", |it| {
                it.loop_header(header.as_deref());
                it.block("тело", body);
                until.as_ref().inspect(|until| it.role("кц при", until.value.as_ref()));
            }),
            StatementKind::Assert(conditions) => self.operands("утверждение", conditions),
            StatementKind::Input { items, .. } => self.operands("ввод", items),
            StatementKind::Output { items, .. } => self.group("вывод", |it| {
                for item in items {
                    it.expression(&item.value);
                    item.width.as_ref().inspect(|width| it.role("ширина", Some(width)));
                    item.precision.as_ref().inspect(|precision| it.role("знаков после точки", Some(precision)));
                }
            }),
            StatementKind::Exit => self.group("выход", |_| {}),
            StatementKind::Pause => self.group("пауза", |_| {}),
            StatementKind::Stop => self.group("стоп", |_| {}),
            StatementKind::Invalid(_) => self.group(FAULTY, |_| {}),
        }
    }

    fn loop_header(&mut self, header: Option<&LoopHeader>) {
        match header {
            None => self.group(FAULTY, |_| {}),
            Some(LoopHeader::Forever) => {}
            Some(LoopHeader::Times(count)) => self.role("сколько раз", Some(count)),
            Some(LoopHeader::While(condition)) => self.role("пока", Some(condition)),
            Some(LoopHeader::For { variable, from, to, step }) => {
                self.role("для", Some(variable));
                self.role("от", Some(from));
                self.role("до", Some(to));
                step.as_ref().inspect(|step| self.role("шаг", Some(step)));
            }
        }
    }

    fn role(&mut self, label: &'static str, expression: Option<&Expression>) {
        match expression {
            Some(expression) => self.at(expression.span, |it| it.operands(label, [expression])),
            None => self.group(label, |it| it.group(FAULTY, |_| {})),
        }
    }

    fn operands<'e>(&mut self, label: &'static str, operands: impl IntoIterator<Item = &'e Expression>) {
        self.operation(label, "", operands);
    }

    fn operation<'e>(&mut self, label: &'static str, sign: &str, operands: impl IntoIterator<Item = &'e Expression>) {
        self.node(label, sign, "", |it| operands.into_iter().for_each(|operand| it.expression(operand)));
    }

    fn expression(&mut self, expression: &Expression) {
        let written = self.sources.text(expression.span);
        self.at(expression.span, |it| match &expression.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Text(_) => it.operation("значение", written, []),
            ExpressionKind::Named(name, suffix) => it.mention(name, suffix),
            ExpressionKind::NegatedName(name, suffix) => {
                it.node("операция", "не", "", |it| it.mention(name, suffix))
            }
            ExpressionKind::Length => it.operation("длина строки", "дс", []),
            ExpressionKind::Bracketed(inner) | ExpressionKind::Plus(inner) => it.expression(inner),
            ExpressionKind::Minus(operand) => it.operands("смена знака", [&**operand]),
            ExpressionKind::Not(operand) => it.operation("операция", "не", [&**operand]),
            ExpressionKind::Arithmetic(operator, left, right) => {
                it.operation("операция", operator.spelling(), [&**left, right])
            }
            ExpressionKind::And(left, right) => it.operation("операция", "и", [&**left, right]),
            ExpressionKind::Or(left, right) => it.operation("операция", "или", [&**left, right]),
            ExpressionKind::Compare(first, links) => {
                let signs: Vec<_> = links.iter().map(|link| relation(link.comparison)).collect();
                let operands = [&**first].into_iter().chain(links.iter().map(|link| &link.operand));
                it.operation("сравнение", &signs.join(" "), operands);
            }
        });
    }

    /// Only the checker knows whether a name is a variable or an algorithm.
    fn mention(&mut self, name: &Name, suffix: &Suffix) {
        self.node("имя", &name.text, "", |it| match suffix {
            Suffix::None => {}
            Suffix::Arguments(arguments) => it.operands("аргументы", arguments),
            Suffix::Indices(indices) => {
                it.operands("индексы", indices.iter().flat_map(|index| [&index.first].into_iter().chain(&index.last)));
            }
        });
    }
}
