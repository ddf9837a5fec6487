"""A user's own methods, from the file that `--plugin` names."""
