//! A function at any stage from the IR to assembly, as rows that remember what they were made from.

use super::{Block, Function, Module, SiteId, Value};
use crate::source::Sources;
use std::fmt::Write;

/// How many characters of a source line a listing repeats.
pub const QUOTE_LIMIT: usize = 200;

/// A place in a function's IR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Instruction(Value),
    Terminator(Block),
}

impl Point {
    pub fn site(self, function: &Function) -> SiteId {
        match self {
            Point::Instruction(value) => function[value].site,
            Point::Terminator(block) => function[block].site,
        }
    }
}

pub struct Listing {
    pub heading: String,
    pub rows: Vec<Row>,
}

pub enum Row {
    Label(String),
    /// With no point, it only serves the function as a whole, as a prologue does.
    Instruction(String, Option<Point>),
}

/// One listing for each of the module's functions, with each source line above what was made from it.
pub fn text(listings: &[Listing], module: &Module, sources: &Sources) -> String {
    let lines: Vec<Vec<&str>> = sources.files.iter().map(|file| file.text.lines().collect()).collect();
    let mut out = String::new();
    for (listing, function) in listings.iter().zip(module.functions.items()) {
        let _ = writeln!(out, "{}{}", if out.is_empty() { "" } else { "\n" }, listing.heading);
        let mut shown = None;
        for row in &listing.rows {
            let _ = match row {
                Row::Label(text) => writeln!(out, "{text}"),
                Row::Instruction(text, point) => {
                    if let Some(site) = point.map(|point| &module.sites[point.site(function)])
                        && let Some(line) = lines[site.file as usize].get((site.line as usize).wrapping_sub(1))
                        && shown.replace((site.file, site.line)) != Some((site.file, site.line))
                    {
                        let file = if site.file == 0 { "" } else { &sources.files[site.file as usize].name };
                        let colon = if file.is_empty() { "" } else { ":" };
                        let _ = writeln!(out, "    ; {file}{colon}{}: {:.QUOTE_LIMIT$}", site.line, line.trim());
                    }
                    writeln!(out, "    {text}")
                }
            };
        }
    }
    out
}
