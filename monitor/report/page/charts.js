// Charts, drawn by Plotly. It reads its labels as markup, so no name is ever handed to it.
"use strict";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const plotTime = (time) => time.slice(0, -1);

/** An element that draws itself once it is on the page. */
function chart(selector, label, traces, layout) {
  const holder = element(`div.drawn.${selector}`, { role: "img", ariaLabel: label });
  const axis = { gridcolor: colour("line"), zerolinecolor: colour("line"), fixedrange: true, automargin: true };
  holder.draw = async () => {
    await Plotly.newPlot(holder, traces, {
      margin: { l: 8, r: 8, t: 8, b: 8 },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      font: { color: colour("muted"), size: 11, family: getComputedStyle(document.body).fontFamily },
      hoverlabel: { bgcolor: colour("card"), bordercolor: colour("line"), font: { color: colour("text") } },
      showlegend: false,
      ...layout,
      xaxis: { ...axis, showgrid: false, ...layout.xaxis },
      yaxis: { ...axis, ...layout.yaxis },
      ...(layout.yaxis2 && { yaxis2: { ...axis, ...layout.yaxis2 } }),
    }, { displayModeBar: false, responsive: true });
  };
  return holder;
}

function line(network, name, value, style = {}) {
  return {
    name,
    x: network.snapshots.map((snapshot) => plotTime(snapshot.end)),
    y: network.snapshots.map(value),
    mode: network.snapshots.length < 12 ? "lines+markers" : "lines",
    line: { color: colour("accent"), width: 1.8, ...style },
  };
}

/** The spells of one stage, each `from` its first snapshot `to` that of the next. */
function spellsOf({ snapshots, step_seconds }) {
  const spells = [];
  for (const { stage, end } of snapshots) {
    if (spells.length) spells.at(-1).to = end;
    if (spells.at(-1)?.stage !== stage) spells.push({ stage, from: end });
  }
  spells.at(-1).to = new Date(Date.parse(snapshots.at(-1).end) + step_seconds * 1000).toISOString();
  return spells;
}

/** Stages along the top, events under them, then the amount of work, and the people who did it. */
function lifeStory(network) {
  const spells = spellsOf(network);
  const [first, last] = [spells[0].from, spells.at(-1).to];
  const span = Date.parse(last) - Date.parse(first);
  const byYear = span > 2 * 364 * 86400e3;
  const shapes = spells.flatMap(({ stage, from, to }) => {
    const area = { type: "rect", yref: "paper", x0: plotTime(from), x1: plotTime(to), layer: "below" };
    const fill = { fillcolor: colour(stage), line: { width: 0 } };
    return [{ ...area, ...fill, y0: 0, y1: 0.93, opacity: 0.07 }, { ...area, ...fill, y0: 0.93, y1: 1 }];
  });
  const hasRoom = ({ from, to }) => ((Date.parse(to) - Date.parse(from)) / span) * Math.min(innerWidth - 110, 1050) > 66;
  const label = { yref: "paper", xanchor: "left", xshift: 4, showarrow: false };
  const annotations = spells.filter(hasRoom).map(({ stage, from }) => ({
    ...label, x: plotTime(from), y: 0.965, yanchor: "middle", text: stage, font: { color: colour("card"), size: 12, weight: 600 },
  }));
  const [work, people] = byYear ? ["activity", "regulars"] : ["interactions", "members"];
  const titles = byYear ? ["Member-days in the year up to then", "Regulars"] : ["Interactions in a window", "Members"];
  annotations.push(...titles.map((text, place) => ({ ...label, xref: "paper", x: 0, y: [0.82, 0.3][place], yanchor: "top", text })));

  const marks = (events, symbol, tone, text, more = {}) => ({
    x: events.map((event) => plotTime(event.at)), y: events.map(() => 0), yaxis: "y3", mode: "markers",
    marker: { symbol, size: 11, color: colour(tone) }, hovertext: events.map(text), hoverinfo: "x+text", ...more,
  });
  const notes = network.notes ?? [];
  const recovered = (warning) => warning.kind === "recovery";
  const traces = [
    { ...line(network, known.signals[work].title, (each) => each[work]), fill: "tozeroy", fillcolor: `${colour("accent")}22` },
    { ...line(network, known.signals[people].title, (each) => each[people], { color: colour("text"), width: 1.5 }), yaxis: "y2" },
    marks(network.shifts, "diamond-open", "muted", () => "regrouping"),
    marks(network.warnings.filter(recovered), "triangle-up", "mature", () => "recovery"),
    marks(network.warnings.filter((each) => !recovered(each)), "triangle-down", "bad", (each) => kindName(each.kind)),
    marks(notes, "circle", "text", (_, place) => `note ${place + 1}`, {
      mode: "markers+text", text: notes.map((_, place) => String(place + 1)), textfont: { color: colour("card"), size: 10 },
      marker: { size: 16, color: colour("text") },
    }),
  ];
  const headroom = (name) => ({ range: [0, 1.25 * Math.max(...network.snapshots.map((each) => each[name]), 1)] });
  return chart("chart.story", "The stages, activity, people and warnings over time", traces, {
    shapes,
    annotations,
    xaxis: { type: "date", anchor: "y2", range: [plotTime(first), plotTime(last)] },
    yaxis: { domain: [0.35, 0.82], nticks: 5, ...headroom(work) },
    yaxis2: { domain: [0, 0.3], nticks: 4, ...headroom(people) },
    yaxis3: { domain: [0.83, 0.92], visible: false, fixedrange: true },
  });
}

