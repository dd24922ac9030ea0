// Draws an algorithm's control-flow graph as the compiler laid it out.
import { byId, facts, make } from "./data.js";
import { hover, onFocus, togglePin } from "./focus.js";

/**
 * @typedef {import("./rows.js").Row} GraphRow
 * @typedef {import("./data.js").Spot} GraphSpot
 */

const MARGIN = 24;
/** A graph shrinks to fit only while its text can be read. */
const SMALLEST_FIT = 0.85;
const LETTERS_IN_BLOCK = 27;
/** @type {Record<string, string | undefined>} */
const HEATS = { cold: "редкий", fallback: "запасной", remainder: "остаток" };

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** An arrow that rounds the corners of its course. @param {GraphSpot[]} course @param {string} style */
function arrow(course, style) {
  const [start, [beforeX, beforeY], [x, y]] = [course[0], course[course.length - 2], course[course.length - 1]];
  const bends = course.slice(1, -1).map(([bendX, bendY], index) => {
    /** @param {GraphSpot} neighbour */
    const halfway = ([otherX, otherY]) => [(bendX + otherX) / 2, (bendY + otherY) / 2];
    return `L${halfway(course[index])} Q${bendX},${bendY} ${halfway(course[index + 2])}`;
  });
  const angle = (Math.atan2(y - beforeY, x - beforeX) * 180) / Math.PI;
  const head = svg("polygon", { points: "0,0 -8,-4 -8,4", transform: `translate(${x},${y}) rotate(${angle})` });
  const word = { yes: "да", no: "нет" }[style] ?? "";
  const label = svg("text", { x: course[1][0], y: course[1][1] + 3 }, word);
  return svg(
    "g",
    { class: `edge ${style}` },
    svg("path", { d: `M${start} ${bends.join(" ")} L${x},${y}` }),
    head,
    label,
  );
}

/** @param {GraphRow} label */
const blockName = (label) => /^b\d+/.exec(label.text)?.[0];

/** A block's name and lines, then two of those lines, one of which ends the block. @param {GraphRow[]} rows */
function captions([label, ...instructions]) {
  const lines = instructions.flatMap((row) => row.lines.slice(0, 1));
  const numbers = [...new Set(lines.map((line) => facts.source[line].number))].sort((a, b) => a - b);
  const listed = numbers.length > 4 ? `${numbers[0]} … ${numbers.at(-1)}` : numbers.join(", ");
  const where = listed && `${numbers.length > 1 ? "строки" : "строка"} ${listed}`;
  const title = [blockName(label), HEATS[/ (\w+):$/.exec(label.text)?.[1] ?? ""], where];
  const last = lines.at(-1) ?? -1;
  const quoted = [lines.find((line) => line !== last) ?? -1, last]
    .sort((a, b) => a - b)
    .flatMap((line) => {
      const letters = [...(facts.source[line]?.text.trim() ?? "")];
      if (letters.length > LETTERS_IN_BLOCK) letters.splice(LETTERS_IN_BLOCK - 1, Infinity, "…");
      return letters.length ? [letters.join("")] : [];
    });
  return [title.filter(Boolean).join(" · "), ...quoted];
}

export class Graph {
  /** @type {GraphRow[]} */
  rows = [];
  /** @type {Map<number, number>} */
  layouts = new Map();
  /** @type {{element: Element, rows: GraphRow[]}[]} */
  blocks = [];
  zoom = 1;
  /** @type {GraphRow | undefined} */
  pointed;
  /** @type {import("./focus.js").Counterparts | null} */
  match = null;
  choice = /** @type {HTMLSelectElement} */ (byId("graph-function"));

