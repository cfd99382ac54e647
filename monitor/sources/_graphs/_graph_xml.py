"""GraphML and GEXF."""

from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._xml import tags
from monitor.sources._graphs._drawing import Drawing
from monitor.sources._records import Content

_LABELS = ("name", "label", "nodelabel")


def read_graphml(file: Input, options: ReadOptions) -> Content:
    drawing = Drawing(file, options)
    keys: dict[str, str] = {}
    owners: list[dict[str, str]] = [{}]
    default = "true"
    for name, attributes, line, text in tags(file, options.encoding):
        if name == "key":
            keys[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", "")).lower()
        elif name in ("graph", "node", "edge"):
            owners.append({})
            if name == "graph":
                default = "false" if attributes.get("edgedefault") == "undirected" else "true"
        elif name == "/data" and text:
            owners[-1][keys.get(key := attributes.get("key", ""), key)] = text
        elif name == "/NodeLabel":  # yEd's
            owners[-1].setdefault("nodelabel", text)
        elif name == "hyperedge":
            drawing.skip(line, "hyperedge", "is a hyperedge")
        elif name in ("/graph", "/node", "/edge"):
            data = owners.pop()
            if name == "/node" and "id" in attributes:
                drawing.labels[attributes["id"]] = next(filter(None, map(data.get, _LABELS)), None)
            elif name == "/edge":
                drawing.directed &= attributes.get("directed", default) in ("true", "1")
                drawing.edge(
                    line, attributes.get("source"), attributes.get("target"), drawing.time_among(data)
                )
    return drawing.content()


def read_gexf(file: Input, options: ReadOptions) -> Content:
    """An edge counts once at the start of each of its spells."""
    drawing = Drawing(file, options)
    titles: dict[str, str] = {}
    data: dict[str, str] = {}
    spells: list[str] = []
    default, of_edges = "undirected", False
    for name, attributes, line, _ in tags(file, options.encoding):
        if name == "graph":
            default = attributes.get("defaultedgetype", default)
        elif name == "attributes":
            of_edges = attributes.get("class") == "edge"
        elif name == "attribute" and of_edges:
            titles[attributes.get("id", "")] = attributes.get("title", "")
        elif name == "node" and "id" in attributes:
            drawing.labels[attributes["id"]] = attributes.get("label")
        elif name == "edge":
            data, spells = {}, []
        elif name == "attvalue":
            key = attributes.get("for") or attributes.get("id", "")
            data[titles.get(key, key)] = attributes.get("value", "")
        elif name in ("spell", "slice"):
            spells += _starts(attributes)
        elif name == "timestamp":
            spells.append(attributes.get("value", ""))
        elif name == "/edge":
            drawing.directed &= attributes.get("type", default) == "directed"
            times: list[str | None] = [*(spells or _starts(attributes))]
            for time in times or [drawing.time_among(data)]:
                drawing.edge(line, attributes.get("source"), attributes.get("target"), time)
    return drawing.content()


def _starts(attributes: dict[str, str]) -> list[str]:
    if listed := attributes.get("timestamps"):  # <[2001, 2002]>
        return [time.strip() for time in listed.strip("<[]>").split(",")]
    return [attributes[key] for key in ("start", "startopen", "timestamp") if key in attributes][:1]
