import { pipeline } from 'node:stream/promises';
import {
  csvOf,
  formatPlace,
  inBatches,
  jsonRowWriter,
  columnGap,
  columnWidths,
  isNumberType,
  padRow,
  SluiceError,
  toText,
} from '../../../src/base/index.ts';
import type { Observer, RowStream, Result, Value } from '../../../src/base/index.ts';
import type { Request } from '../../../src/index.ts';
import { eventLines } from '../../run/describe.ts';
import { callerAttributes } from '../flags/caller.ts';
import { runtimeOptions } from '../flags/project.ts';
import type { QueryFlags } from './flags.ts';
import { print } from '../terminal.ts';
import { withRuntime } from '../with-runtime.ts';
import { clip } from '../../compare/diff/format-cell.ts';
import { printable } from '../../text/printable.ts';
import { count, quote, visible } from '../../text/wording.ts';

/** Runs `sluice query`. Only rows go to the standard output, so that they can be piped. */
export function runQuery(
  folder: string,
  baseRequest: Request,
  flags: QueryFlags,
  timeout?: number,
): Promise<void> {
  const advice = new Set<string>();
  return withRuntime(folder, runtimeOptions(flags), async (runtime, stop) => {
    const deadline = new AbortController();
    const signal = AbortSignal.any([stop, deadline.signal]);
    if (timeout) setTimeout(() => deadline.abort(new DOMException('', 'TimeoutError')), timeout).unref();
    const claims = { attributes: callerAttributes(flags, runtime.definition), skipChecks: flags.skipChecks };
    const request = { ...baseRequest, claims, signal, observer: eventPrinter(flags.explain, advice) };

    if (flags.format === 'table')
      return pipeOut(
        [printable(formatResultTable(await runtime.resolve(request), process.stdout.columns))],
        signal,
      );
    const rows = flags.export
      ? await runtime.stream(request, undefined)
      : inBatches(await runtime.resolve(request));
    return pipeOut(flags.format === 'csv' ? csvOf(rows, '\n') : jsonOf(rows), signal);
  }).catch((error: unknown) => {
    if (!(error instanceof SluiceError)) throw error;
    if (error.kind === 'denied' && flags.user === undefined) advice.add(callerAdvice(flags));
    throw error.with({ message: [error.message, ...advice].join('\n') });
  });
}

function callerAdvice({ attr, attributes }: QueryFlags): string {
  return Object.keys({ ...attr, ...attributes }).length === 0
    ? 'The caller is anonymous. Name one with --user <email>, or give attributes with --attr <name=value>.'
    : 'The caller has only the attributes that you gave. --user <email> also fills in "admin", "groups" and "domain".';
}

async function pipeOut(texts: Iterable<string> | AsyncIterable<string>, signal: AbortSignal): Promise<void> {
  await pipeline(texts, process.stdout, { signal, end: false }).catch((error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early, which is not an error.
    if (error.code !== 'EPIPE' && error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}

/** Writes the rows as a JSON array, with a row on each line. */
async function* jsonOf({ columns, batches }: RowStream): AsyncGenerator<string> {
  const write = jsonRowWriter(columns);
  let count = 0;
  for await (const batch of batches)
    yield batch.map((row) => (count++ ? ',\n' : '[\n') + write(row)).join('');
  yield count > 0 ? '\n]\n' : '[]\n';
}

function eventPrinter(explain: boolean | undefined, advice: Set<string>): Observer {
  const warned = new Set<string>();
  return (event) => {
    if (explain) for (const line of eventLines(event)) print(line, process.stderr);
    if (event.type === 'advice') advice.add(event.message);
    if (event.type !== 'warning') return;
    const warning = `warning: ${event.place ? `${formatPlace(event.place)}: ` : ''}${event.message}`;
    if (!warned.has(warning)) print(warning, process.stderr);
    warned.add(warning);
  };
}

const narrowest = 12;

/** Draws a result as aligned columns. Given a terminal's width, it cuts the widest text to fit. */
export function formatResultTable({ columns, rows }: Result, width = Infinity): string {
  const header = columns.map(({ name }) => visible(name));
  const body = rows.map((row) => row.map(cellOf));
  const isNumber = columns.map(({ type }) => isNumberType(type));
  const natural = columnWidths([header, ...body]);
  const widthsAt = (most: number) => natural.map((each, at) => (isNumber[at] ? each : Math.min(each, most)));
  const gaps = columnGap.length * (columns.length - 1);
  const total = (most: number) => widthsAt(most).reduce((sum, each) => sum + each, gaps);
  // A terminal that does not know its width says 0.
  let most = width || Infinity;
  while (most < Infinity && most > narrowest && total(most) > width) most--;
  const widths = widthsAt(most);

  const right = [...columns.keys()].filter((at) => isNumber[at]);
  const cut = (cell: string, at: number) => (widths[at] === natural[at] ? cell : clip(cell, widths[at] ?? 0));
  const line = (cells: readonly string[]) => padRow(cells.map(cut), widths, right).trimEnd();
  const rule = widths.map((each) => '─'.repeat(each)).join(columnGap);
  return `${[line(header), rule, ...body.map(line), `(${count(rows.length, 'row')})`].join('\n')}\n`;
}

/** Text that could be mistaken for NULL or for an empty cell is shown in quotes. */
function cellOf(value: Value): string {
  if (value === null) return 'NULL';
  return value === '' || value === 'NULL' ? quote(value) : visible(toText(value));
}
