"""Studies that solve a plant many times."""
