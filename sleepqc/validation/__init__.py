"""How well methods agree with a reference, and reviewers with each other."""
