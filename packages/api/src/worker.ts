import { serveWorker } from "@skyloom/executor";
import { host } from "./host.ts";

await serveWorker(host);
