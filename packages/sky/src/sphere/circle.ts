import { UserError } from "@skyloom/base";
import type { Region } from "./region.ts";
import { angleRad, RAD_PER_DEG, type SkyPoint, toVector, type Vector3 } from "./vector.ts";

/** Every direction within `radiusDeg` of a centre, the rim included. */
export class Circle {
  readonly kind = "circle";
  readonly center: SkyPoint;
  readonly radiusDeg: number;
  readonly axis: Vector3;

  constructor(center: SkyPoint, radiusDeg: number) {
    if (!(Number.isFinite(center.ra) && Math.abs(center.dec) <= 90 && radiusDeg >= 0)) {
      throw new UserError(`no circle has RA ${center.ra}, Dec ${center.dec} and radius ${radiusDeg}.`, {
        hint: "Give degrees, with Dec between -90 and 90 and a radius of 0 or more.",
      });
    }
    this.center = { ra: center.ra, dec: center.dec };
    this.radiusDeg = Math.min(radiusDeg, 180);
    this.axis = toVector(center);
  }

  contains(point: SkyPoint): boolean {
    return this.containsVector(toVector(point));
  }

  containsVector(vector: Vector3): boolean {
    return angleRad(this.axis, vector) <= this.radiusDeg * RAD_PER_DEG;
  }

  overlaps(other: Region): boolean {
    if (other.kind === "polygon") return other.overlaps(this);
    return angleRad(this.axis, other.axis) <= (this.radiusDeg + other.radiusDeg) * RAD_PER_DEG;
  }

  padded(paddingArcsec: number): Circle {
    return new Circle(this.center, this.radiusDeg + paddingArcsec / 3600);
  }

  boundingCircle(): Circle {
    return this;
  }
}
