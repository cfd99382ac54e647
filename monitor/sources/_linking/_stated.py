"""Whom the posts of a known platform answer. Each post states its rule, so nothing is guessed."""

import polars as pl

from monitor._times import WEEK
from monitor.sources._records import Records

_LINKED_SHARE = 1 / 50
"""A channel has reply links when this share of its messages do, so that a stray one changes no history."""

_CHAT_RULE = (
    "in chat without reply links, a message was taken to answer the one before it in its channel, "
    "unless it names someone or a week's silence lies between"
)


def are_stated(records: Records) -> bool:
    return "follows" in records.frame.columns


def as_stated(frame: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """The posts in order of time, each with its `target` and the post `above` it, and notes for the user.

    A post answers its `addressee`, else the author of its `parent`, else the last person before it: in its
    `thread` if it `follows`, or in its `channel` if that has no reply links.
    """
    frame = frame.sort("time", pl.col("opens").not_(), "order", nulls_last=True).with_row_index("rank")
    parents = frame.select(parent="id", asker="source", above="rank").drop_nulls("parent")
    frame = frame.join(parents.unique("parent", keep="first"), on="parent", how="left", maintain_order="left")
    first = pl.when(pl.col("thread").is_not_null()).then(pl.col("rank").first().over("thread"))
    linked = pl.col("parent").is_not_null() | pl.col("addressee").is_not_null()
    frame = frame.with_columns(
        first=first,
        opens=pl.col("opens").fill_null((pl.col("rank") == first).fill_null(False)),
        answered=pl.col("above").is_not_null(),
        unlinked=pl.col("channel").is_not_null() & (linked.mean().over("channel") < _LINKED_SHARE),
        place=pl.coalesce("channel", "thread"),
    )
    follows = pl.col("follows") & ~pl.col("opens") & pl.col("thread").is_not_null()
    chats = (
        pl.col("unlinked")
        & ~linked
        & (pl.col("to").list.len() == 0)
        & (pl.col("time") - _last("time") <= WEEK)
    )
    headless = follows & ~(pl.col("opens").any() | pl.col("answered").first()).over("thread")
    frame = frame.with_columns(
        target=pl.when(pl.col("addressee").is_not_null())
        .then("addressee")
        .when("answered")
        .then("asker")
        .when(follows | chats)
        .then(_last("source")),
        area=pl.when(pl.col("opens").first().over("thread") & pl.col("first").is_not_null())
        .then(pl.col("area").gather("first"))
        .otherwise("area"),
        idle=pl.when(headless).then(pl.lit("no_parent")),
        above=pl.coalesce("above", "first"),
    )
    notes = [_CHAT_RULE] if frame["unlinked"].any() else []
    if count := frame.filter(pl.col("idle").is_not_null())["thread"].n_unique():
        notes.append(f"threads whose opening post is not in the data: {count:,}; add the issues or topics")
    return frame, notes


def _last(column: str) -> pl.Expr:
    """Of the last post by a person before this one, in the same channel or thread."""
    by_person = pl.col("source").is_not_null() & ~pl.col("bot")
    return pl.when(by_person).then(column).shift().forward_fill().over("place")
