//! What the smallest program costs.

use crate::measure::{Bench, Compiler, cell, heading, kilobytes, row, seconds};
use std::process::{Command, Stdio};

const KUMIR: &str = "алг\nнач\n  вывод \"Привет, мир!\", нс\nкон\n";
const C: &str = "#include <stdio.h>\nint main(void) { puts(\"Привет, мир!\"); }\n";

pub fn run(bench: &Bench) {
    heading("Hello world", &["Compiler", "Build, ms", "Run, ms", "Memory, MB", "Size, KB"]);
    for (title, compiler, name, text) in
        [("kumc, static", Compiler::Kumc, "hello.kum", KUMIR), ("gcc, dynamic", Compiler::Gcc, "hello.c", C)]
    {
        let (executable, build) = bench.build(compiler, &bench.write(name, text));
        let run = bench.best_of(200, || seconds(Command::new(&executable).stdout(Stdio::null())));
        row(&[
            title.into(),
            format!("{:.1}", build * 1000.0),
            format!("{:.2}", run * 1000.0),
            cell(bench.peak_memory(&executable, &bench.write("empty.in", "")), 1),
            kilobytes(&executable).to_string(),
        ]);
    }
}
