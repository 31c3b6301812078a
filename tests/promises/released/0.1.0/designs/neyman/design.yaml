version: 1
columns: {case_id: id}
stages:
  - method: simple_random
    strata: [{cumulative_root_f: residents, count: 3}]
    total: 60
    allocation: neyman
    spread: residents
