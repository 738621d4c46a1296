# A laboratory decay with no header: time, real, imaginary, magnitude.
# The wait time comes from the .par file beside it. Files on the command line replace this one.
#   ppred nmr --config configs/nmr/rwth_lab.yaml --out rwth
input:
  path: ${PPRED_DATA}/nmr/rwth_lab/sample_T2.dat
  columns: {time: 1, amplitude: 2, imaginary: 3}
  units: {time: s, amplitude: arbitrary}
corrections:
  polarisation: false   # the spectra delivered with these decays are not corrected
  # full_scale: 85      # the amplitude of a water sample of the plug's size would give porosity
pore_size:
  relaxivity: 10 um/s   # an illustration: it is not known for this rock
