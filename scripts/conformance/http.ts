import { isDeepStrictEqual } from 'node:util';
import { withDir } from 'tmp-promise';
import { z } from 'zod';
import { jsonValue } from '../../src/connectors/exact-values.ts';
import { signToken, startServer, tokenKey } from '../../src/server/index.ts';
import { type Check, readCases } from './check.ts';
import { applyFiles } from './model-runs.ts';

const callSchema = z.object({
  name: z.string(),
  method: z.string(),
  path: z.string(),
  user: z.record(z.string(), z.unknown()).nullable(),
  body: z.string().nullable(),
  rill: z.object({ status: z.number(), body: z.string().optional() }),
});

const fileSchema = z.object({ files: z.record(z.string(), z.string()), calls: z.array(callSchema) });

/** Every call must have Rill's outcome, or else put a report in the server's log. */
export async function checkHttpCalls(path: string, only: RegExp): Promise<Check[]> {
  const { files, calls } = await readCases(path, fileSchema);
  const checkAll = async ({ path: folder }: { path: string }) => {
    await applyFiles(folder, files);
    const checks: Check[] = [];
    for (const call of calls)
      if (only.test(call.name)) checks.push(await checkCall(folder, call, filesBehind(call.path, files)));
    return checks;
  };
  return withDir(checkAll, { unsafeCleanup: true });
}

/** A server logs each report once, so each call gets a server of its own. */
async function checkCall(
  folder: string,
  call: z.output<typeof callSchema>,
  used: readonly string[],
): Promise<Check> {
  const { name, method, path, user, body, rill } = call;
  const lines: string[] = [];
  const server = await startServer(folder, {
    host: '127.0.0.1',
    port: 0,
    watch: false,
    log: ({ text }) => lines.push(text),
  });
  try {
    const token = user && (await signToken(await tokenKey(folder, undefined), user, Date.now() + 600_000));
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    const url = `${server.url}/v1/instances/default/api/${path}`;
    const response = await fetch(url, { method, headers, body });
    const text = await response.text();
    const reports = lines.flatMap((line) => {
      const [, file, id] = /warning: (?:(\S+):\d+: )?.*\[([a-z-]+)\]$/s.exec(line) ?? [];
      // As it loads, the server also logs the reports on files that this call does not use.
      return id && (!file || used.includes(file)) ? id : [];
    });
    // Any refusal counts as Rill's, whatever its status. No body was recorded for the OpenAPI document.
    const same =
      rill.status === 200
        ? response.ok && (rill.body === undefined || isDeepStrictEqual(numbersIn(text), numbersIn(rill.body)))
        : !response.ok;
    const problem = `expected ${rill.status} ${rill.body}, got ${response.status} ${text.slice(0, 200)}`;
    return { name, problem: same || reports.length > 0 ? undefined : problem, same, reports };
  } finally {
    await server.stop();
  }
}

/** The file of the API at this path, and those of the APIs that it calls. */
function filesBehind(path: string, files: Readonly<Record<string, string>>): string[] {
  const used = new Set([`apis/${path.replace(/\?.*/, '').toLowerCase()}.yaml`]);
  for (const file of used)
    for (const [, name] of files[file]?.matchAll(/\bapi: (\w+)/g) ?? []) used.add(`apis/${name}.yaml`);
  return [...used];
}

/** Parses JSON so that numbers are equal by value: every digit counts, and their spelling does not. */
function numbersIn(text: string): unknown {
  if (!text.startsWith('[')) return text;
  return jsonValue(text.replace(/(?<=:)\d(?:\.\d+)?e\+\d+/g, (number) => String(BigInt(Number(number)))));
}
