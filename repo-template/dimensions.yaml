# The dimensions that data IDs are made of: Rubin's default set, and `cycle`.
# You can add dimensions, relations and fields here at any time. Those that exist cannot be changed.
#
#   type          integer (a record's key is `id`) or string (its key is `name`)
#   requires      dimensions without which a value is ambiguous
#   implies       dimensions that a value determines
#   fields        name: integer, float, string or boolean
#   governor      a data ID may leave it out while the repo has one value of it
#   alternateKey  fields that, joined by commas, can stand for the key
#   indexed       index datasets by it; for dimensions with many values
#   timespan      records have a span of time
#   region        records have a region of sky; regions of different families are joined where they overlap
dimensions:
  instrument:
    doc: A camera on a telescope.
    type: string
    governor: true
    fields:
      visit_max: integer
      visit_system: integer
      exposure_max: integer
      detector_max: integer
      class_name: string
  skymap:
    doc: A division of the sky into tracts and patches.
    type: string
    governor: true
    fields:
      hash: string
      tract_max: integer
      patch_nx_max: integer
      patch_ny_max: integer
  band:
    doc: A passband, whatever the instrument.
    type: string
  physical_filter:
    doc: One filter of one instrument.
    type: string
    requires: [instrument]
    implies: [band]
    aliases: [filter]
  subfilter:
    doc: A slice of a band.
    type: integer
    requires: [band]
  day_obs:
    doc: A night of observing, as YYYYMMDD.
    type: integer
    requires: [instrument]
    timespan: true
  group:
    doc: Exposures that were taken together.
    type: string
    requires: [instrument]
  visit_system:
    doc: A way of grouping exposures into visits.
    type: integer
    requires: [instrument]
    alternateKey: [name]
    fields:
      name: string
  exposure:
    doc: One readout of the whole camera.
    type: integer
    requires: [instrument]
    implies: [day_obs, group, physical_filter]
    alternateKey: [obs_id]
    indexed: true
    timespan: true
    fields:
      obs_id: string
      exposure_time: float
      dark_time: float
      observation_type: string
      observation_reason: string
      seq_num: integer
      seq_start: integer
      seq_end: integer
      target_name: string
      science_program: string
      tracking_ra: float
      tracking_dec: float
      sky_angle: float
      azimuth: float
      zenith_angle: float
      has_simulated: boolean
      can_see_sky: boolean
  visit:
    doc: An observation of the sky that is processed as one.
    type: integer
    requires: [instrument]
    implies: [day_obs, physical_filter]
    alternateKey: [name]
    indexed: true
    timespan: true
    region: observation
    fields:
      name: string
      seq_num: integer
      exposure_time: float
      target_name: string
      observation_reason: string
      science_program: string
      azimuth: float
      zenith_angle: float
  detector:
    doc: One sensor of a camera.
    type: integer
    requires: [instrument]
    aliases: [ccd]
    alternateKey: [full_name]
    fields:
      full_name: string
      name_in_raft: string
      raft: string
      purpose: string
  tract:
    doc: A part of a sky map that has one projection.
    type: integer
    requires: [skymap]
    indexed: true
    region: skymap
  patch:
    doc: A rectangle within a tract.
    type: integer
    requires: [tract]
    alternateKey: [cell_x, cell_y]
    region: skymap
    fields:
      cell_x: integer
      cell_y: integer
  cycle:
    doc: One pass of a task that repeats, from 0.
    type: integer

  # Pixels of the Hierarchical Triangular Mesh. They need no records.
  htm0: { htmLevel: 0 }
  htm1: { htmLevel: 1 }
  htm2: { htmLevel: 2 }
  htm3: { htmLevel: 3 }
  htm4: { htmLevel: 4 }
  htm5: { htmLevel: 5 }
  htm6: { htmLevel: 6 }
  htm7: { htmLevel: 7 }
  htm8: { htmLevel: 8 }
  htm9: { htmLevel: 9 }
  htm10: { htmLevel: 10 }
  htm11: { htmLevel: 11 }
  htm12: { htmLevel: 12 }

# Tables that relate dimensions.
relations:
  visit_detector_region:
    doc: What one detector saw in one visit.
    requires: [visit, detector]
    region: observation
  visit_definition:
    doc: The exposures that make up a visit.
    requires: [exposure, visit]
    alwaysJoin: true
  visit_system_membership:
    doc: The visits of a visit system.
    requires: [visit_system, visit]
    alwaysJoin: true
