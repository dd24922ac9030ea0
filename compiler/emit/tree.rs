//! The typed tree as an outline in Russian.

use crate::check::tree::{
    Algorithm, Argument, Bounds, Call, Callee, Comparison, Condition, Constant, Expression, ExpressionKind,
    Initialiser, InputItem, LoopHeader, Mode, Operator, Place, Program, Statement, StatementKind, TextPart, VariableId,
    VariableKind,
};
use crate::runtime::abi::Type;
use crate::source::{Sources, Span};
use crate::syntax::token::type_name;
use std::fmt::Write;

/// Deeper nodes are indented no further, so that the text grows only as fast as the program.
const DEEPEST_INDENT: usize = 40;

/// The outline lists each node before its children.
pub struct Node {
    pub depth: usize,
    /// What it is.
    pub label: &'static str,
    /// A name, a sign or a value, or nothing.
    pub detail: String,
    pub ty: String,
    pub span: Span,
}

pub fn outline(program: &Program) -> Vec<Node> {
    let mut outline = Outline { program, nodes: Vec::new(), depth: 0, span: Span::default() };
    if let Some(first) = program.introduction.first() {
        outline.span = first.span.before();
        outline.group("вступление", |it| it.statements(&program.introduction));
    }
    program.algorithms.iter().for_each(|algorithm| outline.algorithm(algorithm));
    outline.nodes
}

/// For each node, the lines that join it to its parent and to its ancestors' later children.
pub fn branches(nodes: &[Node]) -> Vec<String> {
    let mut continues: Vec<bool> = Vec::new();
    let from_last = nodes.iter().rev().map(|node| {
        continues.resize(node.depth + 1, false);
        let has_sibling = std::mem::replace(&mut continues[node.depth], true);
        let ancestors = continues.iter().take(node.depth.min(DEEPEST_INDENT)).skip(1);
        let own = (node.depth > 0).then_some(if has_sibling { "├ " } else { "└ " });
        ancestors.map(|&goes_on| if goes_on { "│ " } else { "  " }).chain(own).collect()
    });
    let mut branches: Vec<String> = from_last.collect();
    branches.reverse();
    branches
}

/// Each source line stands beside the first node that comes from it.
pub fn text(nodes: &[Node], sources: &Sources) -> String {
    let index = sources.line_index();
    let mut out = String::new();
    let mut shown = None;
    for (node, branch) in nodes.iter().zip(branches(nodes)) {
        let mut row = format!("{branch}{}", [node.label, &node.detail].join(" ").trim());
        if !node.ty.is_empty() {
            let _ = write!(row, " : {}", node.ty);
        }
        let line = index.whole_lines(node.span.before());
        if shown.replace((node.span.file, line.start)) != Some((node.span.file, line.start)) {
            let number = index.position(node.span.file, line.start as u32).line;
            row = format!("{row:48} ; {number}: {}", sources.file(node.span.file).text[line].trim());
        }
        let _ = writeln!(out, "{row}");
    }
    out
}

struct Outline<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    depth: usize,
    /// The place of the parent, which a node with no place of its own shares.
    span: Span,
}

