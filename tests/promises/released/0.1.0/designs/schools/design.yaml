schools:
  adjacency:
    source: adjacency.csv
  counties:
    source: counties.csv
  lists:
  - name: official
    race_unit: share
  - match_ids: false
    name: vendor
    race_unit: share
    source: vendor.csv
  psus: 24
  small_psus: 2
  strata:
    largest_metros: 2
  yields:
    runs: 2
