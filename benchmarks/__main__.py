"""Runs every benchmark, or those named: `python -m benchmarks cycles`."""

import importlib
import pkgutil
import subprocess
import sys

import benchmarks

HELPERS = ("__main__", "measure", "peer")


def main() -> None:
    names = sys.argv[1:] or [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name not in HELPERS]
    if len(names) == 1:
        module = importlib.import_module(f"benchmarks.{names[0]}")
        print(f"\n{names[0]}: {module.__doc__}", flush=True)
        module.run()
        return
    # A process for each, so that none inherits another's objects and caches.
    for name in names:
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)


if __name__ == "__main__":
    main()
