//! Listings as the page takes them: one run of rows, each tied to its function, its instruction and its lines.

use super::lines::Lines;
use crate::ir::listing::{Listing, Point, Row};
use crate::ir::{Function, Module, SiteId};
use rustc_hash::FxHashMap;
use serde::Serialize;

/// The text, the function's number, the lines and the point, in an array since a page holds so many.
///
/// The lines are the row's own and then those of the calls that it was inlined into. The point is `%7` for an
/// instruction, `b7` for a block's terminator, `:` for a label, `f` for a heading, or empty.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct PageRow(String, usize, Vec<usize>, String);

/// Numbers the functions, so that each keeps its number when the optimiser drops others.
pub struct Rows<'a> {
    lines: &'a Lines<'a>,
    numbers: FxHashMap<(SiteId, usize), usize>,
}

impl<'a> Rows<'a> {
    pub fn new(lines: &'a Lines<'a>) -> Self {
        Self { lines, numbers: FxHashMap::default() }
    }

    /// A main algorithm that is also called gives two functions with one site.
    pub fn function_numbers(&mut self, module: &Module) -> Vec<usize> {
        let mut seen: FxHashMap<SiteId, usize> = FxHashMap::default();
        let number = |function: &Function| {
            let namesakes = seen.entry(function.site).or_default();
            *namesakes += 1;
            let next = self.numbers.len();
            *self.numbers.entry((function.site, *namesakes)).or_insert(next)
        };
        module.functions.items().iter().map(number).collect()
    }

    /// `listings` has one for each of the module's functions.
    pub fn of(&mut self, listings: Vec<Listing>, module: &Module) -> Vec<PageRow> {
        let numbers = self.function_numbers(module);
        let lines = |site: SiteId| {
            let outward = |site: &SiteId| module.sites[*site].inlined_at.map(SiteId);
            let sites = std::iter::successors(Some(site), outward).map(|site| &module.sites[site]);
            sites.filter_map(|site| self.lines.line(site.file, site.line)).collect()
        };
        let mut rows = Vec::new();
        for ((listing, function), number) in listings.into_iter().zip(module.functions.items()).zip(numbers) {
            rows.push(PageRow(listing.heading, number, lines(function.site), "f".to_owned()));
            rows.extend(listing.rows.into_iter().map(|row| match row {
                Row::Label(text) => PageRow(text, number, Vec::new(), ":".to_owned()),
                Row::Instruction(text, None) => PageRow(text, number, Vec::new(), String::new()),
                Row::Instruction(text, Some(point)) => PageRow(text, number, lines(point.site(function)), name(point)),
            }));
        }
        rows
    }
}

fn name(point: Point) -> String {
    match point {
        Point::Instruction(value) => format!("%{}", value.0),
        Point::Terminator(block) => format!("b{}", block.0),
    }
}
