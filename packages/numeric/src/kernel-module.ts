const PAGE_BYTES = 65536;
/** The first page is left to the kernel's own constants. */
const FIRST_FREE_BYTE = PAGE_BYTES;
/** A vector load may run past the end of an array by this much, and reads zeros. */
const SLACK_BYTES = 64;
const MAX_PAGES = 65536;

interface ArrayType {
  readonly BYTES_PER_ELEMENT: number;
  readonly prototype: ArrayBufferView;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): ArrayBufferView;
}

/** The arrays that a kernel works on, each as its type and length: `{ row: [Float32Array, width] }`. */
type MemoryLayout = Readonly<Record<string, readonly [type: ArrayType, length: number]>>;

export interface KernelInstance<Functions, Layout extends MemoryLayout> {
  readonly kernels: Functions;
  /** Zeroed views of the instance's memory, aligned to 16 bytes. Pass a kernel an array as its `byteOffset`. */
  readonly arrays: { readonly [Name in keyof Layout]: Layout[Name][0]["prototype"] };
}

const compiled = new Map<string, WebAssembly.Module>();

/** A compiled AssemblyScript module. `Functions` gives the types of its exports, with pointers as numbers. */
export class KernelModule<Functions> {
  readonly #module: WebAssembly.Module;

  /** Each binary is compiled once in a process, however often it is named. */
  constructor(wasmBase64: string) {
    this.#module = compiled.get(wasmBase64) ?? new WebAssembly.Module(Buffer.from(wasmBase64, "base64"));
    compiled.set(wasmBase64, this.#module);
  }

  /**
   * An instance with a memory of its own that holds the given arrays. The memory never grows, so the views stay
   * valid, and it is freed with them. Make one instance for each image and stream rows or stamps through it:
   * fresh memory costs more than most kernels do.
   */
  instantiate<Layout extends MemoryLayout>(layout: Layout): KernelInstance<Functions, Layout> {
    let end = FIRST_FREE_BYTE;
    const placed = Object.entries(layout).map(([name, [type, length]]) => {
      const offset = end;
      end += Math.ceil((length * type.BYTES_PER_ELEMENT) / 16) * 16 + SLACK_BYTES;
      return { name, type, length, offset };
    });
    const pages = Math.ceil(end / PAGE_BYTES);
    if (!(pages <= MAX_PAGES)) throw new RangeError(`a kernel's arrays take ${end} bytes, and the limit is 4 GiB`);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(this.#module, { env: { memory } });
    const views = placed.map(({ name, type, length, offset }) => [name, new type(memory.buffer, offset, length)]);
    return { kernels: exports as Functions, arrays: Object.fromEntries(views) } as KernelInstance<Functions, Layout>;
  }
}
