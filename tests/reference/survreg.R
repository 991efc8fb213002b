# R's answers for survreg_agrees in tests/unit/test_stays.c: Rscript tests/reference/survreg.R
library(survival)

# 400 ICU stays, ten admitted on each of days 0 to 39, seen at the end of day 39.
i <- 0:399
admitted <- i %/% 10
nights <- (i * 37) %% 11 + ((i * 13) %% 7) * ((i * 5) %% 6)
open <- admitted + nights > 39

# n nights lasted n - 1/2 to n + 1/2 days; an open stay has lasted more than its nights + 1/2.
low <- ifelse(open, 39 - admitted + 0.5, ifelse(nights == 0, NA, nights - 0.5))
high <- ifelse(open, NA, nights + 0.5)
for (family in c("weibull", "lognormal")) {
  fit <- survreg(Surv(low, high, type = "interval2") ~ 1, dist = family)
  cat(family, sprintf("%.7f", c(coef(fit), fit$scale, logLik(fit))), "\n")
}
