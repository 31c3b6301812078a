# Weight set {{ set }}: {{ description }}, {{ count }} replicates.
# Needs a data frame `cases`, with your variables and with `case_id` as text.
library(survey)
read_weights <- function(file) {
  read.csv(file, colClasses = c(case_id = "character"), na.strings = "")
}
{% if one_file %}
fo <- read_weights("{{ files.weights }}")
{% else %}
fo <- cbind(read_weights("{{ files.weights }}")[c(1, {{ files.weight_column }})], read_weights("{{ files.replicates }}")[-1])
{% endif %}
fo <- fo[which(rowSums(abs(fo[-1])) > 0), ]
stopifnot(is.character(cases$case_id), !anyDuplicated(cases$case_id), fo$case_id %in% cases$case_id)
design <- svrepdesign(
  data = cases[match(fo$case_id, cases$case_id), , drop = FALSE], weights = fo[[2]], repweights = fo[-(1:2)],
  type = "other", combined.weights = TRUE, mse = TRUE, scale = 1,
{% if common %}
  rscales = rep({{ common }}, {{ count }})
{% else %}
  rscales = c(
    {{ coefficients|map("replace", " ", ", ")|join(",\n    ") }}
  )
{% endif %}
)
design$degf <- {{ degrees_of_freedom }}
# For example: confint(svymean(~y, design, na.rm = TRUE), df = degf(design))
