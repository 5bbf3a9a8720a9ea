"""The colours and names of DPSleep's activity classes, indexed by class."""

PALETTES: dict[str, tuple[str, ...]] = {
    "dpsleep": ("#ffffff", "#0000ff", "#00ffff", "#00ff00", "#ffa600", "#ff0000"),
    # Steps of viridis: lightness rises with activity, so the order survives any colour blindness and grey print.
    "colour-blind": ("#ffffff", "#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"),
}
DEFAULT_PALETTE = "dpsleep"

CLASS_NAMES = ("Off wrist or no data", "Lowest", "Low", "Medium", "High", "Highest")


def palette_called(name: str | None) -> tuple[str, ...]:
    """The palette of this name, or the default: the name comes from the browser and may be missing or unknown."""
    return PALETTES.get(name or "", PALETTES[DEFAULT_PALETTE])
