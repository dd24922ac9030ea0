//! The typed tree as an outline in Russian.

use super::outline::{Node, Outline, Outliner, parameter, relation, variable_type};
use crate::check::tree::{
    Algorithm, Argument, Bounds, Call, Callee, Constant, Expression, ExpressionKind, Initialiser, InputItem,
    LoopHeader, Place, Program, Statement, StatementKind, TextPart, VariableId, VariableKind,
};
use crate::runtime::abi::Type;
use crate::syntax::token::type_name;

pub fn outline(program: &Program) -> Vec<Node> {
    let mut walker = Walker { program, outline: Outline::default() };
    walker.block("вступление", &program.introduction);
    program.algorithms.iter().for_each(|algorithm| walker.at(algorithm.span, |it| it.algorithm(algorithm)));
    walker.outline.nodes
}

struct Walker<'a> {
    program: &'a Program,
    outline: Outline,
}

impl Outliner for Walker<'_> {
    fn outline(&mut self) -> &mut Outline {
        &mut self.outline
    }
}

impl Walker<'_> {
    fn role(&mut self, label: &'static str, expression: Option<&Expression>) {
        if let Some(expression) = expression {
            self.at(expression.span, |it| it.group(label, |it| it.expression(expression)));
        }
    }

    fn block(&mut self, label: &'static str, statements: &[Statement]) {
        if let Some(first) = statements.first() {
            self.at(first.span.before(), |it| it.group(label, |it| it.statements(statements)));
        }
    }

    fn algorithm(&mut self, algorithm: &Algorithm) {
        let result = algorithm.result.map_or("", |result| type_name(self.program.variables[result.0].ty));
        self.node("алгоритм", &algorithm.name, result, |it| {
            for parameter in &algorithm.parameters {
                it.declaration(parameter.variable, &parameter.bounds, None);
            }
            it.block("дано", &algorithm.preconditions);
            it.block("надо", &algorithm.postconditions);
            it.statements(&algorithm.body);
        });
    }

    fn declaration(&mut self, id: VariableId, bounds: &[Bounds], initialiser: Option<&Initialiser>) {
        let variable = &self.program.variables[id.0];
        let label =
            if let VariableKind::Parameter(mode) = variable.kind { parameter(mode) } else { "описание" };
        self.at(variable.span, |it| {
            it.variable(label, id, |it| {
                for Bounds { low, high } in bounds {
                    it.at(low.span.to(high.span), |it| it.group("границы", |it| it.expressions([low, high])));
                }
                initialiser.inspect(|initialiser| it.initialiser(initialiser, variable.ty));
            });
        });
    }

    fn variable(&mut self, label: &'static str, id: VariableId, children: impl FnOnce(&mut Self)) {
        let variable = &self.program.variables[id.0];
        self.node(label, &variable.name, &variable_type(variable.ty, variable.rank > 0), children);
    }

    fn initialiser(&mut self, initialiser: &Initialiser, ty: Type) {
        match initialiser {
            Initialiser::Value(value) => self.node("значение", &constant(value), type_name(ty), |_| {}),
            Initialiser::List(items) => {
                self.group("список", |it| items.iter().for_each(|x| it.initialiser(x, ty)))
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.at(statement.span, |it| it.statement(&statement.kind)));
    }

    fn statement(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Declare { variable, bounds, initialiser } => {
                self.declaration(*variable, bounds, initialiser.as_ref());
            }
            StatementKind::Assign { target, value } => self.group("присваивание", |it| {
                it.place(target, value.ty);
                it.expression(value);
            }),
            StatementKind::Call(call) => self.call(call, ""),
            StatementKind::Branch { arms, otherwise } => self.group("ветвление", |it| {
                for arm in arms {
                    it.role("если", Some(&arm.condition.value));
                    it.block("то", &arm.body);
                }
                it.block("иначе", otherwise);
            }),
            StatementKind::Loop { header, body, until } => self.group("цикл", |it| {
                it.loop_header(header);
                it.block("тело", body);
                it.role("кц при", until.as_ref().map(|until| &until.value));
            }),
            StatementKind::Assert(condition) => self.group("утверждение", |it| it.expression(condition)),
            StatementKind::Input { file, items } => self.group("ввод", |it| {
                it.role("из файла", file.as_ref());
                for item in items {
                    match item {
                        InputItem::Value { target, ty } => it.place(target, *ty),
                        InputItem::SkipLine => it.group("пропуск строки", |_| {}),
                    }
                }
            }),
            StatementKind::Output { file, items } => self.group("вывод", |it| {
                it.role("в файл", file.as_ref());
                for item in items {
                    it.expression(&item.value);
                    it.role("ширина", item.width.as_ref());
                    it.role("знаков после точки", item.precision.as_ref());
                }
            }),
            StatementKind::Exit => self.group("выход", |_| {}),
            StatementKind::Pause => self.group("пауза", |_| {}),
            StatementKind::Stop => self.group("стоп", |_| {}),
        }
    }

    fn loop_header(&mut self, header: &LoopHeader) {
        match header {
            LoopHeader::Forever => {}
            LoopHeader::Times(count) => self.role("сколько раз", Some(count)),
            LoopHeader::While(condition) => self.role("пока", Some(condition)),
            LoopHeader::For { variable, from, to, step } => {
                self.variable("для", *variable, |_| {});
                self.role("от", Some(from));
                self.role("до", Some(to));
                self.role("шаг", step.as_ref());
            }
        }
    }

    fn place(&mut self, place: &Place, ty: Type) {
        let label = match (&place.part, place.indices.is_empty()) {
            (Some(TextPart::Character(_)), _) => "символ из",
            (Some(TextPart::Slice(..)), _) => "вырезка из",
            (None, true) => "величина",
            (None, false) => "элемент",
        };
        self.node(label, &self.program.variables[place.variable.0].name, type_name(ty), |it| {
            it.expressions(&place.indices);
            match &place.part {
                Some(TextPart::Character(index)) => it.expression(index),
                Some(TextPart::Slice(first, last)) => it.expressions([&**first, last]),
                None => {}
            }
        });
    }

    fn call(&mut self, call: &Call, ty: &str) {
        let (label, name) = match call.callee {
            Callee::Algorithm(id) => ("вызов", self.program.algorithms[id.0].name.as_str()),
            Callee::Builtin(builtin) => ("встроенный алгоритм", builtin.name),
        };
        self.node(label, name, ty, |it| {
            for argument in &call.arguments {
                match *argument {
                    Argument::Value(ref value) => it.expression(value),
                    Argument::Variable(id) => it.variable("величина", id, |_| {}),
                }
            }
        });
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        self.at(expression.span, |it| it.operation(&expression.kind, expression.ty));
    }

    fn operation(&mut self, operation: &ExpressionKind, ty: Type) {
        let mut node = |label, detail: &str, operands: &[&Expression]| {
            self.node(label, detail, type_name(ty), |it| it.expressions(operands.iter().copied()));
        };
        match operation {
            ExpressionKind::Constant(value) => node("значение", &constant(value), &[]),
            ExpressionKind::IndexedLength => node("длина строки", "дс", &[]),
            ExpressionKind::Convert(operand) => node("преобразование типа", "", &[operand]),
            ExpressionKind::Negate(operand) => node("смена знака", "", &[operand]),
            ExpressionKind::Not(operand) => node("операция", "не", &[operand]),
            ExpressionKind::Arithmetic(operator, left, right) => node("операция", operator.spelling(), &[left, right]),
            ExpressionKind::And(left, right) => node("операция", "и", &[left, right]),
            ExpressionKind::Or(left, right) => node("операция", "или", &[left, right]),
            ExpressionKind::Compare(first, links) => {
                let signs: Vec<_> = links.iter().map(|(comparison, _)| relation(*comparison)).collect();
                let operands: Vec<_> = [&**first].into_iter().chain(links.iter().map(|(_, it)| it)).collect();
                node("сравнение", &signs.join(" "), &operands);
            }
            ExpressionKind::Read(place) => self.place(place, ty),
            ExpressionKind::Call(call) => self.call(call, type_name(ty)),
        }
    }
}

fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Int(int) => int.to_string(),
        Constant::Real(real) => format!("{real:?}"),
        Constant::Bool(true) => "да".to_owned(),
        Constant::Bool(false) => "нет".to_owned(),
        Constant::Char('\n') => "нс".to_owned(),
        Constant::Char(char) => format!("{char:?}"),
        Constant::Text(text) => format!("{text:?}"),
    }
}
