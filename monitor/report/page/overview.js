// All networks in one table, which sorts and filters. What needs attention comes first.
"use strict";

const STAGE_ORDER = ["unknown", "dormant", "infancy", "active", "mature"];
const TREND_ORDER = [null, "declining", "steady", "growing"];
const fault = ({ health }) => health.source_error ?? health.analysis_error;
const urgency = (network) => network.urgency + (fault(network) ? 10 : 0);

// `key` sorts a column, which starts `falling` or not. A `wide` one is left out on a phone.
const COLUMNS = [
  { title: "Network", key: (each) => each.network, cell: networkLink },
  { title: "Stage", key: (each) => STAGE_ORDER.indexOf(each.stage), cell: (each) => pill(each.stage) },
  { title: "Trend", key: (each) => TREND_ORDER.indexOf(each.trend), cell: (each) => (each.trend ? trendMark(each.trend) : "–"), wide: true },
  { title: "Risk", key: (each) => each.risk ?? -1, cell: (each) => percent(each.risk), falling: true },
  { title: "Two years", key: (each) => each.snapshot?.activity ?? -1, cell: sparkline, falling: true, wide: true },
  { title: "Last event", key: (each) => each.last_event?.at ?? "", cell: lastEvent, falling: true, wide: true },
  { title: "Source", key: (each) => fault(each) ?? "", cell: sourceHealth, falling: true, wide: true },
  { title: "Attention", key: urgency, cell: attention, falling: true },
];
const listing = { column: COLUMNS.at(-1), falling: true, text: "", only: "" };

function networkLink({ network }) {
  return element("a", { href: `#${new URLSearchParams({ network })}`, id: `open-${encodeURIComponent(network)}` }, network);
}

function sparkline({ recent_activity: values }) {
  if (values.length < 2) return "–";
  const [picture, stroke] = ["svg", "polyline"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  const highest = Math.max(...values, 1);
  stroke.setAttribute("points", values.map((value, place) => `${102 - 4 * (values.length - 1 - place)},${21 - (20 * value) / highest}`).join(" "));
  picture.append(stroke);
  return Object.assign(picture, { role: "img", ariaLabel: `From ${values[0]} to ${values.at(-1)} member-days in 28 days` });
}

function lastEvent({ last_event: event }) {
  if (!event) return "–";
  return [element("span.muted", `${event.at.slice(0, 10)} `), event.kind === "transition" ? `→ ${event.to}` : kindName(event.kind)];
}

function sourceHealth(network) {
  if (fault(network)) return element("b.no", { title: fault(network) }, network.health.source_error ? "no data" : "failing");
  return element("span.muted", { title: network.reason }, network.snapshot ? "ok" : "waiting");
}

function attention(network) {
  if (fault(network)) return element("b.no", { title: fault(network) }, "fault");
  const [worry] = network.worries;
  if (!worry || worry.kind === "dormant") return "";
  return element(worry.weight >= GRAVE ? "b.no" : "span", { title: worry.text }, kindName(worry.kind));
}

function isListed(network) {
  const { text, only } = listing;
  const kept = only === "attention" ? Boolean(attention(network)) : !only || [network.stage, network.trend].includes(only);
  return kept && network.network.toLowerCase().includes(text.trim().toLowerCase());
}

function overview(networks) {
  const [head, body, status] = [element("tr"), element("tbody"), element("p.muted", { role: "status" })];
  const cell = (tag, column, ...parts) => element(column.wide ? `${tag}.wide` : tag, ...parts);

  function fill() {
    const { column, falling } = listing;
    const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : a - b);
    const listed = networks.filter(isListed).sort((a, b) => compare(column.key(a), column.key(b)) * (falling ? -1 : 1));
    body.replaceChildren(...listed.map((network) => element("tr", COLUMNS.map((each) => cell("td", each, each.cell(network))))));
    COLUMNS.forEach((each, place) => (head.children[place].ariaSort = each === column ? (falling ? "descending" : "ascending") : null));
    status.textContent = listed.length
      ? `Showing ${count(listed.length)} of ${plural(networks.length, "network")}. In need of attention: ${count(networks.filter(attention).length)}.`
      : "No network matches.";
  }

  function choose(changes) {
    Object.assign(listing, changes);
    fill();
  }

  head.append(...COLUMNS.map((column, place) => {
    const onclick = () => choose({ column, falling: column === listing.column ? !listing.falling : Boolean(column.falling) });
    return cell("th", column, { scope: "col" }, element("button", { onclick, id: `sort-${place}` }, column.title));
  }));
  const box = element("input", { type: "search", placeholder: "Filter by name", ariaLabel: "Filter by name", value: listing.text });
  const choices = [["", "All"], ["attention", "Need attention"], ...[...STAGE_ORDER, ...TREND_ORDER.slice(1)].map((each) => [each, each])];
  const menu = element("select", { ariaLabel: "Show only" }, choices.map(([value, text]) => element("option", { value }, text)));
  menu.value = listing.only;
  box.oninput = () => choose({ text: box.value });
  menu.onchange = () => choose({ only: menu.value });
  fill();
  return element(
    "section.card",
    element("h1", "Communities"),
    element("div.filters", box, menu),
    status,
    element("table.overview", element("thead", head), body),
  );
}
