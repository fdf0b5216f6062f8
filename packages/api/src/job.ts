import { serveJob } from "@skyloom/executor";

await serveJob(process.argv[2], Number(process.argv[3]));
