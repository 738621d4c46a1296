# Volve 15/9-F-12, Hugin Formation, with the parameters of the operator's 2007 report.
#   ppred petro --config configs/petro/volve_f12.yaml --out f12
logs:
  path: ${PPRED_DATA}/logs/volve_F12/15_9-F-12_merged.las
  units: {md: m}            # the file says ft
zones:
  - name: Hugin
    top: 3126 m
    base: 3280 m
    shale: {model: linear, gr_clean: 16, gr_shale: 120}
    matrix: {rock: sandstone, density: 2.65 g/cm3, neutron: 0}   # the neutron is taken as logged
    fluid: {density: 0.9 g/cm3}
    porosity: {model: weighted, neutron_weight: 0.4, shift: 0.01}
    temperature: 111 degC
    water: {resistivity: 0.07 ohm.m, at: 20 degC}
    permeability: KLOGH     # the operator's
    saturation:
      model: archie
      a: 1
      m: {curve: KLOGH, scale: 1.865, power: -0.0083}
      n: 2.45
