# 40 tracts with chances proportional to their residents, then 5 rows in each.
# Put in your frame's own column names.
columns: {case_id: id}
stages:
  - method: systematic_pps
    unit: tract
    size: residents
    strata: [region]
    sort: [zip]
    total: 40
    minimum: 2
  - method: simple_random
    n: 5