impl Outline<'_> {
    fn node(&mut self, label: &'static str, detail: &str, ty: &str, span: Span, children: impl FnOnce(&mut Self)) {
        self.nodes.push(Node { depth: self.depth, label, detail: detail.to_owned(), ty: ty.to_owned(), span });
        let outer = std::mem::replace(&mut self.span, span);
        self.depth += 1;
        children(self);
        self.depth -= 1;
        self.span = outer;
    }

    fn group(&mut self, label: &'static str, children: impl FnOnce(&mut Self)) {
        self.node(label, "", "", self.span, children);
    }

    fn role(&mut self, label: &'static str, expression: Option<&Expression>) {
        if let Some(expression) = expression {
            self.node(label, "", "", expression.span, |it| it.expression(expression));
        }
    }

    fn block(&mut self, label: &'static str, statements: &[Statement]) {
        if let Some((first, last)) = statements.first().zip(statements.last()) {
            self.node(label, "", "", first.span.to(last.span), |it| it.statements(statements));
        }
    }

    fn algorithm(&mut self, algorithm: &Algorithm) {
        let result = algorithm.result.map_or("", |result| type_name(self.program.variables[result.0].ty));
        self.node("алгоритм", &algorithm.name, result, algorithm.span, |it| {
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
        let label = match variable.kind {
            VariableKind::Parameter(Mode::In) => "параметр арг",
            VariableKind::Parameter(Mode::Out) => "параметр рез",
            VariableKind::Parameter(Mode::InOut) => "параметр аргрез",
            VariableKind::Global | VariableKind::Local => "описание",
        };
        self.node(label, &variable.name, &self.type_of(id), variable.span, |it| {
            for Bounds { low, high } in bounds {
                it.node("границы", "", "", low.span.to(high.span), |it| it.expressions([low, high]));
            }
            initialiser.inspect(|initialiser| it.initialiser(initialiser, variable.ty));
        });
    }

    fn type_of(&self, id: VariableId) -> String {
        let variable = &self.program.variables[id.0];
        format!("{}{}", type_name(variable.ty), if variable.rank > 0 { " таб" } else { "" })
    }

    fn initialiser(&mut self, initialiser: &Initialiser, ty: Type) {
        match initialiser {
            Initialiser::Value(value) => self.node("значение", &constant(value), type_name(ty), self.span, |_| {}),
            Initialiser::List(items) => {
                self.group("список", |it| items.iter().for_each(|x| it.initialiser(x, ty)))
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            let outer = std::mem::replace(&mut self.span, statement.span);
            self.statement(&statement.kind);
            self.span = outer;
        }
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
                    it.condition("если", &arm.condition);
                    it.block("то", &arm.body);
                }
                it.block("иначе", otherwise);
            }),
            StatementKind::Loop { header, body, until } => self.group("цикл", |it| {
                it.loop_header(header);
                it.block("тело", body);
                until.as_ref().inspect(|until| it.condition("кц при", until));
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
                let name = &self.program.variables[variable.0].name;
                self.node("для", name, &self.type_of(*variable), self.span, |_| {});
                self.role("от", Some(from));
                self.role("до", Some(to));
                self.role("шаг", step.as_ref());
            }
        }
    }

    fn condition(&mut self, label: &'static str, condition: &Condition) {
        self.role(label, Some(&condition.value));
    }

    fn place(&mut self, place: &Place, ty: Type) {
        let label = match (&place.part, place.indices.is_empty()) {
            (Some(TextPart::Character(_)), _) => "символ из",
            (Some(TextPart::Slice(..)), _) => "вырезка из",
            (None, true) => "величина",
            (None, false) => "элемент",
        };
        self.node(label, &self.program.variables[place.variable.0].name, type_name(ty), self.span, |it| {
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
        self.node(label, name, ty, self.span, |it| {
            for argument in &call.arguments {
                match *argument {
                    Argument::Value(ref value) => it.expression(value),
                    Argument::Variable(id) => {
                        it.node("величина", &it.program.variables[id.0].name, &it.type_of(id), it.span, |_| {});
                    }
                }
            }
        });
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        let outer = std::mem::replace(&mut self.span, expression.span);
        let ty = type_name(expression.ty);
        let mut node = |label, detail: &str, operands: &[&Expression]| {
            self.node(label, detail, ty, expression.span, |it| it.expressions(operands.iter().copied()));
        };
        match &expression.kind {
            ExpressionKind::Constant(value) => node("значение", &constant(value), &[]),
            ExpressionKind::IndexedLength => node("длина строки", "дс", &[]),
            ExpressionKind::Convert(operand) => node("преобразование типа", "", &[operand]),
            ExpressionKind::Negate(operand) => node("смена знака", "", &[operand]),
            ExpressionKind::Not(operand) => node("операция", "не", &[operand]),
            ExpressionKind::Arithmetic(operator, left, right) => node("операция", sign(*operator), &[left, right]),
            ExpressionKind::And(left, right) => node("операция", "и", &[left, right]),
            ExpressionKind::Or(left, right) => node("операция", "или", &[left, right]),
            ExpressionKind::Compare(first, links) => {
                let signs: Vec<_> = links.iter().map(|(comparison, _)| relation(*comparison)).collect();
                let operands: Vec<_> = [&**first].into_iter().chain(links.iter().map(|(_, it)| it)).collect();
                node("сравнение", &signs.join(" "), &operands);
            }
            ExpressionKind::Read(place) => self.place(place, expression.ty),
            ExpressionKind::Call(call) => self.call(call, ty),
        }
        self.span = outer;
    }
}

fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Int(int) => int.to_string(),
        Constant::Real(real) => format!("{real:?}"),
        Constant::Bool(yes) => if *yes { "да" } else { "нет" }.to_owned(),
        Constant::Char('\n') => "нс".to_owned(),
        Constant::Char(char) => format!("{char:?}"),
        Constant::Text(text) => format!("{text:?}"),
    }
}

fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Power => "**",
    }
}

fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
