// Plays a recorded run. It knows nothing of executors: an element of the picture is present from its `data-since`
// frame up to its `data-until` frame, and one with `data-poses` moves.

/** @typedef {[kind: string, step: number, lineId: string, command: string, state: string]} Frame */
/** @typedef {[frame: number, x: number, y: number, angle: number]} Pose */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(selector, type) {
  const element = document.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

const stage = find("#stage", HTMLElement);
const picture = find("#stage > svg", SVGSVGElement);
const source = find("#source", HTMLElement);
const slider = find("#slider", HTMLInputElement);
const speed = find("#speed", HTMLSelectElement);
const playButton = find("#play", HTMLButtonElement);
const counter = find("#counter", HTMLElement);

/** @type {Frame[]} */
const frames = JSON.parse(find("#frames", HTMLScriptElement).text);
const lastFrame = frames.length - 1;
const marks = [...picture.querySelectorAll("[data-since]")].map((element) => ({
  element,
  since: Number(element.getAttribute("data-since")),
  until: Number(element.getAttribute("data-until") ?? Infinity),
}));
const actors = [...picture.querySelectorAll("g")]
  .filter((element) => element.dataset.poses)
  .map((element) => ({ element, poses: /** @type {Pose[]} */ (JSON.parse(element.dataset.poses ?? "")), angle: 0 }));

let current = lastFrame;
let animation = 0;
let zoom = 1;

/** @param {number} wanted */
function show(wanted) {
  const frame = Math.max(0, Math.min(lastFrame, wanted));
  const isNeighbour = Math.abs(frame - current) === 1;
  stage.style.setProperty("--glide", `${isNeighbour ? Math.min(0.12, 0.7 / Number(speed.value)) : 0}s`);
  current = frame;
  for (const { element, since, until } of marks) element.classList.toggle("absent", frame < since || frame >= until);
  for (const actor of actors) {
    const [, x, y, angle] = actor.poses.findLast(([since]) => since <= frame) ?? actor.poses[0];
    // The nearest equal angle, so that a turn from 350° to 10° does not spin the long way round.
    actor.angle = angle + 360 * Math.round((actor.angle - angle) / 360);
    actor.element.style.transform = `translate(${x}px, ${y}px) rotate(${actor.angle}deg)`;
  }
  const [kind, step, lineId, command, state] = frames[frame];
  document.body.className = kind;
  slider.value = String(frame);
  counter.textContent = `шаг ${step.toLocaleString("ru")} из ${frames[lastFrame][1].toLocaleString("ru")}`;
  find("#command", HTMLElement).textContent = command;
  find("#state", HTMLElement).textContent = state;
  light(lineId ? document.getElementById(lineId) : null);
}

/** @param {HTMLElement | null} line */
function light(line) {
  source.querySelector(".lit")?.classList.remove("lit");
  if (!line) return;
  line.classList.add("lit");
  const top = line.offsetTop - source.scrollTop;
  if (top < 0 || top + line.offsetHeight > source.clientHeight) source.scrollTop += top - source.clientHeight / 2;
}

function play() {
  if (current === lastFrame) show(0);
  playButton.textContent = "Пауза";
  let previous = performance.now();
  let due = 0;
  /** @param {number} now */
  const tick = (now) => {
    // A tab in the background gets no ticks, and must not leap ahead on its return.
    due += (Math.max(0, Math.min(now - previous, 250)) / 1000) * Number(speed.value);
    previous = now;
    if (due >= 1) show(current + Math.floor(due));
    due %= 1;
    if (current === lastFrame) pause();
    else animation = requestAnimationFrame(tick);
  };
  animation = requestAnimationFrame(tick);
}

function pause() {
  cancelAnimationFrame(animation);
  animation = 0;
  playButton.textContent = "Пуск";
}

/** @param {number} frame */
function seek(frame) {
  pause();
  show(frame);
}

/**
 * Fits the picture to the stage, times the zoom, and keeps the middle of the view in place.
 * @param {number} factor
 */
function resize(factor) {
  const { width, height } = picture.viewBox.baseVal;
  const across = (stage.scrollLeft + stage.clientWidth / 2) / stage.scrollWidth;
  const down = (stage.scrollTop + stage.clientHeight / 2) / stage.scrollHeight;
  zoom = Math.max(1, Math.min(64, zoom * factor));
  const scale = zoom * Math.min((stage.offsetWidth - 2) / width, (stage.offsetHeight - 2) / height, 2);
  picture.style.width = `${width * scale}px`;
  picture.style.height = `${height * scale}px`;
  stage.scrollTo(across * stage.scrollWidth - stage.clientWidth / 2, down * stage.scrollHeight - stage.clientHeight / 2);
}

const KEYWORDS =
  "алг|нач|кон|исп|кон_исп|использовать|дано|надо|утв|арг|рез|аргрез|знач|цел|вещ|лог|сим|лит|таб|целтаб|вещтаб|" +
  "логтаб|симтаб|литтаб|и|или|не|да|нет|выход|стоп|ввод|вывод|нс|если|то|иначе|все|всё|выбор|при|нц|кц|кц_при|раз|" +
  "раза|пауза|дс|ВКЛЮЧИТЬ|пока|для|от|до|шаг";
const TOKEN = new RegExp(`("[^"]*"|'[^']*'|\\|.*|(?<![\\p{L}\\d_@])(?:${KEYWORDS})(?![\\p{L}\\d_]))`, "u");

/** @param {Element} line */
function highlight(line) {
  const pieces = (line.textContent ?? "").split(TOKEN).map((text, index) => {
    if (index % 2 === 0) return text;
    const className = text[0] === "|" ? "comment" : `"'`.includes(text[0]) ? "string" : "keyword";
    return Object.assign(document.createElement("span"), { className, textContent: text });
  });
  line.replaceChildren(...pieces);
}

/** @type {[button: string, keys: string[], action: () => void][]} */
const COMMANDS = [
  ["#first", ["Home"], () => seek(0)],
  ["#back", ["ArrowLeft"], () => seek(current - 1)],
  ["#play", [" "], () => (animation ? pause() : play())],
  ["#forward", ["ArrowRight"], () => seek(current + 1)],
  ["#last", ["End"], () => seek(lastFrame)],
  ["#zoom-in", ["+", "="], () => resize(1.5)],
  ["#zoom-out", ["-"], () => resize(1 / 1.5)],
];

for (const [button, , action] of COMMANDS) find(button, HTMLButtonElement).addEventListener("click", action);
slider.addEventListener("input", () => seek(Number(slider.value)));
addEventListener("resize", () => resize(1));
addEventListener("keydown", (event) => {
  const command = COMMANDS.find(([, keys]) => keys.includes(event.key));
  const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
  if (!command || pressesButton || event.target === speed || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  command[2]();
});

source.querySelectorAll(".line").forEach(highlight);
slider.max = String(lastFrame);
speed.selectedIndex = lastFrame > 2000 ? 3 : lastFrame > 200 ? 2 : 1;
show(lastFrame);
// The last step's number is the longest, so the slider keeps its length from here on.
counter.style.minWidth = `${counter.offsetWidth + 1}px`;
resize(1);
