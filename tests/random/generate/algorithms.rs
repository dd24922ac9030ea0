//! Helper algorithms and calls of them. Arguments are picked from few variables, so they often alias.

use super::dice::{one_of, when};
use super::scope::{Algorithm, Parameter, Scalar, Shape, Table, Type};
use super::{Generator, MOST_PASSES};

/// How deep a helper with a body of random statements calls itself.
const DEPTH: i64 = 4;

impl Generator {
    pub(super) fn helper(&mut self) {
        let (globals, name) = (self.scope.clone(), self.new_name("f"));
        self.cost = 0;
        let algorithm = if self.dice.percent(20) { self.pure_recursion(name) } else { self.random_helper(name) };
        self.algorithms.push(algorithm);
        self.scope = globals;
    }

    fn random_helper(&mut self, name: String) -> Algorithm {
        let (result, is_recursive) = (self.dice.percent(50).then(|| self.any_type()), self.dice.percent(20));
        let (mut parameters, mut results) = (Vec::new(), Vec::new());
        parameters.extend(is_recursive.then(|| (Parameter::Depth(DEPTH), "арг цел d".to_owned())));
        if self.ends_are_local || self.dice.percent(40) {
            parameters.extend(
                self.end_names().into_iter().map(|end| (Parameter::End(end.clone()), format!("арг цел {end}"))),
            );
        }
        (0..self.dice.within(0..=4)).for_each(|_| parameters.push(self.parameter(&mut results)));
        let (parameters, formals): (Vec<_>, Vec<_>) = parameters.into_iter().unzip();
        self.line(format!("алг {} {}", result.map_or("", Type::keyword), applied(&name, &formals)));
        let mut algorithm = Algorithm { name, result, parameters, cost: 0 };
        if self.dice.percent(10) {
            self.line(format!("  {} spot <> 3", self.dice.pick(&["дано", "надо"])));
        }
        self.line("нач");
        self.indented(|this| {
            this.declare_locals();
            this.give_first_values(&results, result);
            this.interleave();
            this.helper_body(&algorithm, is_recursive);
        });
        self.line("кон");
        algorithm.cost = self.cost << when(is_recursive, DEPTH + 1);
        algorithm
    }

    /// Adds the name to `results` if it is a `рез` parameter.
    fn parameter(&mut self, results: &mut Vec<String>) -> (Parameter, String) {
        let (name, mode) = (self.new_name("p"), one_of!(self.dice, 4 => "арг", 5 => "аргрез", 1 => "рез"));
        let writable = mode != "арг";
        results.extend((mode == "рез").then(|| name.clone()));
        if self.dice.percent(50) {
            let shape = self.dice.pick(&self.shapes);
            let formal = format!("{mode} {} таб {name}[{}]", shape.ty.keyword(), self.bounds(&shape));
            self.scope.tables.push(Table { name, shape: shape.clone(), writable });
            return (Parameter::Table { shape, is_reference: writable }, formal);
        }
        let ty = self.any_type();
        let formal = format!("{mode} {} {name}", ty.keyword());
        self.scope.scalars.push(Scalar { name, ty, writable });
        (if writable { Parameter::Reference(ty) } else { Parameter::Value(ty) }, formal)
    }

    fn give_first_values(&mut self, results: &[String], result: Option<Type>) {
        self.scope.scalars.extend(result.map(|ty| Scalar { name: "знач".into(), ty, writable: true }));
        let is_unset = |name: &String| name == "знач" || results.contains(name);
        for scalar in self.scope.scalars.clone().iter().filter(|scalar| is_unset(&scalar.name)) {
            let assignment = format!("{} := {}", scalar.name, self.constant(scalar.ty));
            self.line(if self.slip() { format!("если salt > 9 то {assignment} все") } else { assignment });
        }
        let local = self.dice.percent(20).then(|| self.declare_table(&self.dice.pick(&self.shapes)));
        let unset: Vec<Table> = self.scope.tables.iter().filter(|table| is_unset(&table.name)).cloned().collect();
        unset.iter().chain(&local).for_each(|table| self.fill(table));
    }

    /// Writes a parameter between two reads of a variable that may be the same one: a global, if one fits.
    fn interleave(&mut self) {
        let is_parameter = |name: &str| name.starts_with('p');
        let scalar = self.dice.choose(self.scope.scalars.iter().filter(|it| it.writable && is_parameter(&it.name)));
        let table = self.dice.choose(self.scope.tables.iter().filter(|it| it.writable && is_parameter(&it.name)));
        let mut pairs = Vec::new();
        if let Some(Scalar { name, ty, .. }) = scalar {
            let rivals = self.scope.scalars.iter().filter(|it| it.ty == *ty && it.name != *name);
            pairs.extend(rivals.take(1).map(|rival| (*ty, name.clone(), rival.name.clone())));
        }
        if let Some(Table { name, shape, .. }) = table {
            let corner: Vec<String> = shape.axes.iter().map(|&axis| self.axes[axis].low.plus(0)).collect();
            let element = |name: &str| format!("{name}[{}]", corner.join(", "));
            let rivals = self.scope.tables.iter().filter(|it| it.shape == *shape && it.name != *name);
            pairs.extend(rivals.take(1).map(|rival| (shape.ty, element(name), element(&rival.name))));
        }
        for (ty, parameter, rival) in pairs {
            let (print, value) = (format!("вывод {}", super::printed(ty, &rival)), self.constant(ty));
            self.line(format!("{print}; {parameter} := {value}; {print}"));
        }
    }

