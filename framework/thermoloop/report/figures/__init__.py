"""Diagrams and charts. Only `figure` may be imported without loading matplotlib."""
