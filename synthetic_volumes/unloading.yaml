# Sand and shale that compacted normally, until fluid expanded below a seal. The pores hardly
# reopen but the cracks do, so velocity falls while density stays. A loading curve reads too
# little pressure here. Keys that are left out take the values in sand_shale.yaml.
name: unloading
seed: 1

site: {water_depth: 250 m, seabed_slope: 1 deg}

formations:
  - {name: shelf, thickness: 700 m, rocks: {shale: 0.7, sand: 0.3}}
  - {name: delta, thickness: 700 m, rocks: {sand: 0.35, shale: 0.65}, horizon: true}
  - {name: slope, thickness: 850 m, rocks: {shale: 0.7, sand: 0.3}, horizon: true}
  - {name: seal, thickness: 350 m, rocks: {shale: 1}, horizon: true}
  - {name: fan, thickness: 800 m, rocks: {sand: 0.3, shale: 0.7}, horizon: true}

pressure:
  mechanism: expansion
  onset: 2280 m             # the whole rise lies within the seal
  ramp: 300 m
  lowest: 17 MPa
  highest: 23 MPa
