"""Finding and starting Chromium."""

import os
import shutil

# The shell is the same engine without the browser's own interface, and takes a seventh less time.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def chromium_path():
    return os.environ.get("SLEEPQC_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


def launch(playwright, path):
    return playwright.chromium.launch(executable_path=path, args=FLAGS)
