"""An experiment from start to end, as both the commands and Python run it. Nothing here prints."""
