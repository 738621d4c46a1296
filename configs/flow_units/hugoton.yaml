# Hugoton plugs, one to a column of the sheet, with no logs.
#   ppred flow-units --config configs/flow_units/hugoton.yaml --out hugoton
core: ${PPRED_DATA}/core/hugoton/CORE_DATA_AND_DESCRIPTIONS_DATABASE_HPMI.xlsx
units: {method: kmeans, count: 3}
