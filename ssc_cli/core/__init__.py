"""Arrays in, arrays out; a point is a row. Section 5.1's model and the metrics are here, and the algorithm below."""
