"""A user's methods, models and metrics, from the file that `--plugin` names."""
