description: The direct camera of the Nickel 1 m telescope, Lick Observatory.

keywords:
  filter: FILTNAM
  date: DATE-BEG
  overscanColumns: COVER

values:
  # The header's GAIN is a setting.
  gain: 1.8
  readNoise: 10.7
  longitude: -121.6429
  latitude: 37.3414
  elevation: 1283

overrides:
  # The whole detector, binned 2 x 2.
  - when: { CDELT1U: -2, CRVAL1U: 2048, DATASEC: "[1:1024,1:1024]" }
    defects:
      - { x: 255, width: 2 }
      - { x: 783, width: 2 }
      - { x: 1002 }
      - { x: 1014, width: 10 }

config:
  PhotoCalTask:
    fiducialZeroPoint: { B: 22.7, V: 22.85 }
