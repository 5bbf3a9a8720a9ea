"""Data in, figure out. Plotly figures are plain dictionaries, since validating `go` objects costs more than drawing."""
