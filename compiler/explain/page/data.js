// The facts that the compiler put into the page, and helpers for making elements.

/**
 * Lines count from 0 through all the files. A place is a line and two columns.
 * @typedef {[number, number, number]} Place
 * @typedef {[text: string, owner: number, lines: number[], point: string]} ListingRow
 * @typedef {{size: [number, number], blocks: {centre: Spot, edges: [number, Spot[]][]}[]}} Layout
 * @typedef {[number, number]} Spot
 * @typedef {"kept" | "missed" | "moved" | "improved" | "removed" | "error" | "warning"} Fate
 * @typedef {{fate: Fate, text: string, advice: string, calls: number[]}} Outcome
 * @typedef {{line: number, topic: string, isCheck: boolean, isHot: boolean, outcomes: Outcome[]}} Note
 *
 * @typedef {object} Step
 * @property {string | null} pass
 * @property {string} title
 * @property {string} purpose
 * @property {[keep: number, drop: number, add: ListingRow[]][]} edits
 * @property {[owner: number, layout: number][]} graphs
 *
 * @typedef {object} Facts
 * @property {string} name
 * @property {{number: number, text: string}[]} source
 * @property {{at: Place, kind: string, text: string}[]} tokens
 * @property {{at: Place, branch: string, label: string, detail: string, ty: string}[]} tree
 * @property {{first: number, last: number, names: string[]}[]} scopes
 * @property {{at: Place, isError: boolean, message: string, help: string | null, report: string}[]} problems
 * @property {Record<string, Record<string, string>>} glossary
 * @property {{steps: Step[], layouts: (Layout | null)[], cranelift: ListingRow[], assembly: ListingRow[],
 *   notes: Note[]} | null} compiled
 */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Facts} */
export const facts = JSON.parse(byId("facts").textContent ?? "");

/**
 * A string among the children is always text, never markup.
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} lineOf
 * @returns {T[][]} the items of each line
 */
export function byLine(items, lineOf) {
  const groups = facts.source.map(() => /** @type {T[]} */ ([]));
  for (const item of items) groups[lineOf(item)].push(item);
  return groups;
}
