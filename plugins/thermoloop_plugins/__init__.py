"""The built-in plugins: one subpackage and one entry point per field."""
