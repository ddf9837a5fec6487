"""Images: one picture, one file of them, a folder of them, and the faces."""
