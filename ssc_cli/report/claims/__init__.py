"""The paper's claims, the rule that judges them, and the verdicts under other choices."""
