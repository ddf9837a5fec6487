"""YAML to checked settings, and the types that settings share."""
