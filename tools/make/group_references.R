# Writes tests/reference/groups_expected.csv and groups_contrasts.csv. Run it from the project's root.
suppressMessages(library(survey))
read <- function(name) read.csv(file.path("tests/reference", name))

nhanes <- transform(read("cluster_data.csv"),
  group = substring(domain, 7), domain = substr(domain, 1, 5))
nhanes$area <- ifelse(nhanes$domain < "race3", "A", "B")
schools <- transform(read("twostage_data.csv"),
  group = ifelse(x < 600, "low", ifelse(x < 750, "middle", "high")), area = ifelse(domain == "E", "A", "B"))
towns <- transform(read("mu284_stratified_sample.csv"), y = S82, x = CS82, domain = paste0("R", REG),
  area = ifelse(REG < 5, "A", "B"), group = ifelse(P75 < 16, "small", "large"), N = ave(REG, REG, FUN = length))
designs <- list(
  cluster = svydesign(~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = nhanes),
  twostage = svydesign(~psu + ssu, fpc = ~psus_in_stratum + units_in_psu, data = schools),
  stratified = svydesign(~1, strata = ~REG, fpc = ~N, data = subset(towns, !is.na(y))))

by <- function(design, statistic, keys, ...) switch(statistic,
  mean = svyby(~y, keys, design, svymean, ...),
  total = svyby(~y, keys, design, svytotal, ...),
  ratio = svyby(~y, keys, design, svyratio, denominator = ~x, ...))

figures <- contrasts <- NULL
for (case in names(designs)) for (statistic in c("mean", "total", if (case != "cluster") "ratio")) {
  design <- subset(update(designs[[case]], all = "All"), !is.na(y))
  for (level in c("domain", "area", "all")) {
    found <- by(design, statistic, reformulate(c(level, "group")))
    figures <- rbind(figures, data.frame(case, statistic, domain = found[[1]], group = found$group,
      estimate = unname(coef(found)), se = unname(SE(found))))
  }
  if (statistic == "total") next
  whole <- by(design, statistic, ~group, covmat = TRUE)
  for (pair in combn(nrow(whole), 2, simplify = FALSE)) {
    found <- svycontrast(whole, replace(numeric(nrow(whole)), pair, c(1, -1)))
    degrees <- sapply(whole$group[pair], function(own) degf(subset(design, group == own)))
    contrasts <- rbind(contrasts, data.frame(case, statistic, first = whole$group[pair[1]],
      second = whole$group[pair[2]], estimate = unname(coef(found)), se = c(SE(found)),
      p = 2 * pt(-abs(unname(coef(found)) / c(SE(found))), min(degrees))))
  }
}
contrasts$holm <- ave(contrasts$p, contrasts$case, contrasts$statistic, FUN = p.adjust)
write.csv(figures, "tests/reference/groups_expected.csv", row.names = FALSE, quote = FALSE)
write.csv(contrasts, "tests/reference/groups_contrasts.csv", row.names = FALSE, quote = FALSE)
