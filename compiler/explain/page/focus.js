// What is pointed at, and which rows and parts of every column are its counterparts.
import { byLine, facts } from "./data.js";

/**
 * @typedef {import("./rows.js").Row} Row
 * @typedef {import("./rows.js").Part} Part
 * @typedef {import("./data.js").Place} Place
 *
 * @typedef {object} Focus
 * @property {string} column where it was pointed at
 * @property {Row} row
 * @property {Part} [part]
 * @property {Row[]} [block] the rows of a block in the graph
 */

/** The algorithm that holds each line. @type {((typeof facts.scopes)[number] | undefined)[]} */
const scopeOfLine = facts.source.map(() => undefined);
for (const scope of facts.scopes) {
  scope.names = scope.names.map((name) => name.replaceAll(" ", "_"));
  scopeOfLine.fill(scope, scope.first, scope.last + 1);
}
const nodesByLine = byLine(facts.tree, (node) => node.at[0]);

/** The variable that holds each value of the optimised IR. @type {Map<string, string>} */
export const holders = new Map();

/** @param {Place | undefined} inner @param {Place | undefined} outer */
function isWithin(inner, outer) {
  return (
    !!inner && !!outer && inner[0] === outer[0] && outer[1] <= inner[1] && inner[2] <= outer[2] && inner[1] < inner[2]
  );
}

/** The place of the node that a token belongs to: the one that shows it, or else the narrowest. @param {Place} at */
function nodeAround(at) {
  const text = facts.source[at[0]].text.slice(at[1], at[2]);
  const around = nodesByLine[at[0]].filter((node) => isWithin(at, node.at));
  around.sort((a, b) => a.at[2] - a.at[1] - (b.at[2] - b.at[1]));
  return (around.find((node) => node.detail === text) ?? around[0])?.at;
}

/** Tells how brightly to light a row, and whether to mark a part. @param {Focus} focus */
export function counterparts({ column, row: pointed, part: word, block }) {
  const [line] = pointed.lines;
  const at = word?.at ?? pointed.at;
  const node = column === "tree" ? at : at && nodeAround(at);
  const point = word?.value?.startsWith("%") ? word.value : pointed.point;
  const name = word?.name ?? holders.get(`${pointed.owner} ${word?.value}`);
  const scope = pointed.lines.map((line) => scopeOfLine[line]).find((scope) => scope?.names.includes(name ?? ""));

  /** Whether the name means the same in this row. A label has no line to tell by. @param {Row} row */
  const sees = ({ lines }) =>
    scope ? lines.some((line) => scopeOfLine[line] === scope) : !scopeOfLine[lines[0]]?.names.includes(name ?? "");

  /** @param {Row} row @param {string} where */
  const isExact = (row, where) => {
    if (where === "tokens") return isWithin(row.at, at);
    if (where === "tree") return !!node && row.at === node;
    if (point) return row.point === point && row.owner === pointed.owner;
    return !!name && !!row.point && holders.get(`${row.owner} ${row.point}`) === name && sees(row);
  };

  /** @param {Row} row @param {string} where */
  const isRelated = (row, where) => {
    if (where === "source") return (block ?? [pointed]).some(({ lines }) => lines.includes(row.lines[0]));
    // A row that shows a change is a copy, which shares its original's parts.
    return block ? block.some(({ parts }) => parts === row.parts) : row === pointed || row.lines.includes(line);
  };

  return {
    /** @param {Row} row @param {string} where */
    light: (row, where) => (isExact(row, where) ? "strong" : isRelated(row, where) ? "lit" : ""),
    /** How much the row deserves to be scrolled to; 0 for not at all. @param {Row} row @param {string} where */
    closeness(row, where) {
      const [related, exact] = [isRelated(row, where), isExact(row, where)];
      return (related ? 2 : 0) + (row.lines[0] === line && related ? 1 : 0) + (exact ? (point ? 4 : 1) : 0);
    },
    /** @param {Row} row @param {Part} part @param {string} where */
    marks(row, part, where) {
      if (word?.value && row.owner !== undefined) return part.value === word.value && row.owner === pointed.owner;
      if (name) return part.name === name && sees(row);
      return where === "source" && isWithin(part.at, at);
    },
  };
}

/** @typedef {ReturnType<typeof counterparts>} Counterparts */

/** @type {((focus: Focus | null, match: Counterparts | null, follow: boolean) => void)[]} */
const focusListeners = [];
/** @type {Focus | null} */
let pinned = null;

/** `follow` asks the listener to scroll to the counterparts. @param {(typeof focusListeners)[number]} listener */
export function onFocus(listener) {
  focusListeners.push(listener);
}

/** @param {Focus | null} focus @param {boolean} follow */
function announce(focus, follow) {
  const match = focus && counterparts(focus);
  for (const listener of focusListeners) listener(focus, match, follow);
}

/** While something is pinned, pointing elsewhere scrolls nothing. @param {Focus | null} focus */
export function hover(focus) {
  announce(focus ?? pinned, !pinned);
}

/** @param {Focus | null} focus */
export function pin(focus) {
  pinned = focus;
  announce(focus, true);
}

export function returnToPinned() {
  announce(pinned, true);
}

/** Pins it, or lets it go if it is pinned already. @param {Focus} focus */
export function togglePin(focus) {
  pin(pinned?.row === focus.row && pinned.part?.text === focus.part?.text ? null : focus);
}
