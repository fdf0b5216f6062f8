import { cross, dot, RAD_PER_DEG, type SkyPoint, toSkyPoint, toVector, type Vector3 } from "./vector.ts";

/** Standard coordinates in degrees: `xi` to the east and `eta` to the north. */
export interface PlanePoint {
  readonly xi: number;
  readonly eta: number;
}

/** The gnomonic projection about a point. At a pole, the point's RA still says which way is east. */
export class TangentPlane {
  readonly center: Vector3;
  readonly east: Vector3;
  readonly north: Vector3;

  constructor(point: SkyPoint) {
    this.center = toVector(point);
    this.east = [-Math.sin(point.ra * RAD_PER_DEG), Math.cos(point.ra * RAD_PER_DEG), 0];
    this.north = cross(this.center, this.east);
  }

  /** NaN for a point in the far hemisphere. */
  project(point: SkyPoint): PlanePoint {
    return this.projectVector(toVector(point));
  }

  projectVector(vector: Vector3): PlanePoint {
    const depth = dot(vector, this.center);
    const factor = depth > 0 ? 1 / (depth * RAD_PER_DEG) : Number.NaN;
    return { xi: dot(vector, this.east) * factor, eta: dot(vector, this.north) * factor };
  }

  deproject(xi: number, eta: number): SkyPoint {
    return toSkyPoint(this.combine(xi * RAD_PER_DEG, eta * RAD_PER_DEG, 1));
  }

  /** The vector with these parts along east, north and the centre. */
  combine(eastward: number, northward: number, outward: number): Vector3 {
    const { east, north, center } = this;
    return [
      eastward * east[0] + northward * north[0] + outward * center[0],
      eastward * east[1] + northward * north[1] + outward * center[1],
      eastward * east[2] + northward * north[2] + outward * center[2],
    ];
  }
}
