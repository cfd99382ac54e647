// One snapshot from close by: its matrix, its communities and its people.
"use strict";

let picked = null; // the end of the snapshot that the slider is on, unless that is the latest
const ORIGINS = { birth: "new", split: "split off", merge: "merged" };

/** A slider over the snapshots. In a page that is one file, only some of them have their pictures. */
function snapshotBrowser(network) {
  const places = known.closeups ? Object.keys(known.closeups).map(Number) : [...network.snapshots.keys()];
  const [heading, verdict, body] = [element("h3"), element("p"), element("div")];
  const slider = element("input", { type: "range", max: places.length - 1, ariaLabel: "Snapshot" });
  const wasPicked = places.findIndex((place) => network.snapshots[place].end === picked);
  slider.value = picked && wasPicked >= 0 ? wasPicked : places.length - 1;

  function describe() {
    const snapshot = network.snapshots[places[slider.value]];
    const title = snapshot.end ? [`The window up to ${when(snapshot.end, network)} `, pill(snapshot.stage)] : ["The graph"];
    heading.replaceChildren(...title);
    const size = `${plural(snapshot.members, "member")}, ${plural(snapshot.ties, "tie")}.`;
    verdict.textContent = snapshot === network.snapshots.at(-1) ? size : `${size} ${snapshot.reason}`;
    return snapshot;
  }

  async function load() {
    const [index, snapshot] = [slider.value, describe()];
    picked = snapshot === network.snapshots.at(-1) ? null : snapshot.end;
    let parts;
    try {
      const path = `${networkPath(network.network)}/snapshots/${snapshot.end}`;
      parts = closeupParts(await (known.closeups?.[places[index]] ?? fetchJson(path)), snapshot);
    } catch (error) {
      parts = problem(`This snapshot could not be loaded: ${error.message}`);
    }
    if (slider.value === index && body.isConnected) show(body, parts);
  }

  slider.oninput = describe;
  slider.onchange = load;
  load();
  return element("div", { id: "snapshot" }, heading, places.length > 1 && slider, verdict, body);
}

function closeupParts(closeup, snapshot) {
  if (!closeup.matrix) return muted("Nobody interacted in this window.");
  const { people, clustered } = closeup;
  const communities = clustered ? closeup.communities : [];
  const matrix = titled(
    "Who interacts with whom",
    "A row and a column for each member, similar ones side by side. Blocks on the diagonal are clusters.",
    element("img.matrix", { src: closeup.matrix, alt: "The reordered adjacency matrix" }),
  );
  const map = communities.length
    ? titled("Communities", "Circles grow with members, and lines with the ties between two communities.", communityMap(closeup))
    : titled("No communities", "The ties of this window form no clearer groups than chance would give, so none are drawn.");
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
      memberList("At the centre", "Active, and surrounded by well-connected members.", people.core),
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
    element("div.tiles", lists),
  ];
}

function memberList(title, help, members) {
  const item = ({ name, ties }) => element("li", name, element("span.muted", ` ${plural(ties, "tie")}`));
  return members.length > 0 && titled(title, help, element("ul", members.map(item)));
}
