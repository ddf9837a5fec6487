"""One file an experiment: its settings, its plan and its trial."""
