"""`digest`: the last week or month, as Markdown."""

from typing import Annotated, Literal

import typer

from monitor._times import now
from monitor.cli._output import JsonOption, print_json
from monitor.cli._stored import ConfigOption, OneOrAllOption

app = typer.Typer()


@app.command()
def digest(
    config: ConfigOption,
    period: Annotated[Literal["weekly", "monthly"], typer.Option(help="The last that is over.")] = "weekly",
    network: OneOrAllOption = None,
    names: Annotated[bool, typer.Option("--names", help="Also say whom to talk to.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Print the digest as Markdown, and send nothing."""
    from monitor.config import load_config
    from monitor.report import Period, digest_document, digest_markdown, network_names
    from monitor.store import Store

    loaded = load_config(config, secrets=False)
    with Store.open_shared(loaded.data_dir).reading() as stored:
        networks = map(stored.network, network_names(loaded, stored, network))
        document = digest_document(networks, Period.last(period, now()), names=names)
    if as_json:
        print_json(document)
    else:
        print(digest_markdown(document), end="")
