import { UserError } from "@skyloom/base";
import { locateErrors, type Table } from "@skyloom/table";
import type { Header } from "./header/header.ts";
import { axesOf, type FitsImage, type PixelsOf, type PixelType, product } from "./image/image.ts";
import { type PixelReader, plainPixels, type ReadImageOptions, readImage } from "./image/read-image.ts";
import type { DataUnit } from "./source/byte-source.ts";
import { readAsciiTable } from "./table/read-ascii-table.ts";
import { readBinaryTable } from "./table/read-binary-table.ts";
import { imageHeaderOf, tiledPixels } from "./tiles/tiled-image.ts";

/** `empty` is an image with no pixels. `other` is a kind that cannot be read, such as random groups. */
type HduKind = "image" | "table" | "empty" | "other";

const BINARY_TABLES = ["BINTABLE", "A3DTABLE"];

const extensionOf = (header: Header): string => header.string("XTENSION")?.trim().toUpperCase() ?? "IMAGE";

function kindOf(header: Header): HduKind {
  const extension = extensionOf(header);
  const axes = axesOf(header);
  if (extension === "TABLE" || BINARY_TABLES.includes(extension)) {
    return axes.length === 2 && !header.boolean("ZTABLE") ? "table" : "other";
  }
  if (header.boolean("GROUPS") && axes[0] === 0) return "other";
  if (extension !== "IMAGE" && extension !== "IUEIMAGE") return "other";
  return axes.length > 0 && product(axes) > 0 ? "image" : "empty";
}

/** One header and its data. The data are read only when they are asked for, while the file is open. */
export class Hdu {
  readonly index: number;
  /** For a tile-compressed image, the header of the image rather than of the table that holds it. */
  readonly header: Header;
  readonly kind: HduKind;
  readonly #data: DataUnit;
  readonly #readPixels: PixelReader;
  readonly #where: string;

  constructor(index: number, header: Header, data: DataUnit, where: string) {
    const isTiled = kindOf(header) === "table" && header.boolean("ZIMAGE") === true;
    this.index = index;
    this.header = isTiled ? imageHeaderOf(header, data) : header;
    this.kind = kindOf(this.header);
    this.#data = data;
    this.#readPixels = isTiled ? tiledPixels(header, data) : plainPixels(header, data);
    this.#where = `${where}, HDU ${index}`;
  }

  /** EXTNAME */
  get name(): string | undefined {
    return this.header.string("EXTNAME")?.trim();
  }

  /** The lengths of an image's axes, slowest first: `[height, width]`. */
  get shape(): number[] {
    return axesOf(this.header).reverse();
  }

  /** The pixels, with BSCALE and BZERO applied, and NaN for BLANK. */
  readImage<T extends PixelType = PixelType>(options: ReadImageOptions<T> = {}): FitsImage<PixelsOf<T>> {
    return locateErrors(this.#where, () => {
      this.#expect("image");
      return readImage(this.header, this.#readPixels, options) as FitsImage<PixelsOf<T>>;
    });
  }

  /** The table, or the chosen columns. Its meta holds the header's other cards. */
  readTable({ columns }: { readonly columns?: readonly string[] } = {}): Table {
    return locateErrors(this.#where, () => {
      this.#expect("table");
      const read = extensionOf(this.header) === "TABLE" ? readAsciiTable : readBinaryTable;
      return read(this.header, this.#data, columns);
    });
  }

  #expect(kind: HduKind): void {
    if (this.kind === kind) return;
    const names = { image: "an image", table: "a table", empty: "no data", other: "data of an unsupported kind" };
    throw new UserError(`this HDU holds ${names[this.kind]}, not ${names[kind]}.`);
  }
}
