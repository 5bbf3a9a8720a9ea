"""The consensus detector's settings. Its weights were fitted with these defaults."""

from dataclasses import dataclass

from sleepqc.detectors.settings import setting


@dataclass(frozen=True)
class ConsensusSettings:
    use_light: bool = setting(True, "Use light")
    use_presses: bool = setting(True, "Use button presses")
    use_diary: bool = setting(True, "Use the diary")
    min_sleep_min: int = setting(120, "Shortest main sleep (min)", 60, 360)

    min_worn_min: int = 240
    floor_percentile: float = 20  # of the worn minutes: what the sensor reads at rest
    level_percentile: float = 80  # of the minutes above the floor: this person's brisk activity on this device
    peak_percentile: float = 97  # in a recording of a night alone, only the few highest minutes are waking ones
    peak_share: float = 0.3  # so the level is at least this share of them
    stir: float = 0.01  # these three are shares of that level
    movement: float = 0.12
    effort: float = 0.6
    lit_lux: float = 1.0  # above the sensor's floor
    bright_lux: float = 100.0
    min_light_contrast: float = 0.2  # how much less of the rest than of the other time is lit, for light to count

    movement_cost: float = 2.25  # a still minute scores 1 for a rest episode; a minute of movement takes this off
    unworn_cost: float = 0.15
    episode_cost: float = 60.0
    restless_scales: tuple[int, ...] = (1, 2, 4)  # of the level, tried in turn until most days have a night
    broken_night_min: int = 360  # rests shorter than this join across a waking of up to `waking_min`
    waking_min: int = 120
    cut_off_min: int = 5  # a rest this near an end of the data runs on beyond it
    cut_off_reach_min: int = 45  # and so does a sleep whose edge is then estimated this near it
    cut_off_confidence: float = 0.5  # at most
    sure_sleep_min: int = 240  # a shorter rest is a night only in a day that is mostly worn
    min_day_worn: float = 0.75
    agreed_activity: float = 0.4  # of the mean, below which a sleep that the other detectors agree on is a rest
    second_sleep_min: int = 120  # a nap this long raises a flag

    reach_min: int = 300  # around a rough edge
    usual_nights: int = 7  # on each side
    usual_sleep_min: int = 480

    press_spread_min: float = 4.0
    diary_spread_min: float = 12.0
    report_weight: float = 100_000.0  # how many times likelier a wholly trusted report makes its minute
    report_rest_min: int = 60  # on the side of sleep; a report counts only if these are not mostly movement
    report_movement: float = 0.7
    report_near_min: int = 45  # a report this near an edge speaks for the wearer's other reports

    snap_min: int = 6  # an edge moves this far at most, to where movement plainly stops or starts
    alternative_apart_min: int = 40
    alternative_mass: float = 0.08  # within 15 min of it


CONSENSUS = ConsensusSettings()
