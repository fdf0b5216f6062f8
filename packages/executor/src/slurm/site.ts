import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "@skyloom/base";
import { type ConfigOf, field, readSettings } from "@skyloom/task";

const SITE_FIELDS = {
  partition: field.string({ default: null, doc: "The partition to submit to." }),
  account: field.string({ default: null, doc: "The account to charge." }),
  qos: field.string({ default: null, doc: "The quality of service." }),
  options: field.list({ of: "string", default: [], doc: "More arguments for sbatch, such as --constraint=avx2." }),
  setup: field.string({ default: "", doc: "Shell lines that each job runs first." }),
  node: field.string({ default: null, doc: "Node.js on the compute nodes, if not where the coordinator's is." }),
  memoryMb: field.number({ default: null, above: 0, doc: "The memory for a task that does not state its own." }),
  timeMinutes: field.number({ default: null, above: 0, doc: "The time limit for jobs of tasks with no time-out." }),
  maxJobs: field.integer({ default: 200, min: 1, doc: "The most jobs in the queue at once, array elements counted." }),
  minJobSeconds: field.number({ default: 120, above: 0, doc: "Quanta are packed until a job has this much work." }),
  pollSeconds: field.number({ default: 30, min: 0.5, doc: "The time between calls of squeue." }),
};

/** Options with which skyloom could not follow its jobs. */
const RESERVED_OPTION = /^(--(array|job-name|wrap|wait|clusters?|test-only)(=|\s|$)|-[aJMW])/;

/** How to use one cluster. */
export type Site = ConfigOf<typeof SITE_FIELDS>;

/** Reads the site file at `path`, or else the repo's `slurm.yaml` if it has one. */
export async function readSite(repoRoot: string, path: string | undefined): Promise<Site> {
  const file = path ?? [join(repoRoot, "slurm.yaml")].find((candidate) => existsSync(candidate));
  const site = await readSettings(SITE_FIELDS, file);
  for (const option of site.options) {
    if (RESERVED_OPTION.test(option)) {
      throw new UserError(`skyloom cannot follow jobs that are submitted with ${option}.`, {
        where: file,
        hint: "Remove it.",
      });
    }
    if (!/^(--[\w-]+(=.*)?|-\w\S*)$/.test(option)) {
      throw new UserError(`"${option}" is not one option of sbatch.`, {
        where: file,
        hint: "Write each as --name=value.",
      });
    }
  }
  return site;
}
