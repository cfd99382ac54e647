// Building blocks. Text reaches the page only as text nodes, never as markup.
"use strict";

const known = JSON.parse(document.getElementById("known").textContent);

/** `element("p.muted", {title: "..."}, "text", child)`; the attributes may be left out. */
function element(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  for (const part of parts.flat(2)) {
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
    element("tr", titles.map((title) => element("th", title.replace("*", "")))),
    rows.map((row) => element("tr", row.map(cell))),
  );
}

const muted = (...parts) => element("p.muted", ...parts);
const problem = (text) => element("p.problem", text);
const pill = (stage) => element(`span.stage.${stage}`, stage);
const titled = (title, help, ...parts) => element("div", element("h3", title), help && muted(help), ...parts);
const count = (value) => (value === null ? "–" : value.toLocaleString("en"));
const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
const percent = (value) => (value === null ? "–" : `${Math.round(value * 100)}%`);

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
