import { pipeline } from 'node:stream/promises';
import {
  csvOf,
  formatPlace,
  inBatches,
  jsonRowWriter,
  type Observer,
  type Request,
  type RowStream,
} from '../../../src/index.ts';
import { eventLines } from '../../run/describe.ts';
import { attributesOf } from '../flags/caller.ts';
import { runtimeOptions } from '../flags/project.ts';
import type { QueryFlags } from './flags.ts';
import { withRuntime } from '../with-runtime.ts';
import { tableOf } from './table.ts';

/** The rows have the standard output to themselves. */
export function runQuery(
  folder: string,
  question: Request,
  flags: QueryFlags,
  timeout?: number,
): Promise<void> {
  return withRuntime(folder, runtimeOptions(flags), async (runtime, stop) => {
    const deadline = new AbortController();
    const signal = AbortSignal.any([stop, deadline.signal]);
    if (timeout) setTimeout(() => deadline.abort(new DOMException('', 'TimeoutError')), timeout).unref();
    const claims = { attributes: attributesOf(flags, runtime.definition), skipChecks: flags.skipChecks };
    const request = { ...question, claims, signal, observer: reporter(flags.explain) };

    if (flags.format === 'table')
      return print([tableOf(await runtime.resolve(request), process.stdout.columns)], signal);
    const rows = flags.export
      ? await runtime.stream(request, undefined)
      : inBatches(await runtime.resolve(request));
    return print(flags.format === 'csv' ? csvOf(rows, '\n') : jsonOf(rows), signal);
  });
}

async function print(texts: Iterable<string> | AsyncIterable<string>, signal: AbortSignal): Promise<void> {
  await pipeline(texts, process.stdout, { signal, end: false }).catch((error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, is no fault.
    if (error.code !== 'EPIPE' && error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}

/** An array with a row on each line. */
async function* jsonOf({ columns, batches }: RowStream): AsyncGenerator<string> {
  const write = jsonRowWriter(columns);
  let count = 0;
  for await (const batch of batches)
    yield batch.map((row) => (count++ ? ',\n' : '[\n') + write(row)).join('');
  yield count > 0 ? '\n]\n' : '[]\n';
}

function reporter(explain: boolean | undefined): Observer {
  const warned = new Set<string>();
  return (event) => {
    if (explain) for (const line of eventLines(event)) console.error(line);
    if (event.type !== 'warning') return;
    const warning = `warning: ${event.place ? `${formatPlace(event.place)}: ` : ''}${event.message}`;
    if (!warned.has(warning)) console.error(warning);
    warned.add(warning);
  };
}
