"""`alerts`: trying receivers, and looking after the outbox."""

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from monitor._errors import InputError, did_you_mean
from monitor._text import printable
from monitor._times import format_time, now
from monitor.cli._output import JsonOption, print_json
from monitor.cli._stored import ConfigOption, OneOrAllOption

if TYPE_CHECKING:
    from monitor.store import Waiting

app = typer.Typer()
_alerts = typer.Typer(
    help="Test receivers, see what was sent, and look after alerts that wait.", no_args_is_help=True
)
app.add_typer(_alerts, name="alerts")

_ReceiverArgument = Annotated[str | None, typer.Argument(help="As `pending` names it.")]
_IdOption = Annotated[str | None, typer.Option("--id", metavar="ID", help="Only this alert.")]


@_alerts.command()
def test(config: ConfigOption) -> None:
    """Send a test alert to every receiver. Exits with 1 if one does not take it."""
    from monitor.config import load_config
    from monitor.service import open_sender, trial_alert

    loaded, failed = load_config(config), False
    if not loaded.alerts:
        raise InputError(f"{config} has no alerts")
    for receiver in loaded.alerts:
        alert = trial_alert(receiver.networks[0] if receiver.networks else loaded.networks[0].name, now())
        failure = open_sender(receiver).send(alert["id"], json.dumps(alert), now())
        print(f"{receiver.label}: {failure.why if failure else 'delivered'}")
        failed |= failure is not None
    raise typer.Exit(failed)


@_alerts.command()
def pending(config: ConfigOption, as_json: JsonOption = False) -> None:
    """List the alerts that a receiver has yet to accept, or has refused for good."""
    from monitor.config import load_config
    from monitor.store import Store

    with Store.open_shared(load_config(config, secrets=False).data_dir).reading() as stored:
        waiting = stored.outbox.all()
    if as_json:
        listed = [
            {
                "receiver": each.receiver,
                "attempts": each.attempts,
                "error": each.error,
                "parked": bool(each.parked),
                "next_try": None if each.parked else format_time(each.due),
                "alert": json.loads(each.body),
            }
            for each in waiting
        ]
        print_json({"pending": listed})
        return
    for each in waiting:
        tries = f"parked after {each.attempts} tries" if each.parked else f"{each.attempts} tries"
        parts = (f"{each.receiver}: {each.network} {_what(json.loads(each.body))}", tries, each.error)
        print(printable("; ".join(filter(None, parts))))
    if not waiting:
        print("none waits")


@_alerts.command()
def log(config: ConfigOption, network: OneOrAllOption = None, as_json: JsonOption = False) -> None:
    """List every alert there has been, and what became of it."""
    from monitor.report import Histories

    logs = Histories(config, network).alerts
    alerts = [{"network": name, **alert} for name, logged in logs.items() for alert in logged]
    if as_json:
        print_json({"alerts": alerts})
        return
    for alert in alerts:
        remarks = [f"{each['fate']}: {each['receiver']}" for each in alert["deliveries"]]
        if alert["corrects"]:
            remarks.insert(0, f"corrects {alert['corrects']}")
        if alert["taken_back"]:
            remarks.insert(0, "taken back")
        print(printable("; ".join((f"{alert['network']} {_what(alert)}", *remarks))))
    if not alerts:
        print("there has been none")


@_alerts.command()
def resend(config: ConfigOption, receiver: _ReceiverArgument = None, id: _IdOption = None) -> None:
    """Try parked alerts again: those of one receiver, or one by its id."""
    from monitor.config import load_config
    from monitor.store import Store

    with Store.open_shared(load_config(config, secrets=False).data_dir).writing() as stored:
        chosen = _choose([each for each in stored.outbox.all() if each.parked], receiver, id, "is parked")
        for each in chosen:
            stored.outbox.resend(each, now())
    print(f"queued {len(chosen)} again")


@_alerts.command()
def discard(config: ConfigOption, receiver: _ReceiverArgument = None, id: _IdOption = None) -> None:
    """Give up on alerts that wait or are parked: those of one receiver, or one by its id."""
    from monitor.config import load_config
    from monitor.store import Store

    with Store.open_shared(load_config(config, secrets=False).data_dir).writing() as stored:
        chosen = _choose(stored.outbox.all(), receiver, id, "waits")
        for each in chosen:
            stored.outbox.remove(each, "discarded", now())
    print(f"discarded {len(chosen)}")


def _choose(alerts: "list[Waiting]", receiver: str | None, id: str | None, state: str) -> "list[Waiting]":
    if receiver is None and id is None:
        raise InputError("give a receiver, --id or both")
    theirs = [each for each in alerts if receiver in (None, each.receiver)]
    if receiver is not None and not theirs:
        known = {each.receiver for each in alerts}
        raise InputError(f'no alert {state} for "{receiver}"{did_you_mean(receiver, known)}')
    if chosen := [each for each in theirs if id in (None, each.id)]:
        return chosen
    raise InputError(f'no alert with the id "{id}" {state}')


def _what(alert: dict[str, Any]) -> str:
    what = f"{alert['from']} to {alert['to']}" if alert["kind"] == "transition" else alert["kind"]
    return f"{what} at {alert['at']}; id {alert['id']}"
