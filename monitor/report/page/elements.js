// Building blocks. Text reaches the page only as text nodes, never as markup.
"use strict";

const known = JSON.parse(document.getElementById("known").textContent);

/** `element("p.muted", {title: "..."}, "text", child)`; the attributes may be left out. */
function element(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  for (const part of parts.flat(3)) {
    if (part instanceof Node || typeof part === "string") made.append(part);
    else if (part) Object.assign(made, part);
  }
  return made;
}

/** A title that ends in an asterisk marks a column of users' text, which may wrap anywhere. */
function table(titles, rows) {
  const cell = (content, column) => element(titles[column].endsWith("*") ? "td.wraps" : "td", content);
  return element(
    "table",
    element("thead", element("tr", titles.map((title) => element("th", { scope: "col" }, title.replace("*", ""))))),
    element("tbody", rows.map((row) => element("tr", row.map(cell)))),
  );
}

const muted = (...parts) => element("p.muted", ...parts);
const problem = (text) => element("p.problem", text);
const pill = (stage) => element(`span.stage.${stage}`, stage);
const titled = (title, help, ...parts) => element("div", element("h3", title), help && muted(help), ...parts);
const card = (title, ...parts) => element("section.card", element("h2", title), ...parts);
const named = (name) => name ?? "(name expired)";
const kindName = (kind) => (kind === "shift" ? "regrouping" : kind.replace("_", " "));
const trendMark = (trend) => element(`span.trend.${trend}`, `${{ growing: "↗", steady: "→", declining: "↘" }[trend]} ${trend}`);
const count = (value) => (value === null ? "–" : value.toLocaleString("en"));
const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
const percent = (value) => (value === null ? "–" : `${Math.round(value * 100)}%`);

/** A figure with its title above it, and what it means below. */
const fact = (title, value, help) => element("div.fact", element("span.muted", title), element("b", value), help && element("span.muted", help));

const openFolds = new Set(); // so that they stay open when the page is drawn anew

/** A part that folds away. `make` is called when it is first opened. */
function fold(title, make) {
  const body = element("div");
  const folded = element("details", element("summary", title), body);
  folded.ontoggle = () => {
    openFolds[folded.open ? "add" : "delete"](title);
    if (folded.open && !body.hasChildNodes()) show(body, make());
  };
  folded.open = openFolds.has(title);
  return folded;
}

/** Replace the children of `parent`, freeing the charts that go and drawing those that come. */
function show(parent, ...children) {
  parent.querySelectorAll(".js-plotly-plot").forEach((old) => Plotly.purge(old));
  parent.replaceChildren(...children.flat(3).filter(Boolean));
  parent.querySelectorAll(".drawn").forEach((holder) => holder.draw());
}

function waitingTime(seconds) {
  const [unit, size] = [["day", 86400], ["hour", 3600]].find(([, size]) => seconds >= 2 * size) ?? ["minute", 60];
  return plural(Math.round(seconds / size), unit);
}

function when(time, network) {
  if (network.step_seconds === null || network.step_seconds >= 86400) return time.slice(0, 10);
  return `${time.slice(0, network.step_seconds >= 60 ? 16 : 19).replace("T", " ")} UTC`;
}

function duration(seconds) {
  const units = [["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];
  const [unit, size] = units.find(([, size]) => seconds % size === 0);
  return plural(seconds / size, unit);
}

async function fetchJson(path) {
  // Built on the origin, since fetch refuses an address that holds the credentials a browser was given.
  const answer = await fetch(new URL(path, location.origin + location.pathname));
  const body = await answer.json();
  if (!answer.ok) throw new Error(body.error);
  return body;
}

const networkPath = (name) => `api/v1/networks/${encodeURIComponent(name)}`;
