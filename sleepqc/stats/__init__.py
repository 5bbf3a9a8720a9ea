"""Statistics as plain functions of arrays. What the data cannot give is None, and the result's `reason` says why."""
