// Says in words what the row under the pointer means.
import { byId, facts } from "./data.js";
import { onFocus } from "./focus.js";

/** @param {string} column @param {string} text @param {string | undefined} meaning */
function showHint(column, text, meaning) {
  const section = byId(column);
  byId("hint-title").textContent = `Что это значит: ${section.querySelector("h2 span")?.textContent ?? "граф"}`;
  byId("hint-row").textContent = text.replace(/^[│├└\s]+/, "");
  byId("hint-meaning").textContent = meaning ?? "";
  byId("hint-about").textContent = section.dataset.about ?? "";
  byId("hint-about").classList.toggle("faint", !!meaning);
}

/** @param {string} column @param {string} term */
function meaningOf(column, term) {
  const entries = facts.glossary[column] ?? {};
  // `stride0` and `lane3` carry a number.
  return entries[term] ?? entries[term.replace(/\d+$/, "")];
}

export function startHints() {
  onFocus((focus) => {
    if (!focus || focus.column === "problems") return;
    const { column, row, part } = focus;
    const token = column === "source" && facts.tokens.find(({ at }) => at === part?.at);
    if (token) showHint(column, `${token.text} — ${token.kind}`, meaningOf("tokens", token.kind));
    else showHint(column, row.text, meaningOf(column, row.term ?? ""));
  });
  for (const section of document.querySelectorAll("[data-about]")) {
    for (const event of ["mouseenter", "focusin"]) {
      section.firstElementChild?.addEventListener(event, () => showHint(section.id, "", undefined));
    }
  }
}
