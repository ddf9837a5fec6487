"""The paper's claims and their verdicts, from result tables alone."""
