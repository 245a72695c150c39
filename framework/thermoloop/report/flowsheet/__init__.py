"""Lays a plant out as a flowsheet: parts, then their places, then pipes, then labels. Points are complex numbers."""
