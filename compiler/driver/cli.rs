//! The commands and the options that all of them take. Doc comments on arguments are the Russian `--help`.

use super::{Failure, build, check, explain, grading, print_to_stdout, run, russian};
use crate::runtime::abi::Dialect;
use crate::runtime::encoding::Encoding;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::Path;

/// Компилятор языка КуМир: превращает программу в быстрый исполняемый файл
#[derive(Parser)]
#[command(name = "kumc", bin_name = "kumc", version, after_help = "«kumc ФАЙЛ» означает то же, что «kumc run ФАЙЛ».")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Скомпилировать программу и сразу выполнить её
    Run(run::Arguments),
    /// Собрать из программы исполняемый файл
    Build(build::Arguments),
    /// Найти ошибки в программах, не выполняя их
    Check(check::Arguments),
    /// Поставить оценки программам учеников, выполнив их алгоритмы @тестирование
    Test(grading::Arguments),
    /// Сделать страницу для браузера, на которой видно, как программа превращается в машинный код
    Explain(explain::Arguments),
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Общие параметры", next_display_order = 100)]
pub struct Common {
    /// Версия языка: 2 — Кумир 2 (по умолчанию), 1 — Кумир 1.x
    #[arg(long, global = true, value_name = "1|2", default_value = "2", value_parser = parse_dialect)]
    pub dialect: Dialect,
    /// Кодировка программы, если она определяется неверно: utf-8, utf-16le, utf-16be, cp1251, koi8-r, cp866
    #[arg(long, global = true, value_name = "ИМЯ", value_parser = parse_encoding)]
    pub encoding: Option<Encoding>,
    /// Вид сообщений об ошибках: human — подробно (по умолчанию), short — одной строкой, json — для редакторов
    #[arg(long, global = true, value_name = "ВИД", default_value = "human")]
    pub message_format: MessageFormat,
    /// Кузнечик's jumps, for a command that knows its environment while compiling.
    #[arg(skip)]
    pub grasshopper_steps: Option<(i32, i32)>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MessageFormat {
    Human,
    Short,
    Json,
}

#[derive(Args)]
pub struct Optimisation {
    /// -O0 отключает оптимизацию
    #[arg(short = 'O', value_name = "0", value_parser = ["0"])]
    level: Option<String>,
}

impl Optimisation {
    pub fn is_on(&self) -> bool {
        self.level.is_none()
    }
}

fn parse_dialect(text: &str) -> Result<Dialect, &'static str> {
    match text {
        "1" => Ok(Dialect::Kumir1),
        "2" => Ok(Dialect::Kumir2),
        _ => Err("Подходят: 1, 2."),
    }
}

fn parse_encoding(text: &str) -> Result<Encoding, &'static str> {
    Encoding::from_name(text).ok_or("Подходят: utf-8, utf-16le, utf-16be, cp1251, koi8-r, cp866.")
}

/// The whole definition, with clap's own words in Russian.
pub fn command() -> clap::Command {
    russian::localise(Cli::command())
}

/// `None` if the help or the version was asked for, and has been printed.
pub fn parse(mut arguments: Vec<OsString>) -> Result<Option<Cli>, Failure> {
    let mut command = command();
    if arguments.len() < 2 {
        return Err(Failure::Usage(format!(
            "не указана программа\n\n{}",
            command.render_help().to_string().trim_end()
        )));
    }
    if arguments[1] == "help" {
        arguments.remove(1);
        arguments.push("--help".into());
    } else if implies_run(&command, &arguments[1..]) {
        arguments.insert(1, "run".into());
    }
    match command.try_get_matches_from(arguments).and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => Ok(Some(cli)),
        Err(error) if error.use_stderr() => Err(Failure::Usage(russian::describe(&error))),
        Err(information) => print_to_stdout(&information.to_string()).map(|()| None),
    }
}

/// Whether what stands in the command's place looks like a file.
fn implies_run(command: &clap::Command, arguments: &[OsString]) -> bool {
    let is_option = |argument: &OsString| argument.as_encoded_bytes().starts_with(b"-");
    let is_command = |word: &OsString| command.find_subcommand(word).is_some();
    let is_file = |word: &OsString| Path::new(word).extension().is_some() || Path::new(word).exists();
    // A word after an option may be its value.
    let candidates = if arguments.first().is_some_and(is_option) { arguments } else { &arguments[..1] };
    let first = candidates.iter().find(|word| !is_option(word) && (is_command(word) || is_file(word)));
    first.is_some_and(|word| !is_command(word))
}
