// Charts, drawn by Plotly. It reads its labels as markup, so no name is ever handed to it.
"use strict";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const plotTime = (time) => time.slice(0, -1);

/** An element that draws itself once it is on the page. */
function chart(selector, label, traces, layout, onClick) {
  const holder = element(`div.${selector}`, { role: "img", ariaLabel: label });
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
    }, { displayModeBar: false, responsive: true });
    if (onClick) holder.on("plotly_click", (event) => onClick(event.points[0]));
  };
  return holder;
}

/** Replace the children of `parent`, freeing the charts that go and drawing those that come. */
function show(parent, ...children) {
  parent.querySelectorAll(".js-plotly-plot").forEach((old) => Plotly.purge(old));
  parent.replaceChildren(...children.flat().filter(Boolean));
  parent.querySelectorAll("[role=img]").forEach((holder) => holder.draw?.());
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

function stageBand(network, onPick) {
  const { snapshots } = network;
  const stretches = [];
  for (const { stage, end } of snapshots) {
    if (stretches.length) stretches.at(-1).to = end;
    if (stretches.at(-1)?.stage !== stage) stretches.push({ stage, from: end, to: end });
  }
  const last = new Date(Date.parse(snapshots.at(-1).end) + network.step_seconds * 1000).toISOString();
  stretches.at(-1).to = last;
  const shapes = stretches.flatMap(({ stage, from, to }) => {
    const area = { type: "rect", yref: "paper", x0: plotTime(from), x1: plotTime(to), layer: "below" };
    const fill = { fillcolor: colour(stage), line: { width: 0 } };
    return [{ ...area, ...fill, y0: 0, y1: 1, opacity: 0.12 }, { ...area, ...fill, y0: 0.93, y1: 1 }];
  });
  const span = Date.parse(last) - Date.parse(snapshots[0].end);
  const hasRoom = ({ from, to }) => ((Date.parse(to) - Date.parse(from)) / span) * Math.min(innerWidth, 1160) > 75;
  const annotations = stretches.filter(hasRoom).map(({ stage, from }) => ({
    x: plotTime(from), y: 0.86, yref: "paper", xanchor: "left", xshift: 8, showarrow: false,
    text: stage, font: { color: colour(stage), size: 12, weight: 600 }, yanchor: "middle",
  }));
  const marks = (events, symbol, text) => ({
    x: events.map((event) => plotTime(event.at)),
    y: events.map(() => 1.12),
    text: events.map(text),
    mode: "markers",
    marker: { symbol, size: 10, color: colour("text") },
    hovertemplate: "%{text}<extra></extra>",
  });
  const score = {
    ...line(network, "score", (snapshot) => snapshot.score, { color: colour("text") }),
    text: snapshots.map((snapshot) => snapshot.stage),
    hovertemplate: "%{text}, score %{y:.2f}<extra></extra>",
  };
  const traces = [
    score,
    marks(network.transitions, "triangle-up", (event) => `${event.from} → ${event.to}`),
    marks(network.shifts, "diamond-open", () => "structural shift"),
    marks(network.warnings, "circle", (warning) => warning.kind.replace("_", " ")),
  ];
  const layout = {
    shapes,
    annotations,
    hovermode: "x",
    xaxis: { type: "date", range: [plotTime(snapshots[0].end), plotTime(last)] },
    yaxis: { range: [0, 1.3], tickvals: [0, 0.5, 1] },
  };
  return chart("chart.band", "Stage and maturity score over time", traces, layout, (point) => {
    onPick(point.data.x[point.pointIndex] + "Z");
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
