// The 2-D bases hold every term of total degree up to `order`, by rising degree and then by rising power of v:
// 1, u, v, u², uv, v², ... So a lower order's terms are the start of a higher order's.

export function termCount(order: number): number {
  return ((order + 1) * (order + 2)) >> 1;
}

/** The powers of u and of v in each term. */
export function termPowers(order: number): [number, number][] {
  const powers: [number, number][] = [];
  for (let degree = 0; degree <= order; degree++) {
    for (let q = 0; q <= degree; q++) powers.push([degree - q, q]);
  }
  return powers;
}

/** The monomials u^p v^q. Scale u and v to about [-1, 1] before fitting with them. */
export function polynomialTerms(
  order: number,
  u: number,
  v: number,
  out: Float64Array = new Float64Array(termCount(order)),
): Float64Array {
  out[0] = 1;
  for (let degree = 1; degree <= order; degree++) {
    const start = termCount(degree - 1);
    for (let q = 0; q < degree; q++) out[start + q] = out[start - degree + q] * u;
    out[start + degree] = out[start - 1] * v;
  }
  return out;
}

/** The Chebyshev products T_p(u) T_q(v), for u and v in [-1, 1]. */
export function chebyshevTerms(
  order: number,
  u: number,
  v: number,
  out: Float64Array = new Float64Array(termCount(order)),
): Float64Array {
  let index = 0;
  for (let degree = 0; degree <= order; degree++) {
    for (let q = 0; q <= degree; q++) out[index++] = chebyshev(degree - q, u) * chebyshev(q, v);
  }
  return out;
}

function chebyshev(degree: number, u: number): number {
  let previous = u;
  let current = 1;
  for (let n = 0; n < degree; n++) {
    const next = 2 * u * current - previous;
    previous = current;
    current = next;
  }
  return current;
}
