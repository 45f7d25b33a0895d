# Stands in for a display whose model is not known yet, so that it can be switched on. Every model
# takes the write. The read is no model's write, but the sirius and ctouch manuals do not list it.
name: unidentified
description: Unidentified display
properties:
  power: {write: PWR, read: PWS, also_reads: {DPM: "ON"}}
