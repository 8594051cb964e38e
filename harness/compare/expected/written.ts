import { isList, isRecord, type Value } from '../../../src/base/index.ts';
import type { Written } from './expectation.ts';

export const writtenNull: Written = { kind: 'null' };

const jsonToken = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*/g;

/** Parses JSON, and keeps the spelling of each number. It throws a SyntaxError for invalid JSON or a repeated key. */
export function parseWrittenJson(text: string): Written {
  JSON.parse(text);
  // Numbers pass through JSON.parse as tagged strings. Each key is tagged with its offset, which keeps keys
  // such as "2" in their order, and keeps a repeated key from replacing the first.
  const tagged = text.replace(jsonToken, (token, string?: string, colon?: string, offset?: number) => {
    if (string === undefined) return `"n${token}"`;
    return `"${colon === undefined ? 's' : `${offset}:`}${token.slice(1)}`;
  });
  return untag(JSON.parse(tagged));
}

export function tryWrittenJson(text: string): Written | undefined {
  if (!/^\s*(?:[[{"\d-]|true|false|null)/.test(text)) return undefined;
  try {
    return parseWrittenJson(text);
  } catch {
    return undefined;
  }
}

/** Classifies a scalar that has no column type. Only JSON's spellings are numbers, so `007` is text. */
export function scalarKind({
  text,
  plain,
}: Extract<Written, { kind: 'scalar' }>): 'number' | 'boolean' | 'text' {
  if (plain && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) return 'number';
  return plain && parseBoolean(text) !== undefined ? 'boolean' : 'text';
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
}

/** Spells a value. NaN and infinity keep their names, which JSON would lose. */
export function toWritten(value: Value): Written {
  if (value === null) return writtenNull;
  if (isList(value)) return { kind: 'list', items: value.map(toWritten) };
  if (!isRecord(value)) return { kind: 'scalar', text: String(value), plain: typeof value !== 'string' };
  return {
    kind: 'map',
    entries: new Map(Object.entries(value).map(([key, member]) => [key, toWritten(member)])),
  };
}

function untag(value: unknown): Written {
  if (typeof value === 'string') return { kind: 'scalar', text: value.slice(1), plain: value[0] === 'n' };
  if (typeof value === 'boolean') return { kind: 'scalar', text: String(value), plain: true };
  if (typeof value !== 'object' || value === null) return writtenNull;
  if (Array.isArray(value)) return { kind: 'list', items: value.map(untag) };
  const entries = new Map<string, Written>();
  for (const [tagged, member] of Object.entries(value)) {
    const colon = tagged.indexOf(':');
    const key = tagged.slice(colon + 1);
    if (entries.has(key))
      throw new SyntaxError(
        `the key ${JSON.stringify(key)} is repeated in JSON at position ${tagged.slice(0, colon)}`,
      );
    entries.set(key, untag(member));
  }
  return { kind: 'map', entries };
}
