"""A study under review, which puts its folder, its analyses and its log together. `study.Study` is the way in."""
