# Three carbonate wells, ranked together. Their core is in the log files and is found there.
#   ppred petro --config configs/petro/costa.yaml --out costa
matrix: limestone
water: 0.015 ohm.m          # at formation temperature; worked back from the files' SW
cutoffs: {porosity: 0.08, saturation: 0.6}
wells:
  - logs: ${PPRED_DATA}/logs/costa_carbonate/HW-4.las
  - logs: ${PPRED_DATA}/logs/costa_carbonate/HW-6.las
  - logs: ${PPRED_DATA}/logs/costa_carbonate/HW-10.las
    water: 0.03 ohm.m
output: {units: field}
