"""Lemma 3.1, the geometry of Table III, and Theorem 3.2. Arrays in, arrays out."""
