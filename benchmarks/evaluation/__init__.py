"""How right the verdicts are: on real communities, and on simulated ones with a known truth."""
