"""The plots of the Wasserstein tab."""
