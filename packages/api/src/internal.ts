export { host } from "./host.ts";
export * from "./index.ts";
