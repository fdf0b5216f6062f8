description: Corrected frames (fpC) of the Sloan Digital Sky Survey, already bias-subtracted and flat-fielded.

keywords:
  frameType: FLAVOR
  time: TAIHMS
  detector: CAMCOL
  sequenceNumber: RUN
  pedestal: SOFTBIAS

values:
  longitude: -105.8203
  latitude: 32.7803
  elevation: 2788

# The survey's published gains, which the headers lack. The rest of the noise is measured on each frame's sky.
overrides:
  - { when: { CAMCOL: 1, FILTER: u }, values: { gain: 1.62 } }
  - { when: { CAMCOL: 1, FILTER: g }, values: { gain: 3.32 } }
  - { when: { CAMCOL: 1, FILTER: r }, values: { gain: 4.71 } }
  - { when: { CAMCOL: 1, FILTER: i }, values: { gain: 5.165 } }
  - { when: { CAMCOL: 1, FILTER: z }, values: { gain: 4.745 } }
  - { when: { CAMCOL: 2, FILTER: u }, values: { gain: 1.825 } }
  - { when: { CAMCOL: 2, FILTER: g }, values: { gain: 3.855 } }
  - { when: { CAMCOL: 2, FILTER: r }, values: { gain: 4.6 } }
  - { when: { CAMCOL: 2, FILTER: i }, values: { gain: 6.565 } }
  - { when: { CAMCOL: 2, FILTER: z }, values: { gain: 5.155 } }
  - { when: { CAMCOL: 3, FILTER: u }, values: { gain: 1.59 } }
  - { when: { CAMCOL: 3, FILTER: g }, values: { gain: 3.845 } }
  - { when: { CAMCOL: 3, FILTER: r }, values: { gain: 4.72 } }
  - { when: { CAMCOL: 3, FILTER: i }, values: { gain: 4.86 } }
  - { when: { CAMCOL: 3, FILTER: z }, values: { gain: 4.885 } }
  - { when: { CAMCOL: 4, FILTER: u }, values: { gain: 1.6 } }
  - { when: { CAMCOL: 4, FILTER: g }, values: { gain: 3.995, saturation: 50065 } }
  - { when: { CAMCOL: 4, FILTER: r }, values: { gain: 4.76, saturation: 43653 } }
  - { when: { CAMCOL: 4, FILTER: i }, values: { gain: 4.885, saturation: 23653 } }
  - { when: { CAMCOL: 4, FILTER: z }, values: { gain: 4.775 } }
  - { when: { CAMCOL: 5, FILTER: u }, values: { gain: 1.47 } }
  - { when: { CAMCOL: 5, FILTER: g }, values: { gain: 4.05 } }
  - { when: { CAMCOL: 5, FILTER: r }, values: { gain: 4.725 } }
  - { when: { CAMCOL: 5, FILTER: i }, values: { gain: 4.64 } }
  - { when: { CAMCOL: 5, FILTER: z }, values: { gain: 3.48 } }
  - { when: { CAMCOL: 6, FILTER: u }, values: { gain: 2.17 } }
  - { when: { CAMCOL: 6, FILTER: g }, values: { gain: 4.035 } }
  - { when: { CAMCOL: 6, FILTER: r }, values: { gain: 4.895 } }
  - { when: { CAMCOL: 6, FILTER: i }, values: { gain: 4.76 } }
  - { when: { CAMCOL: 6, FILTER: z }, values: { gain: 4.69 } }

config:
  ProcessCcdTask:
    # The survey has already interpolated over them.
    isr.doCosmicRays: false
  PhotoCalTask:
    fiducialZeroPoint: { u: 23.5, g: 24.3, r: 23.9, i: 23.6, z: 21.9 }
