"""Positions, outlines, areas and the coastline."""
