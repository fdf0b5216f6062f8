export * from "./selectors/index.ts";
