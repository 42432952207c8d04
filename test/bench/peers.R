# Runs one R peer on a workload: Rscript peers.R METHOD DATA SECONDS_FILE.
# Prints a segment table.  SECONDS_FILE receives the time of the fitting calls.

# Each method takes a numeric matrix, and returns the last row of each segment.

# A least length of 5 spares it the false changes of two nearly equal rows.
meanvar <- function(rows) {
  changepoint::cpt.meanvar(rows[, 1], method = "PELT", minseglen = 5,
                           class = FALSE, param.estimates = FALSE)
}

# The response is the last column.  Its time grows with the square of the rows,
# and least for a long minimum length: 4 % is just under the true shortest.
breakpoints <- function(rows) {
  found <- strucchange::breakpoints(rows[, ncol(rows)] ~ rows[, -ncol(rows)],
                                    h = 0.04, breaks = 12)
  c(stats::na.omit(found$breakpoints), nrow(rows))
}

regression <- function(rows) {
  last <- ncol(rows)
  design <- cbind(rows[, last], 1, rows[, -last])
  found <- changepoint::cpt.reg(design, method = "PELT", minseglen = 20,
                                class = FALSE, param.estimates = FALSE)
  setdiff(c(found$cpts, nrow(rows)), 0)
}

arguments <- commandArgs(trailingOnly = TRUE)
method <- list(cpt.meanvar = meanvar, cpt.reg = regression,
               breakpoints = breakpoints)[[arguments[1]]]
invisible(loadNamespace(
  if (arguments[1] == "breakpoints") "strucchange" else "changepoint"
))

table <- utils::read.delim(arguments[2])
keys <- if (is.null(table$series)) rep("s1", nrow(table)) else table$series
values <- as.matrix(table[names(table) != "series"])
series <- lapply(split(seq_along(keys), keys),
                 function(rows) values[rows, , drop = FALSE])

seconds <- system.time(found <- lapply(series, method))[["elapsed"]]

cat("series\tstart\tend\n")
for (i in seq_along(found)) {
  ends <- as.integer(found[[i]])
  starts <- c(0L, ends[-length(ends)]) + 1L
  cat(sprintf("%s\t%d\t%d\n", names(found)[i], starts, ends), sep = "")
}
writeLines(format(seconds), arguments[3])
