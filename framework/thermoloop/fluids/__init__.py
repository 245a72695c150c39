"""Fluid properties behind one interface, and the only door to CoolProp."""
