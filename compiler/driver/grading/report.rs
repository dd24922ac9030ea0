//! The marks as a table, CSV or JSON.

use super::judge::Grade;
use super::submission::{Setting, Submission};
use crate::runtime::testing::BEST_MARK;
use serde_json::json;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

/// A submission's least mark, with the first run that gave it.
struct Row<'a> {
    program: String,
    task: Option<&'a str>,
    mark: i32,
    field: Option<String>,
    reason: Option<&'a str>,
}

pub fn render(format: Format, submissions: &[Submission], grades: &[Grade]) -> String {
    let graded = || submissions.iter().zip(grades);
    let cells = || graded().map(|(submission, grade)| Row::new(submission, grade).cells());
    match format {
        Format::Table => table(cells().collect()),
        Format::Csv => {
            let rows = cells().map(|row| row.map(|cell| csv_cell(&cell)).join(",") + "\n");
            "program,task,mark,field,reason\n".to_owned() + &rows.collect::<String>()
        }
        Format::Json => graded().map(|(submission, grade)| json_line(submission, grade)).collect(),
    }
}

impl<'a> Row<'a> {
    fn new(submission: &'a Submission, grade: &'a Grade) -> Self {
        let (program, task) = (submission.file.display().to_string(), submission.task.as_deref());
        let mut row = Self { program, task, mark: 0, field: None, reason: None };
        match grade {
            Grade::Refused(reason) => row.reason = Some(reason),
            Grade::Ran(verdicts) => {
                if let Some((worst, setting)) =
                    verdicts.iter().zip(&submission.settings).min_by_key(|(verdict, _)| verdict.mark)
                {
                    (row.mark, row.reason) = (worst.mark, worst.reason.as_deref());
                    row.field = name(setting).filter(|_| worst.mark < BEST_MARK);
                }
            }
        }
        row
    }

    fn cells(self) -> [String; 5] {
        let text = |cell: Option<&str>| cell.unwrap_or_default().to_owned();
        [self.program, text(self.task), self.mark.to_string(), self.field.unwrap_or_default(), text(self.reason)]
    }
}

fn name(setting: &Setting) -> Option<String> {
    Some(setting.name()?.display().to_string())
}

/// A column with nothing in it is left out.
fn table(mut rows: Vec<[String; 5]>) -> String {
    const MARK: usize = 2;
    let columns: Vec<_> = (0..5).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    rows.insert(0, ["Программа", "Задание", "Оценка", "Обстановка", "Пояснение"].map(String::from));
    let widths: [usize; 5] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; 5]| {
        let cells = columns.iter().map(|&column| {
            // A file's name must not be able to draw a row of its own.
            let (cell, width) = (row[column].replace(char::is_control, " "), widths[column]);
            if column == MARK { format!("{cell:>width$}  ") } else { format!("{cell:width$}  ") }
        });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn csv_cell(text: &str) -> String {
    // A spreadsheet would run such a cell as a formula.
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

fn json_line(submission: &Submission, grade: &Grade) -> String {
    let Row { program, task, mark, field, reason } = Row::new(submission, grade);
    let verdicts = if let Grade::Ran(verdicts) = grade { &verdicts[..] } else { &[] };
    let runs = verdicts.iter().zip(&submission.settings);
    let runs: Vec<_> = runs
        .map(|(verdict, setting)| json!({"field": name(setting), "mark": verdict.mark, "reason": verdict.reason}))
        .collect();
    format!(
        "{}\n",
        json!({"program": program, "task": task, "mark": mark, "field": field, "reason": reason, "runs": runs})
    )
}
