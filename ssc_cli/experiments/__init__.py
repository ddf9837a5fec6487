"""Settings, each trial as a pure function, and the runner that maps trials over workers."""
