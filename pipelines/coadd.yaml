description: Coadds calibrated frames, and measures every object in every band and on every frame.
tasks:
  makeSkyMap: MakeSkyMapTask
  makeWarp: MakeWarpTask
  assembleCoadd: AssembleCoaddTask
  detection: DetectCoaddSourcesTask
  mergeDetections: MergeDetectionsTask
  measure: MeasureMergedCoaddSourcesTask
  mergeMeasurements: MergeMeasurementsTask
  forcedPhotCoadd: ForcedPhotCoaddTask
  makeObjectTable: MakeObjectTableTask
  forcedPhotCcd: ForcedPhotCcdTask
  makeForcedSourceTable: MakeForcedSourceTableTask
subsets:
  coaddition:
    description: The coadded images.
    subset: [makeSkyMap, makeWarp, assembleCoadd]
  multiband:
    description: The objects on the coadds.
    subset: [detection, mergeDetections, measure, mergeMeasurements, forcedPhotCoadd, makeObjectTable]
  lightCurves:
    description: The objects' fluxes on each frame.
    subset: [forcedPhotCcd, makeForcedSourceTable]
