# Volve 15/9-19 A beside its core. The brine and the exponents follow the file's own curves.
#   ppred petro --config configs/petro/volve_19a.yaml --out 19a
logs:
  path: ${PPRED_DATA}/logs/volve_19/15-9-19-A.las
  units: {TEMP: degC}
core:
  path: ${PPRED_DATA}/core/volve_19A/15_9-19A-CORE.csv
  units: {md: m}
zones:
  - name: Oil leg
    top: 3830 m
    base: 3920 m
    water: RW
    saturation: {model: archie, m: M, n: N}
  - {name: Below, top: 3920 m, base: 4005 m}   # those curves end inside it, so Rw is picked
