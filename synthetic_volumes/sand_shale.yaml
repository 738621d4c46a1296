# An offshore basin of sand and shale, where fast burial trapped water and stopped compaction.
# Every value here is a default, so this file also lists the keys.
#   ppred synth synthetic_volumes/sand_shale.yaml field --set seed=7
name: sand-shale
seed: 1                     # chooses the beds, folds, pressure pattern, well places and noise
truth: true                 # write truth.zarr

survey:
  inlines: 40
  crosslines: 50
  samples: 750
  sample_interval: 4 ms
  # spacing: 25 m           # without it, the traces spread over 3.9 by 4.9 km

site:
  water_depth: 120 m
  seabed_slope: 0 deg       # a sloping seabed is written as a horizon
  brine_density: 1.03 g/cm3

formations:                 # from the top down; the last continues to the end of the record
  - {name: shelf, thickness: 650 m, rocks: {shale: 0.7, sand: 0.3}}
  - {name: delta, thickness: 550 m, rocks: {sand: 0.4, shale: 0.6}, horizon: true}
  - {name: seal, thickness: 650 m, rocks: {shale: 0.8, sand: 0.2}, horizon: true}
  - {name: upper_fan, thickness: 650 m, rocks: {sand: 0.3, shale: 0.7}, horizon: true}
  - {name: lower_fan, thickness: 800 m, rocks: {sand: 0.3, shale: 0.7}, horizon: true}

structure:
  relief: 60 m              # irregular folding
  anticline: 0 m
  faults: 0
  throw: 25 m

pressure:
  mechanism: compaction     # or expansion
  onset: 1200 m             # below the seabed
  ramp: 1800 m
  lowest: 10 MPa            # overpressure below the ramp, from one side of the field to the other
  highest: 19.5 MPa

seismic:
  frequency: 35 Hz          # the peak, before absorption
  phase: 30 deg
  signal_to_noise: 4

velocity:
  kind: rms                 # or interval
  domain: time              # or depth
  bias: 0.03                # 3% fast,
  error: 0.015              # with a smooth error of 1.5%
  spacing: 400 m

wells:
  count: 6
  deviated: 1
  untested: 0
  depth: 3200 m             # below the seabed
  log_step: 0.5 m
