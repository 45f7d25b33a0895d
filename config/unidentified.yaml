# Stands in for a display whose model is not known yet, so that it can be switched on. Every model
# takes the write, and the read is safe on all of them.
name: unidentified
description: Unidentified display
properties:
  power: {write: PWR, read: PWS, also_reads: {DPM: "ON"}}
