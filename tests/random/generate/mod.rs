//! Makes a valid, short-running program from a seed, with several inputs for it.
//!
//! A program is safe by construction on its first, tame input, except for rare *slips*: an index or a bound that is
//! off by one, a variable left without a value. The other inputs turn the knobs of `inputs.rs`, which make checks
//! fail part-way through loops in ways that the compiler cannot foresee.

mod algorithms;
mod dice;
mod expressions;
mod idioms;
mod inputs;
mod kernels;
mod loops;
mod numbers;
mod scope;
mod statements;
mod tables;
mod texts;

use dice::Dice;
use scope::{Algorithm, Axis, Scalar, Scope, Shape, Type};

/// About how many times a statement may run.
const MOST_PASSES: i64 = 20_000;

pub struct Program {
    pub source: String,
    pub inputs: Vec<String>,
}

struct Generator {
    dice: Dice,
    /// The chance of a slip, in thousandths, at each place where one is possible.
    slips: i64,
    axes: Vec<Axis>,
    shapes: Vec<Shape>,
    /// The types of this program's variables. The common ones are listed several times.
    types: Vec<Type>,
    /// Whether the main algorithm reads the axes' ends into its own variables and passes them on.
    ends_are_local: bool,
    algorithms: Vec<Algorithm>,
    scope: Scope,
    names: usize,
    lines: Vec<String>,
    indent: usize,
    /// How many loops enclose the statement being written,
    depth: usize,
    /// and about how many times it runs in a call of its algorithm.
    passes: i64,
    /// The sum of the passes of the algorithm's statements so far.
    cost: i64,
    /// How many operands enclose the one being written.
    nesting: usize,
    /// Whether to keep to what a vectoriser can take: no calls, and indices that follow the counters.
    is_plain: bool,
}

pub fn program(seed: u64) -> Program {
    let mut generator = Generator::new(Dice::new(seed));
    generator.choose_shapes();
    generator.introduction();
    let mut introduction = std::mem::take(&mut generator.lines);
    for _ in 0..generator.dice.pick(&[0, 0, 1, 1, 2, 2, 3]) {
        generator.helper();
    }
    let helpers = std::mem::take(&mut generator.lines);
    generator.early_call(&mut introduction);
    generator.main_algorithm();
    let inputs = generator.inputs();
    Program { source: [introduction, generator.lines, helpers].concat().join("\n") + "\n", inputs }
}

impl Generator {
    fn new(dice: Dice) -> Self {
        use Type::*;
        let mixes: [&[Type]; 7] = [
            &[Int],
            &[Int],
            &[Int, Real, Real],
            &[Int, Real, Real, Real],
            &[Int, Int, Bool, Char],
            &[Int, Text, Text, Char],
            &[Int, Int, Real, Bool, Char, Text],
        ];
        Self {
            slips: dice.pick(&[0, 0, 5, 15, 40]),
            types: dice.pick(&mixes).to_vec(),
            ends_are_local: dice.percent(30),
            dice,
            axes: Vec::new(),
            shapes: Vec::new(),
            algorithms: Vec::new(),
            scope: Scope::default(),
            names: 0,
            lines: Vec::new(),
            indent: 0,
            depth: 0,
            passes: 1,
            cost: 0,
            nesting: 0,
            is_plain: false,
        }
    }

    fn introduction(&mut self) {
        self.read_knobs();
        self.line("цел g = 0");
        if !self.ends_are_local {
            self.read_ends();
            for shape in self.shapes.clone() {
                (0..self.dice.within(0..=2)).for_each(|_| _ = self.declare_table(&shape));
            }
        }
        (0..self.dice.within(0..=3)).for_each(|_| self.declare_scalar(self.any_type()));
    }

    /// A call from the introduction may meet globals that have not been declared yet.
    fn early_call(&mut self, introduction: &mut Vec<String>) {
        if self.ends_are_local || !self.dice.percent(10) {
            return;
        }
        let globals = std::mem::take(&mut self.scope);
        if let Some(algorithm) = self.dice.choose(&self.algorithms).cloned() {
            self.call_statement(&algorithm);
        }
        self.scope = globals;
        let position = self.dice.within(introduction.len().min(3) as i64..=introduction.len() as i64) as usize;
        introduction.splice(position..position, self.lines.drain(..));
    }

    fn main_algorithm(&mut self) {
        self.line("алг");
        self.line("нач");
        self.indented(|this| {
            if this.ends_are_local {
                this.read_ends();
            }
            this.declare_locals();
            for ty in this.types.clone() {
                if this.scalar(ty).is_none() {
                    this.declare_scalar(ty);
                }
            }
            for shape in this.shapes.clone() {
                if this.scope.tables.iter().all(|table| table.shape != shape) || this.dice.percent(40) {
                    this.declare_table(&shape);
                }
            }
            this.scope.tables.clone().iter().for_each(|table| this.fill(table));
            let mut uncalled = this.algorithms.clone();
            for _ in 0..this.dice.within(3..=5) {
                this.outer_statement();
                if let Some(algorithm) = uncalled.pop() {
                    // An algorithm that is called once is always inlined.
                    (0..this.dice.pick(&[1, 2, 2, 3])).for_each(|_| this.call_statement(&algorithm));
                }
            }
            this.print_scalars();
            this.scope.tables.clone().iter().for_each(|table| this.print_table(table));
        });
        self.line("кон");
    }

    fn declare_locals(&mut self) {
        self.line(if self.slip() { "цел i, j, k, m" } else { "цел i = 0, j = 0, k = 0, m = 0" });
        self.declare_scalar(Type::Int);
        (0..self.dice.within(0..=2)).for_each(|_| self.declare_scalar(self.any_type()));
    }

    fn declare_scalar(&mut self, ty: Type) {
        let name = self.new_name("x");
        let value = match ty {
            Type::Int if self.dice.percent(60) => "salt".into(),
            Type::Real if self.dice.percent(60) => "salt / 7".into(),
            _ => self.constant(ty),
        };
        let assignment = match self.slip() && self.indent > 0 {
            true => format!("если salt > 0 то {name} := {value} все"),
            false => format!("{name} := {value}"),
        };
        self.line(format!("{} {name}; {assignment}", ty.keyword()));
        self.scope.scalars.push(Scalar { name, ty, writable: true });
    }

    fn print_scalars(&mut self) {
        let items = self.scope.scalars.iter().map(|scalar| printed(scalar.ty, &scalar.name));
        let counter = self.dice.pick(&["i", "j", "g", "m"]);
        self.line(format!("вывод {}, {counter}, нс", items.collect::<Vec<_>>().join(", ")));
    }

    fn any_type(&self) -> Type {
        self.dice.pick(&self.types)
    }

    fn slip(&self) -> bool {
        self.dice.within(0..=999) < self.slips
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.cost += self.passes;
        self.lines.push("  ".repeat(self.indent) + text.as_ref());
    }

    fn plainly<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let was_plain = std::mem::replace(&mut self.is_plain, true);
        let written = write(self);
        self.is_plain = was_plain;
        written
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent += 1;
        write(self);
        self.indent -= 1;
    }
}

/// Items for `вывод`. A real gets enough digits to show a different rounding.
fn printed(ty: Type, value: &str) -> String {
    if ty == Type::Real { format!("1.0 * {value}:0:18, \" \"") } else { format!("{value}, \" \"") }
}
