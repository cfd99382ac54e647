// Which view is shown, and keeping it current.
"use strict";

const REFRESH_MS = 2000;
const view = document.getElementById("view");
let shown = null; // what the view was drawn from, so that it is drawn again only on a change

function draw(title, parts) {
  document.title = title ? `${title} · nop-monitor` : "nop-monitor";
  document.getElementById("crumb").textContent = title;
  const [scrolled, focused] = [scrollY, document.activeElement.id];
  show(view, parts);
  document.getElementById(focused)?.focus({ preventScroll: true });
  scrollTo(0, scrolled);
}

const drawNetwork = (network) => draw(network.network, networkView(network));

async function refresh() {
  if (known.document) return drawNetwork(known.document);
  const { hash } = location;
  const { networks } = await fetchJson("api/v1/networks");
  const name = new URLSearchParams(hash.slice(1)).get("network") ?? (networks.length === 1 ? networks[0].network : null);
  const summary = networks.find((each) => each.network === name);
  const state = JSON.stringify([name, summary ?? networks], (key, value) => (key === "last_success" ? null : value));
  if (state === shown || (shown && view.querySelector("input:focus, select:focus, canvas:focus, input:active"))) return;
  // Until the history has been worked through, its last snapshot is not today's.
  const whole = summary && await fetchJson(networkPath(name));
  if (hash !== location.hash) return;
  shown = state;
  if (summary) drawNetwork(summary.snapshot ? whole : { ...whole, ...summary, snapshots: [] });
  else draw("", [name !== null && problem(`There is no network "${name}".`), overview(networks)]);
}

async function tryRefresh() {
  const trouble = document.getElementById("trouble");
  try {
    await refresh();
    trouble.replaceChildren();
  } catch (error) {
    trouble.replaceChildren(problem(`The service does not answer, so this may be out of date. (${error.message})`));
  }
}

function redraw() {
  shown = null;
  tryRefresh();
}

addEventListener("hashchange", () => {
  picked = null;
  scrollTo(0, 0);
  redraw();
});
addEventListener("resize", () => view.querySelectorAll(".grid").forEach((each) => each.draw()));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
(async function keepCurrent() {
  if (!document.hidden || shown === null) await tryRefresh();
  if (!known.document) setTimeout(keepCurrent, REFRESH_MS);
})();
