"""Compiling ahead all that `analyze` and the service may need."""

import tempfile
from pathlib import Path

from monitor.config import Config
from monitor.maturity import WARM_UPS
from monitor.service._http import make_app
from monitor.service._service import Service
from monitor.simulate import simulate, write_log


def compile_kernels() -> None:
    """Takes a simulated community through a service with everything switched on, up to its page."""
    for warm_up in WARM_UPS:
        warm_up()
    log = simulate("growth", members=40, seed=0).interactions[-1500:]
    network = {
        "name": "trial",
        "source": {"path": "log.csv"},
        "clock": "data",
        "redundancy": True,
        "teams": [{"name": "team", "seeds": log.rows()[-1][:2]}],
    }
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "log.csv").open("w") as out:
            write_log(log, out)
        with Service(Config.model_validate({"networks": [network]}, context={"folder": folder})) as service:
            service.run_round("trial")
            make_app(service).test_client().get("/api/v1/networks/trial/snapshots/2100-01-01")
