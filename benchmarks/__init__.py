"""Speed and memory, as ratios within one run. Each module that has a `run` function is one benchmark."""
