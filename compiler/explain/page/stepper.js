// Steps through the optimiser's passes, showing what each one changed in the IR.
import { byId, make } from "./data.js";
import { holders } from "./focus.js";
import { listingRow } from "./rows.js";

/** @typedef {import("./rows.js").Row} StepRow */

const RESULT = {
  pass: null,
  title: "Итог",
  purpose:
    "Из этого кода делаются код Cranelift и ассемблер. Нажмите «С начала», а потом «Дальше», чтобы увидеть, как он " +
    "получился. Высокие деления на шкале — проходы, которые в этой программе что-то изменили.",
  edits: [],
};

/**
 * The rows after a step, and the same with its changes shown among them.
 * @param {StepRow[]} before
 * @param {import("./data.js").Step["edits"]} edits
 */
function applyEdits(before, edits) {
  const [after, compared] = /** @type {StepRow[][]} */ ([[], []]);
  let position = 0;
  /** @param {number} count */
  const take = (count) => before.slice(position, (position += count));
  for (const [keep, drop, add] of [...edits, /** @type {const} */ ([Infinity, 0, []])]) {
    for (const row of take(keep)) {
      after.push(row);
      compared.push(row);
    }
    for (const row of take(drop)) compared.push({ ...row, style: `${row.style} dropped` });
    for (const row of add.map(listingRow)) {
      after.push(row);
      compared.push({ ...row, style: `${row.style} added` });
    }
  }
  return { after, compared };
}

/** @param {StepRow | undefined} row */
const isChanged = (row) => !!row && / (?:added|dropped)$/.test(row.style);

export class Stepper {
  /** The rows after each step. @type {StepRow[][]} */
  results = [];
  position = 0;
  /** The row of the change that was last scrolled to. */
  change = -1;

  /**
   * @param {import("./data.js").Step[]} steps
   * @param {import("./pane.js").Pane} pane
   * @param {(step: import("./data.js").Step, rows: StepRow[], changed: StepRow | undefined) => void} onStep
   *   gets the rows with the added ones marked, and the change that is on the screen
   */
  constructor(steps, pane, onStep) {
    this.steps = [...steps, { ...steps[steps.length - 1], ...RESULT }];
    this.pane = pane;
    this.onStep = onStep;
    this.last = steps.length;
    for (const { edits } of this.steps) {
      const before = this.results.at(-1) ?? [];
      this.results.push(edits.length ? applyEdits(before, edits).after : before);
    }
    for (const { text, owner } of this.results[this.last]) {
      for (const [, name, value] of text.matchAll(/([\p{L}\p{N}_@]+)(%\d+):/gu)) holders.set(`${owner} ${value}`, name);
    }

    const ticks = byId("ticks");
    ticks.ariaValueMax = String(this.last);
    this.steps.forEach(({ title }, position) => {
      const tick = ticks.appendChild(make("span", this.isStop(position) ? "changes" : ""));
      Object.assign(tick, { title, onclick: () => this.go(position) });
    });
    ticks.addEventListener("keydown", (event) => {
      const target = { ArrowLeft: this.position - 1, ArrowRight: this.position + 1, Home: 0, End: this.last }[
        event.key
      ];
      if (target !== undefined && this.steps[target]) this.go(target);
    });
    byId("previous").addEventListener("click", () => this.move(-1));
    byId("next").addEventListener("click", () => this.move(1));
    byId("changes").addEventListener("click", () => this.showNextChange());
    this.go(this.last);
  }

  /** @param {number} position */
  isStop(position) {
    return position === this.last || this.steps[position].edits.length > 0;
  }

  /** Skips the passes that changed nothing, and goes round from the last step to the first. @param {1 | -1} by */
  move(by) {
    let position = this.position;
    if (position + by < 0) return;
    do position = (position + by) % this.steps.length;
    while (!this.isStop(position));
    this.go(position);
  }

  /** @param {number} position */
  go(position) {
    [this.position, this.change] = [position, -1];
    const step = this.steps[position];
    const { pass, title, purpose, edits } = step;
    this.pane.show(pass ? applyEdits(this.results[position - 1], edits).compared : this.results[position]);

    byId("step-number").textContent = pass ? `проход ${position} из ${this.last - 1}` : "";
    byId("step-title").textContent = byId("ticks").ariaValueText = title;
    byId("step-pass").textContent = pass;
    byId("step-purpose").textContent = purpose;
    byId("ir-step").textContent = pass ? `после прохода ${pass}` : position ? "после оптимизации" : "до оптимизации";
    byId("next").textContent = position === this.last ? "С начала ↺" : "Дальше ▶";
    byId("previous").toggleAttribute("disabled", position === 0);
    byId("ticks").ariaValueNow = String(position);
    [...byId("ticks").children].forEach((tick, index) => tick.classList.toggle("current", index === position));

    const added = edits.reduce((sum, [, , add]) => sum + add.length, 0);
    const dropped = edits.reduce((sum, [, drop]) => sum + drop, 0);
    const difference = [make("b", "removed", `+${added} `), make("b", "error", `−${dropped}`), " найти ↓"];
    const size = `команд: ${this.results[position].filter((row) => row.point).length}`;
    const hasChanges = !!pass && edits.length > 0;
    byId("changes").replaceChildren(...(hasChanges ? difference : [pass ? "ничего не изменил" : size]));
    byId("changes").toggleAttribute("disabled", !hasChanges);
    if (hasChanges) this.showNextChange();
    this.onStep(
      step,
      this.pane.rows.filter((row) => !row.style.endsWith("dropped")),
      this.pane.rows[this.change],
    );
  }

  /** Scrolls to the first change, of the chosen line if it has one; afterwards, to the first below the screen. */
  showNextChange() {
    const { rows, window, match } = this.pane;
    const from = this.change < 0 ? 0 : window.top + window.size;
    const isWanted = (/** @type {StepRow} */ row) => this.change >= 0 || match?.light(row, "ir");
    const next = rows.findIndex((row, index) => index >= from && isChanged(row) && isWanted(row));
    this.change = next < 0 ? rows.findIndex(isChanged) : next;
    if (this.change < window.top || this.change > window.top + window.size * 0.7) this.pane.scrollTo(this.change);
  }
}
