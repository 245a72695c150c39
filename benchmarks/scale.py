"""Large plants, and the time of the whole command."""

import compileall
import resource
import subprocess
import sys
from pathlib import Path

from tests.racks import rack_text

import thermoloop as tl
import thermoloop_plugins
from benchmarks.cycles import COP, require_equal
from benchmarks.measure import cpu_time, report
from benchmarks.peer import Twin

_PEAK_MEMORY = """
import re, pathlib, thermoloop
from tests.racks import rack_text
thermoloop.loads(rack_text(1000)).solve()["plant.energy_residual"]
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


def rack_time(count: int) -> float:
    text = rack_text(count)
    return cpu_time(lambda: tl.loads(text).solve()[COP], 5)


def process_time(*command: str) -> float:
    times = []
    for _ in range(5):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def run() -> None:
    plant = tl.loads(rack_text(300))
    theirs = cpu_time(lambda: require_equal(plant.solve()[COP], Twin(plant).solve()), 1) - cpu_time(
        plant.copy().solve, 1
    )
    ours = rack_time(300)
    report("rack of 300, TESPy over Thermoloop", theirs / ours, at_least=10, note=f"{ours:.2f} s against {theirs:.1f}")
    report("rack of 1,000 over rack of 100", rack_time(1000) / rack_time(100), at_most=15)
    if sys.platform == "linux":
        peak = subprocess.run([sys.executable, "-c", _PEAK_MEMORY], check=True, capture_output=True, text=True)
        report("rack of 1,000, peak memory of the process in MB", int(peak.stdout) / 1024, at_most=500)
    # As pip does on installing; an editable install may lack its bytecode.
    for package in (tl, thermoloop_plugins):
        compileall.compile_dir(package.__path__[0], quiet=1)
    command = process_time(str(Path(sys.executable).with_name("thermoloop")), "run", "ammonia-chiller")
    report(
        "thermoloop run ammonia-chiller over import CoolProp",
        command / process_time(sys.executable, "-c", "import CoolProp"),
        at_most=1.7,
    )
