"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all on speed, memory and size."""

import subprocess
import sys

for name in sys.argv[1:] or (
    "windows",
    "snapshot",
    "history",
    "service",
    "fleet",
    "polling",
    "repository",
    "years",
    "reading",
    "folders",
    "parsers",
    "inspection",
    "compression",
):
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
