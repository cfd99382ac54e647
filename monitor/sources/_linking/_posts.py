"""From posts to pairs and contributions: whom each post answers, and where it stands."""

import numpy as np
import polars as pl

from monitor.sources._linking._stated import are_stated, as_stated
from monitor.sources._members._identity import Identity
from monitor.sources._records import NAMES, OPENER, Records
from monitor.sources._tally import Tally, quoted

KEYS = ("id", "thread", "parent")

_OPTIONAL = dict.fromkeys((*KEYS, "addressee", "idle", "channel"), pl.String)
_LISTS = ("to", "by", "coauthors", "area")
_IDLE = {
    "opener": OPENER,
    "no_parent": "answers a post that is not in the data",
    "anonymous": "has no author, or answers a post that has none",
    "sweeping": "changes too many files to answer anyone",
    "merge": "merges no one else's commits",
    "shallow": "is where a shallow clone begins",
}


def link(posts: Records, identity: Identity) -> tuple[Records, pl.DataFrame]:
    """The pairs and the contributions in posts.

    A post may have an `id`, a `thread`, a `parent`, and the lists `to`, `by`, `coauthors` and `area`.

    A post answers its `addressee` or the author of its parent; without one, the opener of its thread; and
    where posts have no parents at all, the last person before it in its thread. It also addresses those in
    `to` and is answered by those in `by`. One that reaches no one is skipped, for the reason in `idle` if it
    gives one, but is a contribution all the same. The order of the rows does not matter.

    The posts of a known platform state their own rule; see `as_stated`.
    """
    frame = _completed(posts.frame, identity)
    if are_stated(posts):
        frame, notes = as_stated(frame)
        posts = posts.noting(*notes)
    else:
        nested = not {"parent", "addressee"}.isdisjoint(posts.frame.columns)
        frame = frame.sort("time", pl.col("id").str.len_bytes(), "id", "source", nulls_last=True)
        frame = _with_parents(frame) if nested else _with_previous(frame)
    frame = frame.with_columns(root=_roots(frame["above"]))
    contributions = _contributions(frame)
    anonymous = pl.col("source").is_null() | pl.col("answered")
    frame = frame.with_columns(
        target=pl.concat_list("target", "to").list.drop_nulls().list.unique(maintain_order=True),
        idle=pl.when(anonymous)
        .then(pl.lit("anonymous"))
        .when(pl.col("parent").is_not_null())
        .then(pl.lit("no_parent"))
        .otherwise(pl.col("idle").fill_null("opener")),
    )
    frame = frame.drop_nulls("time").sort("order")
    records = Records(frame, posts.tally).skip("bot", frame["bot"], lambda row: _is_bot(row["source"]))
    for reason, text in _IDLE.items():
        alone = (pl.col("target").list.len() + pl.col("by").list.len() == 0) | pl.col("source").is_null()
        which = records.frame.select(alone & (pl.col("idle") == reason)).to_series()
        records = records.skip(reason, which, lambda _: text)  # noqa: B023 (called at once)
    return _pairs(records), contributions


def plain_keys(*columns: str) -> pl.Expr:
    """Without Reddit's prefixes, and null where they are empty."""
    return pl.col(*columns).str.strip_chars().str.replace("^t[13]_", "").replace("", None)


def _contributions(frame: pl.DataFrame) -> pl.DataFrame:
    """One for each post and each who had a hand in it. A post without areas takes those of its `root`.

    A thread without a name goes by the post that opens it, or by the missing post that its first answers.
    Replies in a channel of chat make no thread, since nothing shows which messages waited for one in vain.
    """
    if "opens" not in frame.columns:
        is_root = pl.int_range(pl.len()) == pl.col("root")
        is_named = pl.coalesce("thread", "id").is_not_null()
        frame = frame.with_columns(opens=is_root & is_named & pl.col("parent").is_null())
    root = frame.select("area", name=pl.coalesce("parent", pl.when("opens").then("id")))[frame["root"]]
    posts = frame.with_columns(
        area=pl.when(pl.col("area").list.len() > 0).then("area").otherwise(root["area"]),
        thread=pl.coalesce("thread", pl.when(pl.col("channel").is_null()).then(root["name"])),
    ).drop_nulls("time")
    helpers = posts.with_columns(source=pl.concat_list("by", "coauthors"), opens=False)
    helpers = helpers.filter(pl.col("source").list.len() > 0).explode("source")
    return pl.concat([each.select("source", "time", "area", "thread", "opens") for each in (posts, helpers)])


