"""What a study's folder holds: its files and their kinds, its settings, and whose each recording is."""