/** `names` are signals of one unit. A criterion's threshold is drawn with it. */
function signalChart(network, ...names) {
  const signal = known.signals[names[0]];
  if (network.snapshots.every((snapshot) => snapshot[signal.name] === null)) return null;
  const second = { color: colour("muted"), width: 1.2 };
  const traces = names.map((name, place) =>
    line(network, known.signals[name].title, (snapshot) => snapshot[name], place ? second : {}));
  const criterion = (snapshot) => snapshot.criteria.find((each) => each.name === signal.name);
  if (criterion(network.snapshots[0])) {
    const threshold = (snapshot) => (criterion(snapshot).value === null ? null : criterion(snapshot).threshold);
    traces.push(line(network, "Threshold", threshold, { ...second, dash: "dot" }));
  }
  const layout = {
    hovermode: "x unified",
    showlegend: names.length > 1,
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    xaxis: { type: "date", nticks: 5 },
    yaxis: { rangemode: "tozero", ...(signal.unit === "ratio" && { tickformat: ".0%" }) },
  };
  return titled(signal.title, signal.help, chart("chart", `${signal.title} over time`, traces, layout));
}

/** Communities on a ring, each beside the one it has most ties with. */
function communityMap({ communities, links }) {
  const between = new Map(links.flatMap(([a, b, ties]) => [[`${a} ${b}`, ties], [`${b} ${a}`, ties]]));
  const ring = communities.slice(0, 1);
  for (const rest = communities.slice(1); rest.length;) {
    const pull = (other) => between.get(`${ring.at(-1).id} ${other.id}`) ?? 0;
    ring.push(rest.sort((a, b) => pull(b) - pull(a)).shift());
  }
  const radius = ring.length > 1 ? 1 : 0;
  const place = new Map(ring.map(({ id }, index) => {
    const angle = (2 * Math.PI * index) / ring.length;
    return [id, [radius * Math.sin(angle), radius * Math.cos(angle)]];
  }));
  const strongest = Math.max(...communities.map((each) => each.ties / 2), ...between.values());
  const largest = Math.max(...communities.map((each) => each.members));
  const shapes = links.map(([a, b, ties]) => {
    const [[x0, y0], [x1, y1]] = [place.get(a), place.get(b)];
    const width = 0.4 + (7 * ties) / strongest;
    return { type: "line", x0, y0, x1, y1, layer: "below", opacity: 0.4, line: { color: colour("muted"), width } };
  });
  const circles = {
    x: ring.map(({ id }) => place.get(id)[0]),
    y: ring.map(({ id }) => place.get(id)[1]),
    text: ring.map(({ id }) => String(id)),
    hovertext: ring.map((each) => `${plural(each.members, "member")}, ${plural(each.ties, "tie")} within`),
    hoverinfo: "text",
    mode: "markers+text",
    textfont: { color: "#fff", size: 12, weight: 700 },
    marker: {
      size: ring.map((each) => 20 + 28 * Math.sqrt(each.members / largest)),
      color: ring.map((each) => each.colour),
      opacity: 1,
      line: { width: 2, color: colour("card") },
    },
  };
  const axis = { visible: false, range: [-1.25, 1.25] };
  return chart("square", "Map of the communities", [circles], { shapes, xaxis: axis, yaxis: { ...axis, scaleanchor: "x" } });
}
