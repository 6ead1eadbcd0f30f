"""Distances, times and lines along the roads of an OpenStreetMap extract, by the OSRM engine."""
