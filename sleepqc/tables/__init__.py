"""Any file as text, and any text as cells, dates and times. It knows nothing of sleep."""
