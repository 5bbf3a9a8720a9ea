"""PDF reports. `recording.recording_pdf` and `study.study_pdf` are the ways in; importing them loads matplotlib."""
