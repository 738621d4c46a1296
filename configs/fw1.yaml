# One anonymised, overpressured well with smoothed velocity, an overburden curve and a single
# test. Data: from the pyGeoPressure project; its owner is not stated.
name: FW1
wells:
  - name: FW1
    x: 710079
    y: 3278060
    kb: 41 m
    water_depth: 86 m
    logs: ${PPRED_DATA}/pressure/fw1/FW1_logs.csv
    pressures:
      path: ${PPRED_DATA}/pressure/fw1/FW1.json
      sheet: MDT
      columns: {md: depth, pressure: data}
      units: {md: m, pressure: MPa}
    tops:
      path: ${PPRED_DATA}/pressure/fw1/FW1.json
      sheet: horizon
      columns: {md: value}
      units: {md: m}
output: {path: out/fw1}
