// The parts of a network's page that name its members.
"use strict";

let lastPeople = {}; // shown while newer ones are fetched, so that the page does not jump

/** An element that shows `make(people)` once they are there. */
function withPeople(network, make) {
  const holder = element("div.drawn.spaced");
  holder.draw = async () => {
    if (lastPeople.name === network.network) show(holder, make(lastPeople.people));
    try {
      network.fetchedPeople ??= known.people ?? fetchJson(`${networkPath(network.network)}/people`);
      lastPeople = { name: network.network, people: await network.fetchedPeople };
      show(holder, make(lastPeople.people));
    } catch (error) {
      show(holder, problem(`The people could not be loaded: ${error.message}`));
    }
  };
  return holder;
}

function peopleLists({ watchlist }) {
  if (!watchlist) return muted("This network is too large to list its people here. Use nop-monitor analyze.");
  const members = (title, help, list) => list.length > 0 && titled(title, help, table(
    ["Member*", "Days this year", "Last 12 weeks"],
    list.map((each) => [named(each.name), count(each.days), count(each.recent_days)]),
  ));
  const areas = watchlist.areas.map((each) =>
    [each.name, `${named(each.owner)} (${percent(each.share)})`, each.successors.join(", ") || "no one"]);
  const lists = [
    members("Regulars who are fading", "Of late they did under half of what they used to. Ask how they are.", watchlist.fading),
    members("Newcomers who stay", "They came in the last half year, and keep coming. Welcome them.", watchlist.rising),
    areas.length > 0 && titled(
      "Areas that rest on one person",
      "One person did three quarters of the year's work there.",
      table(["Area*", "Who*", "Could take over*"], areas),
    ),
  ].filter(Boolean);
  return lists.length ? element("div.columns", lists) : muted("No regular is fading, and no area rests on one person.");
}

function peoplePictures({ presence, specialities }) {
  return [presence?.days[0]?.length > 0 && presencePicture(presence), specialities && specialitiesPicture(specialities)];
}

function presencePicture({ start, column_days, members, days }) {
  const dates = days[0].map((_, column) => new Date(Date.parse(start) + column * column_days * 86400e3).toISOString().slice(0, 10));
  const digits = { 1: 10, 7: 7, 28: 4 }[column_days];
  const ticks = dates
    .map((date, column) => [column, date.slice(0, digits)])
    .filter(([column, text]) => column > 0 && !dates[column - 1].startsWith(text));
  const describe = (row, column) =>
    `${named(members[row])}: active on ${days[row][column]} of the ${plural(column_days, "day")} from ${dates[column]}`;
  return titled(
    "Who has been active when",
    "Those who did the most in their time, in the order in which they came.",
    grid("Each member's active days over time", days, { describe, labels: members.map(named), ticks }),
  );
}

function specialitiesPicture({ members, areas, days }) {
  const describe = (row, column) => `${named(members[row])} worked on ${areas[column]} on ${plural(days[row][column], "day")}`;
  return titled(
    "Who works on what",
    "The last year, with a row for each of the busiest members and a column for each of the busiest areas. " +
      "Similar ones lie side by side, so blocks are specialities.",
    grid("The days that each member worked on each area", days, { describe, square: true }),
  );
}

function memberFinder(network) {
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
  return [box, found];
}
