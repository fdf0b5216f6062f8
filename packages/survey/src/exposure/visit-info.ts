/** Where the telescope stands. */
export interface Observatory {
  /** Positive to the east. */
  readonly longitudeDeg: number;
  readonly latitudeDeg: number;
  readonly elevationM?: number;
}

/** The circumstances of one exposure. What neither the header nor the instrument file gives is absent. */
export interface VisitInfo {
  /** The exposure's id, which is also its visit's. */
  readonly id?: number;
  /** The middle of the exposure. */
  readonly mjdTai?: number;
  readonly exposureTimeSec?: number;
  /** The time over which dark current built up. */
  readonly darkTimeSec?: number;
  /** The telescope's pointing, ICRS. */
  readonly boresightRaDeg?: number;
  readonly boresightDecDeg?: number;
  /** At the middle of the exposure, from -180 to 180, positive to the west. */
  readonly hourAngleDeg?: number;
  /** At the boresight. */
  readonly airmass?: number;
  readonly observatory?: Observatory;
  readonly pressureHpa?: number;
  /** `science`, `bias`, `dark` or `flat`. */
  readonly observationType?: string;
  readonly object?: string;
}
