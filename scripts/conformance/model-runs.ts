import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { withDir } from 'tmp-promise';
import { z } from 'zod';
import { SluiceError, type RuntimeEvent } from '../../src/base/index.ts';
import { jsonRowWriter } from '../../src/base/values/result.ts';
import { openRuntime, type Runtime } from '../../src/index.ts';
import { type Check, readCases } from './check.ts';

const filesSchema = z.record(z.string(), z.string().nullable());

const stepSchema = z.object({
  files: filesSchema.optional(),
  refresh: z.array(z.string()).optional(),
  full_refresh: z.array(z.string()).optional(),
  sql: z.string(),
  rill: z.object({ failures: z.array(z.unknown()), rows: z.array(z.unknown()).optional() }),
});

const casesSchema = z.array(
  z.object({ name: z.string(), environment: z.string(), files: filesSchema, steps: z.array(stepSchema) }),
);

/** Each project is opened as `sluice refresh` opens it. Every step must have Rill's outcome, or follow a report. */
export async function checkModelRuns(path: string, only: RegExp): Promise<Check[]> {
  const checks: Check[] = [];
  for (const each of await readCases(path, casesSchema)) {
    if (!only.test(each.name)) continue;
    checks.push(await withDir(({ path: folder }) => checkRun(folder, each), { unsafeCleanup: true }));
  }
  return checks;
}

async function checkRun(
  folder: string,
  { name, environment, files, steps }: z.output<typeof casesSchema>[number],
): Promise<Check> {
  await applyFiles(folder, files);
  const runtime = await openRuntime(folder, { environment });
  const reports = new Set<string>();
  const observer = (event: RuntimeEvent) => {
    if (event.type === 'warning' && event.difference) reports.add(event.difference);
  };
  let same = true;
  try {
    for (const [at, step] of steps.entries()) {
      const ours = await runStep(runtime, folder, step, observer);
      const rills = { failed: step.rill.failures.length > 0, rows: step.rill.rows };
      if (isDeepStrictEqual(ours, rills)) continue;
      same = false;
      const problem = `step ${at + 1}: expected ${JSON.stringify(rills)}, got ${JSON.stringify(ours)}`;
      if (reports.size === 0) return { name, problem };
    }
  } finally {
    await runtime.close();
  }
  return { name, problem: undefined, same, reports: [...reports] };
}

async function runStep(
  runtime: Runtime,
  folder: string,
  { files, refresh, full_refresh: full, sql }: z.output<typeof stepSchema>,
  observer: (event: RuntimeEvent) => void,
): Promise<{ failed: boolean; rows: unknown[] | undefined }> {
  const statuses = () =>
    runtime.resolve({ resolver: 'resource_status', properties: { where_error: true }, observer });
  if (files) {
    await applyFiles(folder, files);
    await runtime.reload();
  }
  // Rill builds whatever has changed before it is asked to refresh.
  await statuses();
  if (refresh ?? full)
    await runtime.refresh({ models: refresh ?? full, full: !refresh }).catch(ignoreRefusal);
  const failed = (await statuses()).rows.length > 0;
  const answer = await runtime
    .resolve({ resolver: 'sql', properties: { sql }, observer })
    .catch(ignoreRefusal);
  return {
    failed,
    rows: answer?.rows.map(jsonRowWriter(answer.columns)).map((row): unknown => JSON.parse(row)),
  };
}

function ignoreRefusal(error: unknown): undefined {
  if (!(error instanceof SluiceError)) throw error;
}

/** Writes files into a project. A null deletes one. */
export async function applyFiles(folder: string, files: z.output<typeof filesSchema>): Promise<void> {
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name);
    await mkdir(dirname(path), { recursive: true });
    await (text === null ? rm(path) : writeFile(path, text));
  }
}
