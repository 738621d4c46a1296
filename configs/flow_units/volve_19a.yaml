# Volve 15/9-19 A: units from core, predicted from logs and scored on held-out plugs.
#   ppred flow-units --config configs/flow_units/volve_19a.yaml --out 19a-units
core:
  path: ${PPRED_DATA}/core/volve_19A/15_9-19A-CORE.csv
  columns: {md: DEPTH, porosity: CPOR, permeability: CKHL}   # DEPTH is shifted to the logs
  units: {md: m, porosity: "%", permeability: mD}
logs: ${PPRED_DATA}/core/volve_19A/15_9-19.csv
