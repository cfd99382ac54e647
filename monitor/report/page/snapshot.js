// One snapshot from close by: its matrix, its communities and its people.
"use strict";

const ORIGINS = { birth: "new", split: "split off", merge: "merged" };

/** The card, with `pick(end)` to turn it to another snapshot. `onPick` hears null for the latest. */
function snapshotCard(network, picked, onPick) {
  const { snapshots } = network;
  const [heading, verdict, body] = [element("h2"), element("div"), element("div")];
  const slider = element("input", { type: "range", max: snapshots.length - 1, ariaLabel: "Snapshot" });
  const card = element("section.card", { id: "snapshot" }, heading, snapshots.length > 1 && slider, verdict, body);

  function describe() {
    const snapshot = snapshots[slider.value];
    const title = snapshot.end ? [`The window up to ${when(snapshot.end, network)} `, pill(snapshot.stage)] : ["The graph"];
    heading.replaceChildren(...title);
    const size = `${plural(snapshot.members, "member")}, ${plural(snapshot.ties, "tie")}.`;
    verdict.replaceChildren(element("p", snapshot === snapshots.at(-1) ? size : `${size} ${snapshot.reason}`));
    return snapshot;
  }

  async function load() {
    const [index, snapshot] = [slider.value, describe()];
    onPick(snapshot === snapshots.at(-1) ? null : snapshot.end);
    let parts;
    try {
      const path = `${networkPath(network.network)}/snapshots/${snapshot.end}`;
      parts = closeupParts(await (known.closeups?.[index] ?? fetchJson(path)), snapshot);
    } catch (error) {
      parts = problem(`This snapshot could not be loaded: ${error.message}`);
    }
    if (slider.value === index && body.isConnected) show(body, parts);
    body.style.minHeight = "";
  }

  slider.oninput = describe;
  slider.onchange = load;
  card.pick = (end) => {
    const index = snapshots.findIndex((snapshot) => snapshot.end === end);
    slider.value = index < 0 ? snapshots.length - 1 : index;
    load();
  };
  body.style.minHeight = `${document.querySelector("#snapshot > :last-child")?.offsetHeight ?? 0}px`;
  card.pick(picked);
  return card;
}

function closeupParts(closeup, snapshot) {
  if (!closeup.matrix) return [muted("Nobody interacted in this window."), element("div.tiles", watchlistParts(closeup))];
  const { communities, people } = closeup;
  const matrix = titled(
    "Who interacts with whom",
    "A row and a column for each member, similar ones side by side. Blocks on the diagonal are clusters.",
    element("img.matrix", { src: closeup.matrix, alt: "The reordered adjacency matrix" }),
  );
  const map = titled(
    "Communities",
    "Circles grow with members, and lines with the ties between two communities.",
    communities.length ? communityMap(closeup) : muted("No community has four members or more."),
  );
  const rows = communities.map((each) => [
    [element("span.swatch", { style: `background: ${each.colour}` }), `${each.id} ${ORIGINS[each.origin] ?? ""}`],
    count(each.members),
    percent(each.conductance),
    each.leaders.join(", "),
  ]);
  const teams = snapshot.teams.map((team) =>
    [team.name, count(team.seeds), count(team.members), count(team.ties), percent(team.conductance)]);
  const lists = [
    teams.length > 0 && titled("Watched teams", null, table(["Team*", "Seeds active", "Members", "Ties", "Ties out"], teams)),
    people && [
      memberList("The core", "Active, and surrounded by well-connected members.", people.core),
      people.stand_ins.length > 0 && titled(
        "Could stand in for each other",
        "Pairs who talk to much the same people.",
        element("ul", people.stand_ins.map((pair) => element("li", pair.join(" and ")))),
      ),
    ],
  ];
  return [
    element("div.columns", matrix, map),
    element("div.columns", rows.length > 0 && table(["Community", "Members", "Ties out", "Most connected*"], rows)),
    element("div.tiles", watchlistParts(closeup), lists),
  ];
}

function watchlistParts({ watchlist }) {
  if (!watchlist) return [];
  const named = (name) => name ?? "(name expired)";
  const members = (title, help, list) => list.length > 0 && titled(title, help, table(
    ["Member*", "Days in the year", "In 12 weeks"],
    list.map((each) => [named(each.name), count(each.days), count(each.recent_days)]),
  ));
  const areas = watchlist.areas.map((each) =>
    [each.name, `${named(each.owner)} (${percent(each.share)})`, each.successors.join(", ") || "no one"]);
  return [
    members("Regulars who are fading", "Of late they did under half of what they used to.", watchlist.fading),
    members("Newcomers who stay", "They came in the last half year, and keep coming.", watchlist.rising),
    areas.length > 0 && titled("Areas that rest on one person", null, table(["Area*", "Who*", "Could take over*"], areas)),
  ];
}

function memberList(title, help, members) {
  const item = ({ name, ties }) => element("li", name, element("span.muted", ` ${plural(ties, "tie")}`));
  return members.length > 0 && titled(title, help, element("ul", members.map(item)));
}
