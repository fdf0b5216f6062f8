/** Where one column's bytes lie in a block of rows. */
interface Strides {
  readonly rows: number;
  readonly valuesInRow: number;
  readonly valueBytes: number;
  readonly sourceStride: number;
  readonly targetStride: number;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

type Loop = (from: DataView, to: DataView, start: number, rows: number, fromStep: number, toStep: number) => void;

const LOOPS: Readonly<Record<number, Loop>> = {
  1(from, to, start, rows, fromStep, toStep) {
    for (let row = 0; row < rows; row++) to.setUint8(start + row * toStep, from.getUint8(start + row * fromStep));
  },
  2(from, to, start, rows, fromStep, toStep) {
    for (let row = 0; row < rows; row++) to.setInt16(start + row * toStep, from.getInt16(start + row * fromStep), true);
  },
  4(from, to, start, rows, fromStep, toStep) {
    for (let row = 0; row < rows; row++) to.setInt32(start + row * toStep, from.getInt32(start + row * fromStep), true);
  },
  8(from, to, start, rows, fromStep, toStep) {
    for (let row = 0, i = start, k = start; row < rows; row++, i += fromStep, k += toStep) {
      to.setInt32(k, from.getInt32(i + 4), true);
      to.setInt32(k + 4, from.getInt32(i), true);
    }
  },
};

/** Copies a column between rows and its own array, either way, reversing the bytes of each value. */
export function copySwapped(source: Uint8Array, target: Uint8Array, strides: Strides): void {
  const { rows, valuesInRow, valueBytes, sourceStride, targetStride } = strides;
  const [from, to] = [viewOf(source), viewOf(target)];
  for (let k = 0; k < valuesInRow; k++) LOOPS[valueBytes](from, to, k * valueBytes, rows, sourceStride, targetStride);
}
