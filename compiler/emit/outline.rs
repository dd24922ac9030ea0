//! A tree laid flat, each node before its children, and drawn with lines.

use crate::check::tree::{Comparison, Mode};
use crate::ir::listing::QUOTE_LIMIT;
use crate::runtime::abi::Type;
use crate::source::{Sources, Span};
use crate::syntax::token::type_name;
use std::fmt::Write;

/// Deeper nodes are indented no further, so that the text grows only as fast as the program.
const DEEPEST_INDENT: usize = 40;

pub struct Node {
    pub depth: usize,
    /// What it is.
    pub label: &'static str,
    /// A name, a sign or a value, or nothing.
    pub detail: String,
    pub ty: String,
    pub span: Span,
}

#[derive(Default)]
pub struct Outline {
    pub nodes: Vec<Node>,
    depth: usize,
    /// The place of the parent, which a node with no place of its own shares.
    pub span: Span,
}

/// What walks a tree and writes its outline.
pub trait Outliner: Sized {
    fn outline(&mut self) -> &mut Outline;

    fn node(&mut self, label: &'static str, detail: &str, ty: &str, children: impl FnOnce(&mut Self)) {
        let Outline { nodes, depth, span } = self.outline();
        nodes.push(Node { depth: *depth, label, detail: detail.to_owned(), ty: ty.to_owned(), span: *span });
        *depth += 1;
        children(self);
        self.outline().depth -= 1;
    }

    fn group(&mut self, label: &'static str, children: impl FnOnce(&mut Self)) {
        self.node(label, "", "", children);
    }

    /// Gives the nodes that `add` makes this place.
    fn at(&mut self, span: Span, add: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.outline().span, span);
        add(self);
        self.outline().span = outer;
    }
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
            row = format!("{row:48} ; {number}: {:.QUOTE_LIMIT$}", sources.file(node.span.file).text[line].trim());
        }
        let _ = writeln!(out, "{row}");
    }
    out
}

pub fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

pub fn parameter(mode: Mode) -> &'static str {
    match mode {
        Mode::In => "параметр арг",
        Mode::Out => "параметр рез",
        Mode::InOut => "параметр аргрез",
    }
}

pub fn variable_type(ty: Type, is_table: bool) -> String {
    format!("{}{}", type_name(ty), if is_table { " таб" } else { "" })
}
