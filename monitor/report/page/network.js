// The view of one network: how it is doing, what changed, what needs attention, and then the evidence.
"use strict";

const LATEST_EVENTS = 4;
const GRAVE = 3; // the weight of a worry
const FORMS = { teams: "Form: teams", expertise: "Form: expertise", core: "Form: lasting core" };

function networkView(network) {
  const latest = network.snapshots.at(-1);
  if (!latest) return [verdictCard(network), card("The data", inputList(network))];
  if (latest.end === null) {
    return [
      verdictCard(network),
      card("Structure", snapshotBrowser(network)),
      element("div.columns", card("Signals", signalsTable(latest)), card("The data", inputList(network))),
    ];
  }
  return [verdictCard(network, latest), storyCard(network), attentionCard(network, latest), evidenceCard(network)];
}

function healthProblems({ health }) {
  return [
    health?.source_error && problem(`There is no new data: ${health.source_error}`),
    health?.analysis_error && problem(`The analysis has stopped: ${health.analysis_error}`),
  ];
}

function verdictCard(network, latest) {
  const entered = latest && network.transitions.at(-1);
  const dates = latest && [
    network.form && FORMS[network.form],
    entered?.to === network.stage && `${network.stage} since ${when(entered.at, network)}`,
    `as of ${when(latest.end, network)}`,
  ];
  return element(
    "section.card",
    healthProblems(network),
    element("h1", network.network, { unknown: ": stage ", infancy: " is in its " }[network.stage] ?? " is ", pill(network.stage)),
    dates && muted(dates.filter(Boolean).join(" · ")),
    element("p.lead", network.reason),
    latest && mainWorry(network),
    latest && network.stage !== "dormant" && element("div.facts", mainFacts(latest)),
    network.notice && muted(network.notice),
  );
}

function mainFacts(latest) {
  const hasYear = latest.regulars !== null;
  return [
    latest.trend && fact("Activity is", trendMark(latest.trend)),
    latest.risk !== null && fact("Risk", percent(latest.risk), "that activity halves within a year"),
    hasYear && fact("Regulars", count(latest.regulars), `among ${plural(latest.contributors, "contributor")} this year`),
    hasYear && latest.absence_factor && fact("Half of the work is by", plural(latest.absence_factor, "member")),
    !hasYear && fact("Members", count(latest.members), "in the last window"),
  ];
}

function worryBox({ weight, text, advice }, title) {
  return element(weight >= GRAVE ? "p.worry.grave" : "p.worry", title && element("b", title), text, element("span.muted", advice));
}

function mainWorry({ worries, stage }) {
  if (worries.length) return worryBox(worries[0], "Main worry: ");
  return stage !== "unknown" && element("p.worry.none", element("b", "No worry stands out."));
}

function storyCard(network) {
  const notes = (network.notes ?? []).map(({ at, text }, place) => ({ at, title: `note ${place + 1}`, reason: text }));
  const events = [
    ...network.transitions.map((each) => ({ ...each, title: [pill(each.from), " → ", pill(each.to)] })),
    ...network.shifts.map((each) => ({ ...each, title: "◇ regrouping" })),
    ...network.warnings.map((each) => ({
      ...each,
      title: each.kind === "recovery" ? element("b.yes", "▲ recovery") : element("b.no", `▼ ${kindName(each.kind)}`),
    })),
    ...notes,
  ].sort((a, b) => Date.parse(b.at) - Date.parse(a.at));
  const list = (some) => element("ul.events", some.map((event) =>
    element("li", element("b", when(event.at, network)), element("span", event.title), element("span", event.reason))));
  const earlier = events.slice(LATEST_EVENTS);
  return card(
    "What changed",
    lifeStory(network),
    events.length ? list(events.slice(0, LATEST_EVENTS)) : muted("There has been no change of stage, and no warning."),
    earlier.length > 0 && fold("Earlier events", () => list(earlier)),
  );
}

function attentionCard(network, latest) {
  if (network.stage === "dormant") return null;
  const welcome = [
    latest.new_contributors !== null && fact("Newcomers", count(latest.new_contributors), "in the last 28 days"),
    latest.newcomer_return !== null && fact("Came back", percent(latest.newcomer_return), "of this year's newcomers"),
    latest.first_response_seconds !== null && fact("First response", waitingTime(latest.first_response_seconds), "is the median wait"),
    latest.threads && fact("Unanswered", percent(latest.unanswered_share), `of ${plural(latest.threads, "new thread")}`),
  ].filter(Boolean);
  return card(
    "What needs attention, and who",
    network.worries.slice(1).filter(({ kind }) => kind !== "risk").map((worry) => worryBox(worry)),
    latest.risk !== null && element("p", element("b", `Why the risk is ${percent(latest.risk)}: `), latest.risk_drivers.join(" ")),
    welcome.length > 0 && element("div.facts", welcome),
    withPeople(network, peopleLists),
  );
}
