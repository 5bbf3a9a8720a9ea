"""The readers of epochs as a device's own software writes them, a module for each format."""
