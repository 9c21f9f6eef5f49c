"""The bulletin and the sampling plan: facts gathered at a run, and put into words on demand."""
