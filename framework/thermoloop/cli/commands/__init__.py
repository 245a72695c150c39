"""One module for each command: its function `command`, named after the module."""
