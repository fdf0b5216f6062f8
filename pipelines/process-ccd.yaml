description: From raw frames to calibrated exposures (calexp) and their sources (src).

tasks:
  processCcd: ProcessCcdTask
  photoCal:
    class: PhotoCalTask
    config:
      reserve.fraction: 0.1
