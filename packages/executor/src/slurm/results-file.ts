import { appendFileSync, closeSync, fstatSync, openSync, readSync } from "node:fs";
import { codeOf } from "@skyloom/base";
import type { QuantumResult } from "@skyloom/pipeline";

const NEWLINE = 0x0a;

/** What a job says of one unit. A unit that was skipped has no result. */
export interface JobReport {
  readonly id: number;
  readonly result?: QuantumResult;
}

/** A job's reports, one JSON line each. The job appends, and any number of coordinators follow. */
export class ResultsFile {
  #offset = 0;

  constructor(private readonly path: string) {}

  /** The newline in front ends any line that a killed job left half written. */
  append(report: JobReport): void {
    appendFileSync(this.path, `\n${JSON.stringify(report)}\n`);
  }

  /** The reports that have come since the last call. */
  readNew(): JobReport[] {
    const bytes = this.#readTail();
    const length = bytes.lastIndexOf(NEWLINE) + 1;
    this.#offset += length;
    return bytes.toString("utf8", 0, length).split("\n").flatMap(parseLine);
  }

  /** Opened afresh each time: that is what makes a network file system show another host's writes. */
  #readTail(): Buffer {
    let file: number | undefined;
    try {
      file = openSync(this.path, "r");
      const bytes = Buffer.alloc(Math.max(0, fstatSync(file).size - this.#offset));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, this.#offset));
    } catch (error) {
      if (codeOf(error) === "ENOENT" || codeOf(error) === "ESTALE") return Buffer.alloc(0);
      throw error;
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}

function parseLine(line: string): JobReport[] {
  try {
    return line === "" ? [] : [JSON.parse(line)];
  } catch {
    return [];
  }
}
