"""True labels: reading them from a file of their own, joining them to the points, and spelling them alike."""
