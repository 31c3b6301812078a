# 500 rows, shared among the regions by their size. Put in your frame's own column names.
columns: {case_id: id}
stages:
  - method: systematic
    strata: [region]
    sort: [zip]
    total: 500
    minimum: 2