  /** @param {import("./data.js").ListingRow[]} headings of every function, before any is dropped */
  constructor(headings) {
    for (const [text, owner] of headings) {
      const name = /^function (.*?)\(/.exec(text)?.[1];
      this.choice.add(new Option(owner ? name : "вступление (kum_entry)", String(owner), false, owner === 1));
    }
    this.choice.addEventListener("change", () => this.draw());
    for (const [id, factor] of Object.entries({ "zoom-in": 1.25, "zoom-out": 0.8 })) {
      byId(id).addEventListener("click", () => this.draw(Math.min(4, Math.max(0.2, this.zoom * factor))));
    }
    onFocus((focus, match, follow) => {
      [this.pointed, this.match] = [focus?.row, match];
      if (!byId("graph").offsetParent) return;
      const isElsewhere = follow && focus && focus.column !== "graph";
      if (isElsewhere) this.choose(focus.row.owner ?? this.ownerOf(focus.row.lines[0]));
      this.paint();
      if (isElsewhere) this.reveal();
    });
  }

  /** The function that has code of this line; the one on the screen, if it does. @param {number} line */
  ownerOf(line) {
    const owners = this.rows.filter((row) => row.lines[0] === line).map((row) => row.owner);
    return owners.includes(Number(this.choice.value)) ? undefined : owners[0];
  }

  /** @param {number | undefined} owner */
  choose(owner) {
    if (owner === undefined || String(owner) === this.choice.value) return;
    this.choice.value = String(owner);
    this.draw();
  }

  /** @param {import("./data.js").Step} step @param {GraphRow[]} rows @param {GraphRow | undefined} changed */
  show(step, rows, changed) {
    [this.rows, this.layouts] = [rows, new Map(step.graphs)];
    if (this.layouts.has(changed?.owner ?? -1)) this.choice.value = String(changed?.owner);
    this.draw();
  }

  reveal() {
    const blocks = [".strong", ".lit", ".added"].map((style) => byId("drawing").querySelector(style));
    blocks.find(Boolean)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  paint() {
    const { pointed, match } = this;
    for (const { element, rows } of this.blocks) {
      const holds = rows.some((row) => row.parts === pointed?.parts);
      element.classList.toggle("strong", holds);
      element.classList.toggle(
        "lit",
        rows.some((row) => match?.light(row, "graph")),
      );
    }
  }

  draw(zoom = this.zoom) {
    [this.zoom, this.blocks] = [zoom, []];
    const [drawing, owner] = [byId("drawing"), Number(this.choice.value)];
    if (!drawing.offsetParent) return;
    const layout = facts.compiled?.layouts[this.layouts.get(owner) ?? -1];
    if (!layout) {
      const reason = this.layouts.has(owner)
        ? "На этом шаге граф слишком велик для рисунка."
        : "На этом шаге у алгоритма уже нет своего кода: он встроен в места вызова или не понадобился.";
      drawing.replaceChildren(make("p", "", `${reason} Посмотрите более ранние шаги оптимизатора.`));
      return;
    }

    /** @type {GraphRow[][]} */
    const contents = [];
    for (const row of this.rows.filter((row) => row.owner === owner)) {
      if (row.style.startsWith("label")) contents.push([]);
      contents.at(-1)?.push(row);
    }
    const [width, height] = layout.size;
    this.blocks = layout.blocks.map(({ centre }, index) => this.drawBlock(contents[index], centre, layout.size));
    const arrows = layout.blocks.flatMap(({ centre: [x, y], edges }, block) =>
      edges.map(([target, course], side) => {
        const style = edges.length > 1 ? ["yes", "no"][side] : "";
        if (course.length) return arrow(course, style);
        const [right, bottom] = [x + width / 2, y + height / 2];
        if (target === block) {
          return arrow(
            [
              [right, y + 16],
              [right + 28, y + 16],
              [right + 28, y - 16],
              [right, y - 16],
            ],
            style,
          );
        }
        const answer = { yes: "да ", no: "нет " }[style] ?? "";
        const text = svg(
          "text",
          { x: side ? right - 36 : right - width + 36, y: bottom + 13 },
          `${answer}→ ${blockName(contents[target][0])}`,
        );
        return svg("g", { class: `edge ${style}` }, text);
      }),
    );
    const picture = svg("g", {}, ...arrows, ...this.blocks.map(({ element }) => element));
    const frame = svg("svg", {}, picture);
    drawing.replaceChildren(frame);
    this.paint();

    const box = /** @type {SVGGraphicsElement} */ (picture).getBBox();
    const [across, down] = [box.width + MARGIN, box.height + MARGIN];
    const scale =
      zoom * Math.max(SMALLEST_FIT, Math.min(1, (drawing.clientWidth - 16) / across, drawing.clientHeight / down));
    frame.setAttribute("viewBox", `${box.x - MARGIN / 2} ${box.y - MARGIN / 2} ${across} ${down}`);
    Object.assign(frame.style, { width: `${across * scale}px`, height: `${down * scale}px` });
    drawing.scrollLeft = (layout.blocks[0].centre[0] - box.x) * scale - drawing.clientWidth / 2;
    this.reveal();
  }

  /** @param {GraphRow[]} rows @param {GraphSpot} centre @param {[number, number]} size */
  drawBlock(rows, [x, y], [width, height]) {
    const texts = captions(rows).map((text, index) =>
      svg("text", { x: 8, y: 15 + 15 * index, class: index ? "" : "title" }, text),
    );
    const isRare = / (?:cold|fallback):$/.test(rows[0].text);
    const style = `block ${isRare ? "rare" : ""} ${rows.some((row) => row.style.endsWith("added")) ? "added" : ""}`;
    const transform = `translate(${x - width / 2},${y - height / 2})`;
    const element = svg("g", { class: style, transform }, svg("rect", { width, height, rx: 6 }), ...texts);
    const focus = { column: "graph", row: rows[0], block: rows };
    element.addEventListener("mouseenter", () => hover(focus));
    element.addEventListener("mouseleave", () => hover(null));
    element.addEventListener("click", () => togglePin(focus));
    return { element, rows };
  }
}
