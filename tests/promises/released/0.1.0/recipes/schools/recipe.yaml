# Student weights for a school study, as in the National YRBS sampling and weighting plan.
#
# The control table `enrolment` has two margins. `sector` is public or private, and grades are 9 to 12.
#   sector*race_group           public*white, *black, *hispanic, *asian, *american_indian;
#                               private*white, private*non_white
#   sector*grade*sex_assigned   such as public*9*female
#
# In a small sample a rare race may have too few respondents to meet its total under the limit. The run
# then names it: recode it with another, here and in the table, or raise `iqr`.
version: 1

variables:
  sex_assigned: {impute: sex, within: [school_case, stratum], seed: 1}
  race_assigned: {impute: race, also: [other, multiple], within: [school_case, stratum], seed: 1}
  race_group: {recode: race_assigned, where: {sector: private}, levels: {white: [white]}, otherwise: non_white}

weights:
  final:
    steps:
      - student_nonresponse: {sex: sex_assigned}
      # Cells are size_class*stratum. With schools of two PSUs in each, a jackknife can leave out either.
      - school_nonresponse: {collapse: {min_cases: 1}, min_psus: 2}
      - calibrate:
          controls: enrolment.csv
          terms: [sector*race_group, sector*grade*sex_assigned]
          trim: {iqr: 8}
replicates: {method: jackknife}
