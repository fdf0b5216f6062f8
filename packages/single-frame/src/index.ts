export { IsrTask } from "./isr/isr-task.ts";
