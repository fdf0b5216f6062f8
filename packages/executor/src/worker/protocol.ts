import { readSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { LogLine, QuantumResult } from "@skyloom/pipeline";
import type { ReadyUnit, WorkerSetup } from "../executor.ts";

/** The worker's end of its channel. Standard output is left to the task. */
export const CHANNEL_FD = 3;

/** What the watchdog prints, followed by megabytes, before it kills a worker that is over its limit. */
export const OVER_MEMORY_MARK = "skyloom: over the memory limit at ";

const HEADER_BYTES = 4;

interface Request {
  /** Sent with the first request. */
  readonly setup?: WorkerSetup;
  readonly units: readonly ReadyUnit[];
  /** For units whose task sets none. */
  readonly memoryLimitMb: number;
}

/** Replies are about the first unit that has no result yet. */
export type Reply =
  | { readonly kind: "started" }
  | { readonly kind: "log"; readonly line: LogLine }
  | { readonly kind: "result"; readonly result: QuantumResult };

export function encodeRequest(request: Request): Buffer {
  const body = serialize(request);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32LE(body.length);
  return Buffer.concat([header, body]);
}

function readBytes(count: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(count);
  for (let filled = 0; filled < count; ) {
    const read = readSync(CHANNEL_FD, bytes, filled, count - filled, null);
    if (read === 0) return undefined;
    filled += read;
  }
  return bytes;
}

/** Blocks until the next request, or until the channel closes. */
export function receiveRequest(): Request | undefined {
  const header = readBytes(HEADER_BYTES);
  const body = header && readBytes(header.readUInt32LE());
  return body && deserialize(body);
}

/** A line of JSON, written before this returns: whatever the worker does next, the coordinator has it. */
export function sendReply(reply: Reply): void {
  writeFileSync(CHANNEL_FD, `${JSON.stringify(reply)}\n`);
}
