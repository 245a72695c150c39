"""Runs every benchmark, or those named: `python -m benchmarks cycles`."""

import importlib
import pkgutil
import sys

import benchmarks


def main() -> None:
    for found in pkgutil.iter_modules(benchmarks.__path__):
        if found.name in sys.argv[1:] or (len(sys.argv) == 1 and not found.name.startswith("_")):
            module = importlib.import_module(f"benchmarks.{found.name}")
            if hasattr(module, "run"):
                print(f"\n{found.name}: {module.__doc__}")
                module.run()


if __name__ == "__main__":
    main()
