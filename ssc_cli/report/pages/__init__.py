"""What is written about the claims, and about other methods."""
