//! `kumc build`.

use super::cli::{Common, Optimisation};
use super::{Failure, Outcome, compile, disk};
use crate::pipeline::{self, Cpu, Target};
use crate::runtime::executors::check_environment;
use crate::runtime::lifecycle::status;
use clap::ValueEnum;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Программа на КуМире
    #[arg(value_name = "ФАЙЛ")]
    file: PathBuf,
    /// Куда записать результат; по умолчанию — в текущую папку, под именем программы
    #[arg(short, value_name = "ФАЙЛ")]
    output: Option<PathBuf>,
    #[command(flatten)]
    optimisation: Optimisation,
    /// Для какой системы собрать: linux или windows; по умолчанию — для этой
    #[arg(long, value_name = "СИСТЕМА")]
    target: Option<TargetName>,
    /// Для какого процессора: baseline — для любого (по умолчанию), native — для такого, как этот
    #[arg(long, value_name = "ПРОЦЕССОР", default_value = "baseline")]
    cpu: CpuName,
    /// Встроить обстановку исполнителя, с которой программа запускается по умолчанию
    #[arg(long, value_name = "ФАЙЛ")]
    field: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TargetName {
    Linux,
    Windows,
}

#[derive(Clone, Copy, ValueEnum)]
enum CpuName {
    Baseline,
    Native,
}

pub fn build(arguments: &Arguments, common: &Common) -> Outcome {
    let options = pipeline::Options {
        optimise: arguments.optimisation.is_on(),
        target: match arguments.target {
            Some(TargetName::Linux) => Target::Linux,
            Some(TargetName::Windows) => Target::Windows,
            None => Target::HOST,
        },
        cpu: match arguments.cpu {
            CpuName::Baseline => Cpu::Baseline,
            CpuName::Native => Cpu::Native,
        },
        field: arguments.field.as_deref().map(disk::read).transpose()?,
        ..Default::default()
    };
    let accepted = compile::accept(&arguments.file, common)?;
    if let Some((path, bytes)) = arguments.field.as_ref().zip(options.field.as_ref()) {
        check_environment(path, bytes, &accepted.program.executors).map_err(Failure::Usage)?;
    }
    let output = output_path(arguments, if options.target == Target::Windows { "exe" } else { "" });
    disk::protect_sources(&output, accepted.inputs.iter().chain(&arguments.field))?;
    disk::write_executable(&output, &compile::executable(&accepted, &options)?)?;
    Ok(status::DONE)
}

/// Windows runs only what ends in `.exe`, so a name with no extension gets the usual one.
fn output_path(arguments: &Arguments, extension: &str) -> PathBuf {
    match &arguments.output {
        Some(output) if output.extension().is_some() || disk::is_device(output) => output.clone(),
        Some(output) => output.with_added_extension(extension),
        None => PathBuf::from(arguments.file.file_stem().unwrap_or_default()).with_added_extension(extension),
    }
}
