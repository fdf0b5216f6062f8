description: From raw frames to the object table, on the FGCM calibration.
imports:
  - calibs.yaml
  - process-ccd.yaml
  - fgcm.yaml
  - coadd.yaml
tasks:
  makeWarp:
    class: MakeWarpTask
    config:
      useExternalPhotoCalib: true
  forcedPhotCcd:
    class: ForcedPhotCcdTask
    config:
      useExternalPhotoCalib: true
contracts:
  - contract: makeWarp.useExternalPhotoCalib == forcedPhotCcd.useExternalPhotoCalib
    msg: Coadds and light curves must be on the same calibration.
