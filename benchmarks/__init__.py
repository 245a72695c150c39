"""Speed and memory, as ratios within one run. Each module with a `run` function is one benchmark."""
