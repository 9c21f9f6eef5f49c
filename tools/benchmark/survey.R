# Seconds that svyby takes for the domain means of a clustered sample, with their errors.
suppressMessages(library(survey))
data <- read.csv(commandArgs(TRUE)[1])
cat(system.time({
  design <- svydesign(~cluster, strata = ~stratum, weights = ~weight, data = data)
  svyby(~y0, ~domain, design, svymean)
})[["elapsed"]])
