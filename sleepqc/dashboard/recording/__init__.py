"""A recording's page: the editor of nights, its dialogs, and its tabs."""
