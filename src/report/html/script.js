"use strict";
// Text from the analysed code enters the page only as text nodes.

const PAGE_SIZE = 100;
const OPEN_AT_FIRST = 3;
const LABEL_CHARACTER_WIDTH = 8.5;
/** A wider diagram could not be read beside the trace. */
const WIDEST_BESIDE = 640;
const LARGE_SCALE = 0.85;
const FACETS = { archive: "All jars", rule: "All rules", package: "All packages" };

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const number = (value) => value.toLocaleString("en-US");
let matching = [];

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child !== null));
  return node;
}

/** Shows what is between backticks as code. */
function prose(tag, className, text) {
  const parts = text.split(/`([^`]+)`/);
  return element(tag, className, ...parts.map((part, i) => (i % 2 ? element("code", "", part) : part)));
}

function excerpt(source, mark) {
  if (!source) return null;
  const indents = source.lines.map((line) => line.search(/\S/)).filter((indent) => indent >= 0);
  const shared = Math.min(...indents);
  return element("pre", "", ...source.lines.map((line, i) => {
    const row = element("div", source.first + i === source.marked ? mark : "", line.slice(shared));
    row.dataset.line = source.first + i;
    return row;
  }));
}

function traceStep(step, index, steps) {
  const mark = index === steps.length - 1 ? "fault" : "here";
  return element("li", "",
    prose("span", "", step.message), element("span", "place", step.place), excerpt(step.source, mark));
}

/** Writes the refused call to the left of its state, and widens the picture to hold it. */
function markRefusal(svg, state, method) {
  const name = state.querySelector("text");
  const label = name.cloneNode();
  const right = state.querySelector("rect").x.baseVal.value - 6;
  label.textContent = `${method}() \u2715`;
  label.setAttribute("class", "refusal");
  label.setAttribute("x", right);
  state.append(label);
  const box = svg.viewBox.baseVal;
  const extra = Math.max(0, box.x - right + LABEL_CHARACTER_WIDTH * (label.textContent.length + 1));
  svg.setAttribute("viewBox", [box.x - extra, box.y, box.width + extra, box.height].join(" "));
  svg.setAttribute("width", box.width);
}

function diagram({ path, calls }) {
  if (!path?.states.length || !Object.hasOwn(report.diagrams, path.protocol)) return null;
  const svg = new DOMParser().parseFromString(report.diagrams[path.protocol], "image/svg+xml").documentElement;
  const last = path.states.at(-1);
  for (const edge of svg.querySelectorAll(".edge")) {
    const { from, to } = edge.dataset;
    const called = [...edge.querySelectorAll("text")].filter((text) => calls.includes(text.dataset.method));
    if (!path.states.some((state, i) => state === from && path.states[i + 1] === to)) continue;
    for (const part of [edge, ...called]) part.classList.add("taken");
  }
  for (const state of svg.querySelectorAll(".state")) {
    const name = state.dataset.state;
    state.classList.toggle("taken", path.states.includes(name));
    state.classList.toggle("fault", name === last);
    if (name === last && path.refused) markRefusal(svg, state, path.refused);
  }
  const ending = path.refused ? `, which refuses ${path.refused}()` : "";
  const caption = element("figcaption", "quiet", `Path taken: ${path.states.join(" \u2192 ")}${ending}`);
  const { width } = svg.viewBox.baseVal;
  if (width <= WIDEST_BESIDE) return element("figure", "", svg, caption);
  svg.style.width = `${width * LARGE_SCALE}px`;
  return element("figure", "large", element("div", "panel pane", svg), caption);
}

function scrollToFault(pane) {
  const state = pane?.querySelector(".state.fault rect");
  if (!state) return;
  const [inner, outer] = [state, pane].map((node) => node.getBoundingClientRect());
  pane.scrollBy(inner.x - outer.x - outer.width / 2, inner.y - outer.y - outer.height * 0.7);
}

function body(finding) {
  const story = element("div", "story",
    excerpt(finding.source, "fault"),
    element("ol", "trace", ...finding.trace.map(traceStep)),
    ...finding.notes.map((note) => prose("p", "hint", note)),
    prose("p", "quiet", report.advice[finding.rule]));
  return element("div", "body", story, diagram(finding));
}

/** The body is built on first opening, which keeps long reports quick. */
function card(finding, open) {
  const chip = element("span", `chip ${finding.level}`, finding.rule);
  chip.title = finding.level;
  const details = element("details", "finding panel", element("summary", "",
    chip, prose("span", "message", finding.message), element("span", "where", finding.place)));
  const fill = () => details.childElementCount === 1 && details.append(body(finding));
  details.addEventListener("toggle", () => {
    fill();
    scrollToFault(details.querySelector(".pane"));
  });
  details.open = open;
  if (open) fill();
  return details;
}

function showMore() {
  const list = byId("findings");
  const start = list.childElementCount;
  const page = matching.slice(start, start + PAGE_SIZE);
  list.append(...page.map((finding, i) => card(finding, start + i < OPEN_AT_FIRST)));
  const shown = list.childElementCount;
  const total = report.findings.length;
  byId("more").hidden = shown === matching.length;
  byId("showing").textContent = total === 0 ? "No findings." :
    `${number(matching.length)} of ${number(total)} ${total === 1 ? "finding" : "findings"}` +
    (shown < matching.length ? `; the first ${number(shown)} are shown` : "");
}

function applyFilters() {
  const chosen = Object.keys(FACETS).map((facet) => [facet, byId(facet).value]).filter(([, value]) => value);
  const text = byId("text").value.toLowerCase();
  matching = report.findings.filter((finding) =>
    chosen.every(([facet, value]) => finding[facet] === value) &&
    `${finding.message} ${finding.place}`.toLowerCase().includes(text));
  byId("findings").replaceChildren();
  showMore();
}

function fillFacet([facet, all]) {
  const counts = new Map();
  for (const finding of report.findings) counts.set(finding[facet], (counts.get(finding[facet]) ?? 0) + 1);
  const select = byId(facet);
  select.add(new Option(all, ""));
  for (const value of [...counts.keys()].sort()) {
    select.add(new Option(`${value} (${number(counts.get(value))})`, value));
  }
}

function showHeader() {
  document.title = `jarstate ${report.command}: ${report.title}`;
  byId("brand").textContent = `jarstate ${report.command}`;
  byId("title").textContent = report.title;
  for (const [label, count, tone] of report.counts) {
    byId("counts").append(element("div", count > 0 ? tone : "",
      element("dt", "", label), element("dd", "", number(count))));
  }
}

function archiveRow({ archive, classes, methods, protocols, nullness }) {
  const tallies = [protocols, nullness].flatMap((tally) => [tally.proved, tally.violated, tally.unproven]);
  const cells = [archive, ...[classes, methods, ...tallies].map(number)];
  return element("tr", "", ...cells.map((cell) => element("td", "", cell)));
}

function note({ text, items }) {
  const list = element("ul", "");
  for (const item of items) list.append(element("li", "", item));
  return element("div", "note panel", element("p", "", text), items.length ? list : null);
}

showHeader();
Object.entries(FACETS).forEach(fillFacet);
report.archives.forEach((archive) => byId("archives").append(archiveRow(archive)));
report.problems.forEach((problem) => byId("problems").append(note(problem)));
report.notes.forEach((remark) => byId("notes").append(note(remark)));
byId("filters").hidden = report.findings.length === 0;
byId("filters").addEventListener("input", applyFilters);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", showMore);
applyFilters();
