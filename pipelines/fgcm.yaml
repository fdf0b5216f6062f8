description: >
  Calibrates a whole survey with the Forward Global Calibration Method, from the products of process-ccd
  or from the files of `skyloom ingest fgcm`.

tasks:
  makeLut: FgcmMakeLutTask
  buildStars: FgcmBuildStarsTask
  fitCycle:
    class: FgcmFitCycleTask
    repeat: { until: converged, max: 10 }
  outputProducts: FgcmOutputProductsTask
