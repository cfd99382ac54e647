import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from monitor.simulate import write_log
from tests.lives import life
from tests.stored import append_rows

ROOT = Path(__file__).parents[1]


def test_the_wheel_works_where_no_cache_can_be_written_and_says_that_it_compiles(tmp_path):
    """A file stands where each cache folder would go, which stops root too."""
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site, blocked = tmp_path / "site", tmp_path / "blocked"
    zipfile.ZipFile(wheel).extractall(site)
    for package in list(site.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    blocked.touch()
    append_rows(tmp_path / "log.csv", life().interactions[:1500].rows())
    environment = {
        **os.environ,
        "PYTHONPATH": str(site),
        "HOME": str(blocked),
        "XDG_CACHE_HOME": str(blocked),
    }
    environment.pop("NUMBA_CACHE_DIR", None)
    analyze = (sys.executable, "-m", "monitor", "analyze", "log.csv", "--json", "--html", "page.html")
    done = subprocess.run(analyze, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert done.stderr.startswith("compiling kernels")
    assert json.loads(done.stdout)["stage"] == "infancy"
    assert "Plotly.newPlot" in (tmp_path / "page.html").read_text()


LIST_KERNELS = """
import gc, numba
for each in gc.get_objects():
    if type(each) is numba.core.registry.CPUDispatcher:
        print(*(f"{each.__name__} {types}\\n" for types in each.signatures), sep="", end="")
"""


def test_compile_covers_every_kernel_that_analyze_and_its_page_call(tmp_path):
    def kernels(work):
        listed = subprocess.check_output([sys.executable, "-c", work + LIST_KERNELS], cwd=tmp_path, text=True)
        return set(listed.splitlines())

    cycle = life("specialists", 60)
    with (tmp_path / "posts.csv").open("w") as out:
        write_log(cycle.interactions, out, contributions=cycle.contributions)
    (tmp_path / "ring.csv").write_text(
        "".join(f"a{each},a{each // 7 + each % 9}\n" for each in range(60_000))
    )
    needed = kernels(
        "import monitor; monitor.analyze('posts.csv', step='28d').to_html(); monitor.analyze('ring.csv')"
    )
    assert len(needed) > 20
    assert needed - kernels("from monitor.service import compile_kernels; compile_kernels()") == set()


def test_the_examples_of_the_python_api_run_from_the_installed_wheel(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    install = ("pip", "install", "--quiet", "--no-deps", "--no-index", "--target", "site", wheel)
    subprocess.run((sys.executable, "-m", *install), cwd=tmp_path, check=True, capture_output=True)
    for kernel in ROOT.glob("monitor/**/__pycache__/*.nb[ic]"):  # compiling them is the other test's matter
        shutil.copy(kernel, tmp_path / "site" / kernel.parent.relative_to(ROOT))
    examples = (ROOT / "docs" / "python-api.md").read_text().replace("```", "")
    (tmp_path / "manual.txt").write_text(f"{examples}\n>>> '/site/' in monitor.__file__\nTrue\n")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    doctest = (sys.executable, "-m", "doctest", "-v", "manual.txt")
    done = subprocess.run(doctest, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, "found.stage" in done.stdout) == (0, True), done.stdout