    fn helper_body(&mut self, algorithm: &Algorithm, is_recursive: bool) {
        for _ in 0..self.dice.within(1..=2) {
            if self.dice.percent(50) {
                self.outer_statement()
            } else {
                self.statement()
            }
            let arguments = self.arguments(algorithm, "d - 1").filter(|_| is_recursive);
            if let Some(arguments) = arguments {
                let call = self.using_result(algorithm, applied(&algorithm.name, &arguments));
                self.line(format!("если d > 0 то {call} все"));
            }
        }
        match algorithm.result {
            Some(Type::Text) => self.edit_text(),
            Some(ty) => {
                let value = self.expression(ty, 2);
                self.line(format!("знач := {value}"));
            }
            None => self.assignment(),
        }
    }

    /// A function of numbers alone, whose repeated calls may be merged. A wild knob or a slip makes it endless,
    /// or takes it close to the limit on depth.
    fn pure_recursion(&mut self, f: String) -> Algorithm {
        let (ty, sign) = (self.dice.pick(&[Type::Int, Type::Int, Type::Real]), self.dice.pick(&["+", "+", "-"]));
        let base = self.dice.pick(&["d", "1", "p", "d + p", "d + p", "div(big, 20)", "div(100, spot - d)", "g"]);
        let test =
            if self.slip() { "d = 0" } else { self.dice.pick(&["d < 2", "d <= 0", "d <= 2", "d < 1 или p = 0"]) };
        let (depth, step) = one_of!(self.dice,
            4 => (10, format!("{f}(d - 1, p) {sign} {f}(d - 2, p)")),
            2 => (10, format!("{f}(d - 2, p) {sign} {f}(d - 1, p) + d")),
            4 => (8, format!("{f}(d - 1, p - 1) {sign} {f}(d - 1, p)")),
            1 => (8, format!("{f}(d - 1, p) {sign} 2 * {f}(d - 1, p)")),
            1 => (8, format!("{f}(d - 1, p) + {f}(d - 2, p) {sign} {f}(d - 3, p)")),
            1 => (10, format!("{f}(d - 1 + extra, p) {sign} {f}(d - 2, p)")),
            2 => (14, format!("d * {f}(d - 1, p)")),
            1 => (4005, format!("{f}(d - 1, p + 1)")),
            1 => (4005, format!("{f}(d - 1, p) {sign} p")),
        );
        // Two functions may take turns.
        let names = if self.dice.percent(20) { vec![f.clone(), format!("{f}b")] } else { vec![f.clone()] };
        for (name, callee) in names.iter().zip(names.iter().rev()) {
            self.line(format!("алг {} {name}(цел d, p)", ty.keyword()));
            self.line("нач");
            self.line(format!("  если {test} то знач := {base} иначе знач := {} все", step.replace(&f, callee)));
            self.line("кон");
        }
        let parameters = vec![Parameter::Depth(depth), Parameter::Value(Type::Int)];
        Algorithm { name: f, result: Some(ty), parameters, cost: depth.max(400) }
    }

    pub(super) fn any_call(&mut self, result: Option<Type>) -> Option<String> {
        let algorithm = self.dice.choose(self.algorithms.iter().filter(|it| it.result == result)).cloned()?;
        (algorithm.cost * self.passes <= MOST_PASSES * 5).then(|| self.call(&algorithm))?
    }

    pub(super) fn any_call_statement(&mut self) {
        match self.any_call(None) {
            Some(call) => self.line(call),
            None => self.assignment(),
        }
    }

    pub(super) fn call_statement(&mut self, algorithm: &Algorithm) {
        if let Some(call) = self.call(algorithm) {
            self.line(algorithm.result.map_or(call.clone(), |ty| format!("вывод {}", super::printed(ty, &call))));
        }
    }

    fn using_result(&self, algorithm: &Algorithm, call: String) -> String {
        match algorithm.result {
            None => call,
            Some(Type::Int | Type::Real) => format!("знач := знач + {call}"),
            Some(_) => format!("знач := {call}"),
        }
    }

    fn call(&mut self, algorithm: &Algorithm) -> Option<String> {
        let depth = match algorithm.parameters.first() {
            Some(Parameter::Depth(most @ 100..)) => format!("{most} - mod(salt, 90)"),
            Some(Parameter::Depth(most)) if self.dice.percent(70) => format!("mod(salt, {})", most + 1),
            Some(Parameter::Depth(most)) => self.dice.within(0..=*most).to_string(),
            _ => String::new(),
        };
        self.cost += algorithm.cost * self.passes;
        Some(applied(&algorithm.name, &self.arguments(algorithm, &depth)?))
    }

    /// `None` if nothing in scope fits some parameter.
    fn arguments(&mut self, algorithm: &Algorithm, depth: &str) -> Option<Vec<String>> {
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Depth(_) => Some(depth.to_owned()),
            Parameter::End(name) => Some(name.clone()),
            Parameter::Value(ty) => Some(self.expression(*ty, u32::from(*ty != Type::Text))),
            Parameter::Reference(ty) => self.writable_scalar(*ty),
            Parameter::Table { shape, is_reference } => self.table_argument(shape, *is_reference),
        };
        algorithm.parameters.iter().map(argument).collect()
    }

    fn table_argument(&self, shape: &Shape, is_reference: bool) -> Option<String> {
        let converts = |table: &Table| {
            let widened = matches!((table.shape.ty, shape.ty), (Type::Int, Type::Real) | (Type::Char, Type::Text));
            !is_reference && widened && table.shape.axes == shape.axes && table.shape.margin >= shape.margin
        };
        self.table(|table| table.shape == *shape && (table.writable || !is_reference) || converts(table))
            .map(|it| it.name)
    }
}

/// Empty brackets are not allowed.
fn applied(name: &str, items: &[String]) -> String {
    if items.is_empty() { name.into() } else { format!("{name}({})", items.join(", ")) }
}
