"""Experiments with people: protocols, the copy, route and cued tasks, and results across people."""
