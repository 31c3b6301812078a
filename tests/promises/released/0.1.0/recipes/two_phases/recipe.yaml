version: 1
variables:
  band: {cut: age, at: [30, 55]}
  group: {recode: race, levels: {white: [white]}, otherwise: other}
study: {status_date: 2016-03-03}
weights:
  both:
    steps:
      - unknown_eligibility: {terms: [stratum]}
      - nonresponse: {terms: [sex, band], upper: 6}
      - calibrate: {controls: frame, terms: [sex*group, band], lower: 0.3, upper: 3}
  first:
    phase: 1
    steps:
      - nonresponse: {terms: [sex], tree: {candidates: [race, band], min_cases: 30, min_chi_square: 1}}
      - calibrate: {controls: {set: both}, terms: [sex, smokes]}
  part:
    steps:
      - subset: {where: {subsample: "2"}}
      - propensity_classes: {terms: [race, sex], classes: 3}
      - poststratify: {controls: frame, terms: [sex, band], collapse: {min_cases: 10}}
  agreed:
    steps:
      - dual_frame: {sets: [both, first], agree_on: [race]}
  final:
    steps:
      - combine: {sets: [first, both], by: uwe}
      - trim: {iqr: 3}
      - undated_deaths
replicates: {method: bootstrap, count: 3, seed: 1}
