"""Turns a plant into equations, solves them and checks the answer."""
