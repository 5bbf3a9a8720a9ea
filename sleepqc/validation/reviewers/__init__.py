"""Agreement between two reviewers, and between the automatic nights and the corrected ones."""
