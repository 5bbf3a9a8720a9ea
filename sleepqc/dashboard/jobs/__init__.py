"""Analysing a study in a background callback, with progress and cancel, while the reviewer works on what is ready."""

from sleepqc.dashboard.jobs.bar import next_request, register, status_bar
from sleepqc.dashboard.jobs.manager import JobManager, end_jobs, job_manager

__all__ = ["JobManager", "end_jobs", "job_manager", "next_request", "register", "status_bar"]
