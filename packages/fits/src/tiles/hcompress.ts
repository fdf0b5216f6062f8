import { BitReader, damagedTile } from "./bit-reader.ts";
import { invertHTransform, levelsFor } from "./h-transform.ts";

const MAGIC = 0xdd99;
const DIRECT = 0;
const QUADTREE = 15;
const MAX_BIT_PLANES = 52;

/** The fixed Huffman code of a 2 x 2 block of bits. Codes of 3 to 6 bits never share a value, so one table serves. */
// biome-ignore format: one line for each code length
const BLOCK_OF_CODE = new Map([
  [0, 1], [1, 2], [2, 4], [3, 8],
  [8, 3], [9, 5], [10, 10], [11, 12], [12, 15],
  [26, 6], [27, 7], [28, 9], [29, 11], [30, 13],
  [62, 0], [63, 14],
]);

interface Grid {
  readonly rows: number;
  readonly columns: number;
}

function readBlock(reader: BitReader): number {
  for (let code = reader.bits(3); ; code = (code << 1) | reader.bits(1)) {
    const block = BLOCK_OF_CODE.get(code);
    if (block !== undefined) return block;
  }
}

const shrunk = ({ rows, columns }: Grid, level: number): Grid => ({
  rows: Math.ceil(rows / 2 ** level),
  columns: Math.ceil(columns / 2 ** level),
});

/** The bit of one cell, from the blocks of the grid half its size. A block's highest bit is its first cell. */
const bitOf = (blocks: Uint8Array, columns: number, row: number, column: number): number =>
  (blocks[(row >> 1) * ((columns + 1) >> 1) + (column >> 1)] >> (3 - 2 * (row & 1) - (column & 1))) & 1;

/** One bit plane, as 2 x 2 blocks. In a quadtree, only the cells whose parent bit is set have a code, last first. */
function readBitPlane(reader: BitReader, grid: Grid): Uint8Array {
  const format = reader.bits(4);
  if (format === DIRECT) {
    const { rows, columns } = shrunk(grid, 1);
    return new Uint8Array(rows * columns).map(() => reader.bits(4));
  }
  if (format !== QUADTREE) throw damagedTile("a bit plane has an unknown format");
  let blocks = Uint8Array.of(readBlock(reader));
  for (let level = levelsFor(grid.rows, grid.columns) - 1; level >= 1; level--) {
    const { rows, columns } = shrunk(grid, level);
    const finer = new Uint8Array(rows * columns);
    for (let row = rows - 1; row >= 0; row--) {
      for (let column = columns - 1; column >= 0; column--) {
        if (bitOf(blocks, columns, row, column)) finer[row * columns + column] = readBlock(reader);
      }
    }
    blocks = finer;
  }
  return blocks;
}

function readQuadrant(reader: BitReader, target: Float64Array, stride: number, grid: Grid, planes: number): void {
  if (planes > MAX_BIT_PLANES) throw damagedTile(`it claims ${planes} bit planes`);
  for (let plane = planes - 1; plane >= 0; plane--) {
    const blocks = readBitPlane(reader, grid);
    const weight = 2 ** plane;
    for (let row = 0; row < grid.rows; row++) {
      for (let column = 0; column < grid.columns; column++) {
        target[row * stride + column] += weight * bitOf(blocks, grid.columns, row, column);
      }
    }
  }
}

/** H-compress (White 1992; FITS standard 4.0, section 10.4.4). The optional smoothing of lossy tiles is not applied. */
export function decodeHcompress(bytes: Uint8Array, count: number): Float64Array {
  const reader = new BitReader(bytes);
  if (reader.bits(16) !== MAGIC) throw damagedTile("it is not H-compressed");
  const [rows, columns, scale] = [reader.int32(), reader.int32(), reader.int32()];
  if (rows < 1 || rows * columns !== count) throw damagedTile(`it claims ${columns} x ${rows} pixels`);
  const sum = reader.int32() * 2 ** 32 + (reader.int32() >>> 0);
  const planes = [reader.bits(8), reader.bits(8), reader.bits(8)];

  const values = new Float64Array(count);
  const low = shrunk({ rows, columns }, 1);
  for (const rowHalf of [0, 1]) {
    for (const columnHalf of [0, 1]) {
      const grid = { rows: rowHalf ? rows >> 1 : low.rows, columns: columnHalf ? columns >> 1 : low.columns };
      const corner = rowHalf * low.rows * columns + columnHalf * low.columns;
      readQuadrant(reader, values.subarray(corner), columns, grid, planes[rowHalf + columnHalf]);
    }
  }
  if (reader.bits(4) !== 0) throw damagedTile("its bit planes do not end where they should");
  reader.skipToByte();
  for (let i = 0; i < count; i++) if (values[i] !== 0 && reader.bits(1)) values[i] = -values[i];
  values[0] = sum;
  if (scale > 1) for (let i = 0; i < count; i++) values[i] *= scale;
  invertHTransform(values, rows, columns);
  return values;
}