def _is_bot(name: str) -> str:
    return f"{quoted(name)} is a bot"


def _completed(frame: pl.DataFrame, identity: Identity) -> pl.DataFrame:
    absent = {name: pl.lit(None, kind) for name, kind in _OPTIONAL.items() if name not in frame.columns}
    absent |= {name: pl.lit(None, NAMES) for name in _LISTS if name not in frame.columns}
    if frame.schema.get("area") == pl.String:
        frame = frame.with_columns(pl.concat_list(pl.col("area").replace("", None)).list.drop_nulls())
    frame = frame.with_columns(**absent).with_row_index("order")
    members = {name: identity.member(name) for name in frame["source"].drop_nulls().unique()}
    bots = [name for name, member in members.items() if member is None]
    nobody = [name for name, member in members.items() if member in ("", "[deleted]")]
    return frame.with_columns(
        plain_keys(*KEYS),
        pl.col(*_LISTS).fill_null([]),
        source=pl.when(~pl.col("source").is_in(pl.Series(nobody, dtype=pl.String).implode())).then("source"),
        bot=pl.col("source").is_in(pl.Series(bots, dtype=pl.String).implode()).fill_null(False),
    )


def _with_previous(frame: pl.DataFrame) -> pl.DataFrame:
    person = pl.when(~pl.col("bot")).then("source")
    previous = person.shift().forward_fill().over("thread")
    threaded = pl.col("thread").is_not_null()
    return frame.with_row_index("rank").with_columns(
        target=pl.when(threaded).then(previous),
        answered=False,
        above=pl.when(threaded).then(pl.col("rank").first().over("thread")),
    )


def _with_parents(frame: pl.DataFrame) -> pl.DataFrame:
    """Ids may count from 1 in each thread, so the parent is first looked for in the post's own."""
    frame = frame.with_row_index("rank")
    known = frame.select("thread", "rank", parent="id").drop_nulls("parent")
    near = known.unique(["thread", "parent"], keep="first").rename({"rank": "near"})
    far = known.filter(pl.col("thread").n_unique().over("parent") == 1).unique("parent", keep="first")
    frame = frame.join(near, on=["thread", "parent"], how="left", maintain_order="left")
    frame = frame.join(far.select("parent", far="rank"), on="parent", how="left", maintain_order="left")
    opener = pl.col("rank").first().over("thread")
    in_thread = pl.when(pl.col("thread").is_not_null() & (opener != pl.col("rank"))).then(opener)
    parent = frame.select(pl.coalesce("near", "far", in_thread)).to_series()
    target = frame["addressee"].str.strip_chars().replace("", None).fill_null(frame["source"].gather(parent))
    return frame.with_columns(target=target, answered=parent.is_not_null(), above=parent)


def _roots(parents: pl.Series) -> pl.Series:
    """For each post, the one at which the chain of earlier posts above it ends."""
    own = np.arange(len(parents))
    roots = np.minimum(parents.fill_null(len(parents)).to_numpy(), own)
    while ((further := roots[roots]) != roots).any():
        roots = further
    return pl.Series(roots)


def _pairs(posts: Records) -> Records:
    place = ("file", "line", "time")
    sent = posts.frame.select(*place, "source", "target").filter(pl.col("target").list.len() > 0)
    received = posts.frame.select(*place, source="by", target="source").filter(
        pl.col("source").list.len() > 0
    )
    pairs = pl.concat([sent.explode("target"), received.explode("source")])
    return Records(pairs, posts.tally + Tally(extra=len(pairs) - len(posts.frame)))
