# Can two wait times separate water, oil and gas? Needs no data.
#   ppred nmr --config configs/nmr/plan_two_waits.yaml --out plan
gradient: 17 gauss/cm
model:
  noise: 0.002          # of one echo after stacking, v/v
  fluids:
    water: {volume: 0.08, t1: 60 ms, t2: 30 ms, diffusion: 5e-5 cm2/s, width: 0.25}
    oil: {volume: 0.05, t1: 3 s, t2: 600 ms, diffusion: 2e-6 cm2/s}
    gas: {volume: 0.07, t1: 4.5 s, t2: 4.5 s, diffusion: 9e-4 cm2/s, hydrogen_index: 0.35}
  acquisitions:
    long: {echo_spacing: 1.2 ms, wait_time: 10 s, echoes: 800}
    short: {echo_spacing: 1.2 ms, wait_time: 1 s, echoes: 800}
