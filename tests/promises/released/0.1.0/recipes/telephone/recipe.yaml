# Person weights for a national random-digit-dial survey. The cases are all the numbers that were dialled.
#
#   division, metro_status   known for every number
#   lines, adults            from the interview; blank where there is no answer
#   sex                      male or female
#   race                     hispanic, black, white or other
#   age                      18-34, 35-44, 45-54, 55-64 or 65+
#
# The control table `population` has the margin sex*race*age_cell, with age bands for white adults only:
# male*white*18-34, male*black*all and so on. With bands for every race, leave out `age_cell` and use
#
#   terms: [sex, race, age]
#   collapse: {min_cases: 30, first: [age, race], order: {race: [white, other, hispanic, black]}}
version: 1

# A number that was never reached is undetermined. In the service, the study must have the same rule.
study: {presume_eligible: false}

variables:
  adults_assigned: {impute: adults, within: [age*sex*race, age*sex], seed: 1}
  age_cell: {recode: age, where: {not: {race: white}}, levels: {all: [18-34, 35-44, 45-54, 55-64, 65+]}}

weights:
  final:
    steps:
      - base_weights: {frame: 282271600, sample: 5350}
      - casro: {terms: [division, metro_status], collapse: {min_cases: 10}}
      - phone_lines: {count: lines, cap: 3}
      - adults: {count: adults_assigned}
      - poststratify: {controls: population.csv, terms: [sex, race, age_cell], missing: deflate}
      # The limit is sqrt(10 * sum(w^2) / n). A thin cell of young adults may not fit under it.
      - trim: {mean_square: 10, overflow: spread}

replicates: {method: jackknife, count: 4}
