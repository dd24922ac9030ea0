//! Russian for all that clap would say in English.

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, Command};
use std::error::Error as _;

pub fn localise(command: Command) -> Command {
    let help = Arg::new("help").short('h').long("help").action(ArgAction::Help).help("Показать справку");
    let version = Arg::new("version").short('V').long("version").action(ArgAction::Version).help("Показать версию");
    let last = |flag: Arg| flag.help_heading("Общие параметры").display_order(usize::MAX);
    translate(command, "kumc КОМАНДА [ПАРАМЕТРЫ] ФАЙЛ".into())
        .arg(last(help).global(true))
        .arg(last(version))
        .disable_help_flag(true)
        .disable_version_flag(true)
        .disable_help_subcommand(true)
        .subcommand_help_heading("Команды")
        .mut_subcommands(|command| {
            let files = command.get_positionals().map(|argument| {
                let name = argument.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str());
                format!(" {name}{}", if matches!(argument.get_action(), ArgAction::Append) { "…" } else { "" })
            });
            let usage = format!("kumc {} [ПАРАМЕТРЫ]{}", command.get_name(), files.collect::<String>());
            translate(command, usage)
        })
}

fn translate(command: Command, usage: String) -> Command {
    let template = "{about}\n\nИспользование: {usage}\n\n{all-args}{after-help}";
    command.help_template(template).override_usage(usage).mut_args(|argument| {
        let default = if argument.is_positional() { "Аргументы" } else { "Параметры" };
        let heading = argument.get_help_heading().unwrap_or(default).to_owned();
        let takes_value = argument.get_action().takes_values();
        argument.help_heading(heading).hide_default_value(takes_value).hide_possible_values(takes_value)
    })
}

/// What is wrong with a command line.
pub fn describe(error: &clap::Error) -> String {
    let context = |kind| error.get(kind).map(ToString::to_string).filter(|text| !text.is_empty());
    let argument = context(ContextKind::InvalidArg).unwrap_or_default();
    let name = argument.split(' ').next().unwrap_or_default();
    let problem = match (error.kind(), context(ContextKind::InvalidValue)) {
        (ErrorKind::InvalidSubcommand, _) => {
            format!("нет ни команды, ни файла «{}»", context(ContextKind::InvalidSubcommand).unwrap_or_default())
        }
        (ErrorKind::UnknownArgument, _) if argument.starts_with('-') => format!("неизвестный параметр «{argument}»"),
        (ErrorKind::UnknownArgument, _) => format!("лишний аргумент «{argument}»; имя с пробелами берут в кавычки"),
        (ErrorKind::MissingRequiredArgument, _) => format!("не хватает аргумента {argument}"),
        (ErrorKind::MissingSubcommand | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand, _) => {
            "не указана программа".into()
        }
        (ErrorKind::ArgumentConflict, _) => match context(ContextKind::PriorArg).filter(|prior| *prior != argument) {
            Some(prior) => format!("{name} нельзя указывать вместе с {prior}"),
            None => format!("параметр {name} указан дважды"),
        },
        (ErrorKind::InvalidUtf8, _) => "в параметре есть недопустимые символы".into(),
        (_, Some(value)) => format!("значение «{value}» не подходит для {name}"),
        (_, None) => format!("для {name} нужно значение"),
    };
    let similar = [ContextKind::SuggestedSubcommand, ContextKind::SuggestedArg].into_iter().find_map(context);
    // Our own parsers explain in Russian, and those of clap in English.
    let reason =
        error.source().map(ToString::to_string).filter(|reason| reason.starts_with(|first: char| !first.is_ascii()));
    let lines = [
        Some(problem),
        reason,
        context(ContextKind::ValidValue).map(|values| format!("Подходят: {values}.")),
        similar.map(|similar| format!("Может быть, {similar}?")),
        Some("Справка: kumc --help".into()),
    ];
    lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
}
