"""The dashboard's plots, as plain dictionaries, since validating Plotly's `go` objects costs more than drawing."""
