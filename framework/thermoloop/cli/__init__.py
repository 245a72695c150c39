"""The `thermoloop` command."""
