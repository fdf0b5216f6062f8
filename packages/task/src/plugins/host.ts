import type { StorageClass } from "@skyloom/butler";

export type ModuleExports = Readonly<Record<string, unknown>>;

export interface HostModule {
  load(): Promise<ModuleExports>;
  /** Changes when an upgrade changes the code's results. */
  digest(): string;
}

/** What the running copy of skyloom offers. The engine knows the science packages only through this. */
export interface Host {
  /** What a plugin may import, such as `skyloom` and `skyloom/science`. */
  readonly modules: Readonly<Record<string, HostModule>>;
  /** The built-in tasks. Each one's module exports it under its name. */
  readonly tasks: Readonly<Record<string, HostModule>>;
  readonly storageClasses: Readonly<Record<string, () => Promise<StorageClass>>>;
}
