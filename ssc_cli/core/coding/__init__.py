"""Coding each point by the others. Start at table_one.py; methods.py names every coder."""
