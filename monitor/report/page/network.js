// The view of one network.
"use strict";

const NEXT = { infancy: "To become active", active: "To become mature", dormant: "To wake up" };
const CHARTS = [
  ["activity"], ["risk"], ["new_contributors"], ["newcomer_return"], ["first_response_seconds"], ["unanswered_share"],
  ["regulars", "lasting_core"], ["absence_factor"], ["lasting_ties"], ["practice_gain"],
  ["structure_gain"], ["compression_ratio", "null_compression_ratio"], ["retention"], ["reciprocity"],
  ["persistence"], ["continuity"], ["members"], ["interactions"], ["clustering"], ["modularity"],
  ["broadcast_share"], ["order_carryover"], ["redundancy_ratio"],
];

function networkView(network, picked, onPick) {
  const { snapshots } = network;
  if (!snapshots.length) return [verdictCard(network), inputCard(network)];
  const close = snapshotCard(network, picked, onPick);
  if (snapshots[0].end === null) return [verdictCard(network), close, inputCard(network)];
  const charts = CHARTS.map((names) => signalChart(network, ...names));
  return [
    verdictCard(network),
    historyCard(network, close.pick),
    close,
    element("section.card", element("h2", "Signals"), element("div.tiles", charts)),
    element("div.columns", inputCard(network), !known.document && finderCard(network)),
  ];
}

function healthProblems({ health }) {
  return [
    health?.source_error && problem(`The source cannot be read, so nothing new is known: ${health.source_error}`),
    health?.analysis_error && problem(`The analysis has stopped: ${health.analysis_error}`),
  ];
}

function verdictCard(network) {
  const latest = network.snapshots.at(-1);
  const since = network.transitions.at(-1);
  const facts = latest?.end && [
    `As of ${when(latest.end, network)}`,
    since?.to === network.stage && `${network.stage} since ${when(since.at, network)}`,
    network.trend,
    network.score !== null && `score ${network.score.toFixed(2)}`,
  ];
  const told = element(
    "div",
    element("h1", network.network, network.stage === "unknown" ? ": stage " : " is ", pill(network.stage)),
    facts && muted(facts.filter(Boolean).join(" · ")),
    element("p.lead", network.reason),
    network.risk !== null &&
      element("p", element("b", `${percent(network.risk)} risk that activity halves within a year. `), network.risk_drivers.join(" ")),
    network.standing_warnings.map((kind) => problem(network.warnings.findLast((each) => each.kind === kind)?.reason ?? kind)),
    network.notice && problem(network.notice),
    network.missing.length > 0 &&
      titled(NEXT[network.stage], null, element("ul", network.missing.map((line) => element("li", line)))),
  );
  return element("section.card", healthProblems(network), element("div.columns", told, latest && evidence(latest)));
}

function evidence(snapshot) {
  const title = (name) => element("span", { title: known.signals[name].help }, known.signals[name].title);
  if (snapshot.end === null) {
    const figure = ({ name, unit }) => [title(name), (unit === "ratio" ? percent : count)(snapshot[name])];
    return table(["Signal", "Value"], Object.values(known.signals).filter(({ name }) => snapshot[name] !== null).map(figure));
  }
  if (snapshot.stage === "dormant" || snapshot.stage === "unknown") return null;
  const met = { true: ["b.yes", "yes"], false: ["b.no", "no"], null: ["span.muted", "open"] };
  const row = (horizon) => (each) => {
    const figure = known.signals[each.name].unit === "ratio" ? percent : count;
    return [title(each.name), horizon, pill(each.stage), figure(each.value), figure(each.threshold), element(...met[each.met])];
  };
  const rows = [["year", snapshot.year_criteria], ["window", snapshot.criteria]]
    .filter(([, criteria]) => criteria.some((each) => each.met !== null))
    .flatMap(([horizon, criteria]) => criteria.map(row(horizon)));
  return element(
    "div",
    table(["Criterion", "Of the", "For", "Now", "Line", "Met"], rows),
    muted("Either the year's criteria or the window's give a stage. Once met, a criterion needs less."),
  );
}

function historyCard(network, pick) {
  const events = [...network.transitions, ...network.shifts, ...network.warnings].sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
  const item = (event) => element(
    "li",
    element("b", `${when(event.at, network)} `),
    event.kind ? `● ${event.kind.replace("_", " ")}` : event.from === event.to ? "◇ structural shift" : [pill(event.from), " → ", pill(event.to)],
    muted(event.reason),
  );
  return element(
    "section.card",
    element("h2", "Over time"),
    muted("The colour is the stage and the line the maturity score. ▲ marks a transition, ◇ a regrouping, ● a warning."),
    stageBand(network, pick),
    events.length ? element("ul.events", events.map(item)) : muted("There has been no transition."),
  );
}

function inputCard(network) {
  const { input } = network;
  const skipped = Object.entries(input.skipped).filter(([, rows]) => rows).map(([reason, rows]) => {
    const example = input.examples[reason] ? `, first ${input.examples[reason]}` : "";
    return `Skipped ${count(rows)} as ${reason.replaceAll("_", " ")}${example}`;
  });
  const lines = [
    `${plural(input.rows, "row")} gave ${plural(input.interactions, "interaction")} among ${plural(input.members, "member")}`,
    input.first && `From ${when(input.first, network)} to ${when(input.last, network)}`,
    network.window_seconds &&
      `Windows of ${duration(network.window_seconds)}${network.window_chosen ? ", chosen from the data," : ""}` +
      ` every ${duration(network.step_seconds)}`,
    ...skipped,
    ...input.notes,
  ];
  return element("section.card", element("h2", "The data"), element("ul", lines.filter(Boolean).map((text) => element("li", text))));
}

function finderCard(network) {
  const found = element("div");
  const box = element("input", { type: "search", placeholder: "The start of a name", ariaLabel: "Find a member" });
  box.oninput = async () => {
    const prefix = box.value;
    let shown;
    try {
      const { members } = await fetchJson(`${networkPath(network.network)}/members?prefix=${encodeURIComponent(prefix)}`);
      const rows = members.map((each) => [each.name, count(each.ties), count(each.interactions)]);
      shown = rows.length ? table(["Member*", "Ties", "Interactions"], rows) : muted("Nobody of that name was active lately.");
    } catch (error) {
      shown = problem(error.message);
    }
    if (box.value === prefix) found.replaceChildren(shown);
  };
  return element("section.card", element("h2", "Find an active member"), box, found);
}
