# Time R survey on the bounded workload in a folder, and leave the files that contestants.py describes.
suppressMessages(library(survey))
setwd(commandArgs(trailingOnly = TRUE)[1])
sample <- read.csv("sample.csv")
task <- jsonlite::fromJSON("task.json")
count <- task$replicates

replicates <- sample$weight * outer(sample$psu, seq_len(count) - 1, "!=") * count / (count - 1)
design_with <- function(columns) {
  svrepdesign(
    data = sample, weights = ~weight, repweights = replicates[, columns],
    type = "JK1", scale = (count - 1) / count, combined.weights = TRUE
  )
}
# Treatment contrasts leave out each margin's first level.
totals <- c(
  "(Intercept)" = sum(unlist(task$controls[[1]])),
  unlist(lapply(names(task$controls), function(name) {
    margin <- unlist(task$controls[[name]])[-1]
    setNames(margin, paste0(name, names(margin)))
  }))
)

timed <- function(design, way) {
  seconds <- system.time(
    done <- calibrate(
      design, reformulate(names(task$controls)), totals,
      calfun = "logit", bounds = task$bounds, epsilon = 1e-8, compress = FALSE, sparse = way == "sparse"
    )
  )[["elapsed"]]
  list(seconds = seconds, weights = c(weights(done, "sampling"), weights(done, "analysis")))
}

# Which kind of matrix is quicker depends on the BLAS, so a few replicates decide.
few <- design_with(1:3)
way <- names(which.min(sapply(c("dense", "sparse"), function(way) min(replicate(2, timed(few, way)$seconds)))))
design <- design_with(seq_len(count))
result <- timed(design, way)

blas <- extSoftVersion()[["BLAS"]]
name <- paste0(way, ", BLAS ", basename(dirname(blas)))
writeBin(unname(result$weights), paste0(name, ".weights"))
writeLines(format(result$seconds), paste0(name, ".seconds"))
