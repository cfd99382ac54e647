// What the verdict rests on. Compression against chance is in the open, and the rest folds away.
"use strict";

const NEXT = { infancy: "To become active", active: "To become mature", dormant: "To wake up" };
const DRAWN_TOGETHER = [["regulars", "lasting_core"], ["compression_ratio", "null_compression_ratio"]];

/** Every signal that has no chart elsewhere, the year's first. */
function otherCharts(network) {
  const names = Object.keys(known.signals).filter((name) => !/_gain/.test(name) && !DRAWN_TOGETHER.flat().includes(name));
  const firstOfYear = names.indexOf("activity");
  const alone = [...names.slice(firstOfYear), ...names.slice(0, firstOfYear)].map((name) => [name]);
  return element("div.tiles", [...DRAWN_TOGETHER, ...alone].map((some) => signalChart(network, ...some)));
}

function evidenceCard(network) {
  const latest = network.snapshots.at(-1);
  return card(
    "The evidence",
    element("div.spaced", withPeople(network, peoplePictures), compressionPart(network, latest), element("div",
      fold("Why this stage", () => criteriaParts(network, latest)),
      fold("Who interacts with whom, window by window", () => snapshotBrowser(network)),
      fold("All signals over time", () => otherCharts(network)),
      !known.document && fold("Find an active member", () => memberFinder(network)),
      fold("The data", () => inputList(network)),
    )),
  );
}

function compressionPart(network, latest) {
  const against = (name, what, beatsChance) => {
    if (latest[name] === null) return "";
    return ` ${what} compresses ${beatsChance ? `${percent(latest[name])} better than chance` : "no better than chance, within the error"}.`;
  };
  return element(
    "div",
    element("h3", "Compression against chance"),
    element(
      "p",
      "Where people form groups, the table of their ties takes less room than one in which the same ties are dealt out at random.",
      against("structure_gain", "Who interacted with whom in the last window", latest.structure_gain >= Math.max(0.02, 2 * latest.structure_gain_error)),
      against("practice_gain", "Who worked on what in the last year", latest.year_criteria.find((each) => each.name === "practice_gain")?.met),
    ),
    element("div.columns", signalChart(network, "structure_gain"), signalChart(network, "practice_gain")),
  );
}

const signalTitle = (name) => element("span", { title: known.signals[name].help }, known.signals[name].title);
const signalFigure = (name, value) => (known.signals[name].unit === "ratio" ? percent : count)(value);

function signalsTable(snapshot) {
  const names = Object.keys(known.signals).filter((name) => snapshot[name] !== null);
  return table(["Signal", "Value"], names.map((name) => [signalTitle(name), signalFigure(name, snapshot[name])]));
}

function criteriaParts(network, snapshot) {
  const met = { true: ["b.yes", "yes"], false: ["b.no", "no"], null: ["span.muted", "open"] };
  const row = (horizon) => (each) => [
    signalTitle(each.name), horizon, each.stage,
    signalFigure(each.name, each.value), signalFigure(each.name, each.threshold), element(...met[each.met]),
  ];
  const rows = [["year", snapshot.year_criteria], ["window", snapshot.criteria]]
    .filter(([, criteria]) => snapshot.stage !== "dormant" && criteria.some((each) => each.met !== null))
    .flatMap(([horizon, criteria]) => criteria.map(row(horizon)));
  return element(
    "div.spaced",
    network.missing.length > 0 && titled(NEXT[network.stage], null, element("ul", network.missing.map((text) => element("li", text)))),
    rows.length > 0 && table(["Criterion*", "Of the", "For", "Now", "Line", "Met"], rows),
    muted("Either the year's criteria or the window's give a stage. Once met, a criterion needs less."),
  );
}

function inputList(network) {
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
  return element("ul", lines.filter(Boolean).map((text) => element("li", text)));
}
