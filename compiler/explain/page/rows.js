// Turns every stage into rows of one form, and cuts a row into the parts that can be pointed at.
import { byLine, facts } from "./data.js";

/**
 * @typedef {object} Part
 * @property {string} text
 * @property {string} style
 * @property {string} [name] the variable or algorithm that it names
 * @property {string} [value] a value, label or register, which means one thing within its function
 * @property {import("./data.js").Place} [at]
 *
 * @typedef {object} Row
 * @property {string} text
 * @property {string} style
 * @property {number[]} lines its own, then those of the calls that it was inlined into
 * @property {() => Part[]} parts
 * @property {string} [term] its entry in the glossary
 * @property {import("./data.js").Place} [at]
 * @property {number} [owner] the function
 * @property {string} [point] the IR instruction that it is, or was made from
 */

/** @type {Record<string, string>} */
const TOKEN_STYLES = { "ключевое слово": "keyword", тип: "type", имя: "name", число: "number", строка: "string" };
/** The rest of a longer line stays plain text. */
const TOKENS_IN_LINE = 1000;
const NAMING_NODE = /^(алгоритм|описание|параметр|величина|элемент|для|вызов|встроенный|символ|вырезка|имя)/;
const LISTING_PIECE = /"(?:\\.|[^"\\])*"|[\p{L}\p{N}_@]*%\d+|-?\d[\w.]*|[\p{L}_@][\p{L}\p{N}_@.]*| +|[^]/gu;
const LOCAL_WORD = /^(?:(?:b|block|v|ss|L|xmm)\d+|r\d+[dwb]?|[re](?:[a-d]x|[sd]i|[sb]p))$/;
const MACHINE_TYPE = /^(?:int|wide|real|text|table|address|ints|reals|[if]\d+(?:x\d+)?)$/;
const MEMORY_FLAG = /^(?:notrap|aligned|readonly|can_move|little)$/;
const MNEMONIC = /^(?:[^ ]+(?:, v\d+|: \w+)? = )?(\w+)/;

const tokensByLine = byLine(facts.tokens, (token) => token.at[0]);
const problemsByLine = byLine(facts.problems, (problem) => problem.at[0]);

/** Listings write a name of several words with underscores. @param {string} text */
function nameKey(text) {
  return text.replace(/\s+/g, "_");
}

/** @param {(typeof facts.tokens)[number]} token @returns {Part} */
function tokenPart({ at, kind, text }) {
  const name = kind === "имя" || text === "знач" ? nameKey(text) : undefined;
  return { text, style: TOKEN_STYLES[kind] ?? "", at, name };
}

/** @param {number} line @returns {Part[]} */
export function sourceParts(line) {
  const text = facts.source[line].text;
  const parts = [];
  let done = 0;
  for (const token of tokensByLine[line].slice(0, TOKENS_IN_LINE)) {
    const [, start, end] = token.at;
    if (start < done || start === end) continue;
    const part = { ...tokenPart(token), text: text.slice(start, end) };
    if (problemsByLine[line].some(({ at }) => at[1] < end && start < at[2])) part.style += " faulty";
    parts.push({ text: text.slice(done, start), style: "" }, part);
    done = end;
  }
  const rest = text.slice(done);
  return [...parts, { text: rest, style: /^\s*\|/.test(rest) ? "faint" : "" }];
}

/** @returns {Row[]} */
export function sourceRows() {
  const endsBlank = facts.source.at(-1)?.text === "" && !problemsByLine.at(-1)?.length;
  return facts.source.slice(0, endsBlank ? -1 : undefined).map(({ number, text }, line) => {
    return { text, style: number ? "" : "heading", lines: [line], parts: () => sourceParts(line) };
  });
}

/** @returns {Row[]} */
export function tokenRows() {
  return facts.tokens.map((token) => {
    const { at, kind, text } = token;
    const parts = () => [
      { ...tokenPart(token), text: text || "↵" },
      { text: `  ${kind}`, style: "faint prose" },
    ];
    return { text: `${text} ${kind}`, style: "", lines: [at[0]], at, term: kind, parts };
  });
}

/** @returns {Row[]} */
export function treeRows() {
  return facts.tree.map(({ at, branch, label, detail, ty }) => {
    const name = NAMING_NODE.test(label) && detail ? nameKey(detail) : undefined;
    const parts = () => [
      { text: branch.replace(/(.) /g, "$1"), style: "faint" },
      { text: `${label} `, style: label === "ошибка" ? "prose error" : "prose" },
      { text: detail, style: name ? "name" : "number", name },
      { text: ty && `:${ty}`, style: "type" },
    ];
    const text = `${branch}${label} ${detail}${ty && ` : ${ty}`}`;
    return { text, style: branch ? "" : "heading", lines: [at[0]], at, term: label, parts };
  });
}

/** The IR value that each Cranelift value stands for, as the listing's comments tell. @type {Map<string, string>} */
const irValues = new Map();
for (const [text, owner] of facts.compiled?.cranelift ?? []) {
  const [code, comment = ""] = text.split(" ; ");
  const [made, meant] = [code.match(/\bv\d+(?= =|:)/g) ?? [], comment.match(/%\d+/g) ?? []];
  if (made.length === meant.length) made.forEach((value, index) => irValues.set(`${owner} ${value}`, meant[index]));
}

/** @param {string} text @param {number} owner @param {string | undefined} mnemonic @returns {Part[]} */
function listingParts(text, owner, mnemonic) {
  let isComment = false;
  return (text.match(LISTING_PIECE) ?? []).map((text, index) => {
    // A narrow column has no room for the listing's alignment.
    if (text.startsWith(" ")) return { text: " ".repeat(index === 1 ? Math.max(1, text.length - 4) : 1), style: "" };
    isComment ||= text === ";";
    const [, name, value] = /^([^"]*)(%\d+)$/.exec(text) ?? [];
    if (value) return { text, style: isComment ? "faint" : "name", name: name || undefined, value };
    if (isComment || MEMORY_FLAG.test(text)) return { text, style: "faint" };
    if (LOCAL_WORD.test(text)) return { text, style: "name", value: irValues.get(`${owner} ${text}`) ?? text };
    if (MACHINE_TYPE.test(text)) return { text, style: "type" };
    if (text.split(".")[0] === mnemonic || /^(?:function|then|else)$/.test(text)) return { text, style: "keyword" };
    if (/^-?\d/.test(text)) return { text, style: "number" };
    if (text.startsWith('"')) return { text, style: "string" };
    return { text, style: "", name: programNames.has(text) ? text : undefined };
  });
}

const programNames = new Set(facts.tokens.filter(({ kind }) => kind === "имя").map(({ text }) => nameKey(text)));

/** @param {import("./data.js").ListingRow} row @returns {Row} */
export function listingRow([text, owner, lines, point]) {
  const style = point === "f" ? "heading" : point === ":" ? "label" : "instruction";
  const mnemonic = style === "instruction" ? MNEMONIC.exec(text)?.[1] : undefined;
  const parts = () => listingParts(text, owner, mnemonic);
  return { text, style, lines, owner, point: mnemonic && point, term: mnemonic ?? style, parts };
}
