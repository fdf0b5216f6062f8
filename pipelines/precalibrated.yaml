description: calexp and src from frames whose WCS and zero point are known, with no reference catalogue.

tasks:
  precalibrated: PrecalibratedTask
