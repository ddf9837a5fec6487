"""`auto`: many graphs from many views of the points, and a choice among them that never sees a label."""
