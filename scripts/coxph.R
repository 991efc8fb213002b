#!/usr/bin/env Rscript
# Fits a file from `bedcast hazards --design` with R's survival package.
#
# usage: scripts/coxph.R DESIGN.csv [RATIOS.csv BASELINE.csv]
#
# Prints R's answers as CSV: transition, term, coefficient and se, or transition, day and
# cumulative_hazard. Given bedcast's own two files, prints the largest differences instead.
library(survival)

fit_transition <- function(rows) {
  x <- as.matrix(rows[-(1:4)])
  x <- x[, colSums(x != 0) > 0, drop = FALSE]
  times <- Surv(rows[[2]], rows[[3]], rows[[4]])
  fit <- if (ncol(x) == 0) coxph(times ~ 1, ties = "efron") else
    coxph(times ~ x, ties = "efron", eps = 1e-11, iter.max = 100)
  hazard <- basehaz(fit, centered = FALSE)
  hazard <- hazard[hazard$time %in% rows[[3]][rows[[4]] == 1], ]
  name <- rows[[1]][1]
  rbind(
    if (ncol(x) > 0) data.frame(transition = name, term = colnames(x), coefficient = coef(fit),
                                se = sqrt(diag(vcov(fit))), day = NA, cumulative_hazard = NA),
    data.frame(transition = name, term = NA, coefficient = NA, se = NA, day = hazard$time,
               cumulative_hazard = hazard$hazard))
}

largest_difference <- function(answers, path, key, column) {
  ours <- read.csv(path)
  both <- merge(answers[!is.na(answers[[key]]), ], ours, by = c("transition", key), all = TRUE)
  gaps <- abs(both[[paste0(column, ".x")]] - both[[paste0(column, ".y")]])
  cat(sprintf("%s: %d values, largest difference %.1e\n", column, length(gaps), max(0, gaps)))
}

files <- commandArgs(trailingOnly = TRUE)
if (!length(files) %in% c(1, 3)) stop("usage: coxph.R DESIGN.csv [RATIOS.csv BASELINE.csv]")
design <- read.csv(files[1], check.names = FALSE)
answers <- do.call(rbind, lapply(split(design, design[[1]]), fit_transition))
if (length(files) == 1) {
  write.csv(answers, stdout(), row.names = FALSE, na = "")
} else {
  largest_difference(answers, files[2], "term", "coefficient")
  largest_difference(answers, files[2], "term", "se")
  largest_difference(answers, files[3], "day", "cumulative_hazard")
}
