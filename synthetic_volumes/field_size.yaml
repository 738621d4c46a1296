# The sand-shale basin at the size of a real survey, for timing: 1.9 billion samples, 8 GB of
# SEG-Y. Keys that are left out take the values in sand_shale.yaml.
name: field-size
seed: 1
truth: false                # it would take several times the seismic's disk space

survey:
  inlines: 2194
  crosslines: 856
  samples: 1001
  spacing: 12.5 m

wells: {count: 8, deviated: 2}
