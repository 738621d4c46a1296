"""Kernels on blocks of traces: wavelets, inversion, attributes, resampling."""
