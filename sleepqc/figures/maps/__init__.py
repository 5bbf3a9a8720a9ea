"""A whole recording at a glance: DPSleep's activity-score map, and the double plot.

Each is one palette PNG on two date axes, so that years cost little more than a week. On the day axis, a day's column
or row runs from its midnight to the next. The clock axis holds the time since that midnight, as a time in 1970.
Both are in local time.
"""
