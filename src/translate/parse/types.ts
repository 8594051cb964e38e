import { ownEntry } from '../refusal.ts';
import type { QueryCursor } from './cursor.ts';
import type { ParsedType } from './tree.ts';

const synonyms: Record<string, string> = { integer: 'int', numeric: 'decimal', bool: 'boolean' };

export function readType(cursor: QueryCursor): ParsedType {
  let name: string;
  if (cursor.take('DOUBLE PRECISION')) name = 'double';
  else if (cursor.take('CHARACTER VARYING')) name = 'varchar';
  else name = cursor.name().text.toLowerCase();
  if (name.endsWith('signed')) cursor.takeOne('INTEGER', 'INT');
  const [size, scale] = cursor.sees('(') ? cursor.enclosed(() => cursor.list(() => readCount(cursor))) : [];
  if (cursor.take('WITH TIME ZONE')) name += 'tz';
  else cursor.take('WITHOUT TIME ZONE');
  return { name: ownEntry(synonyms, name) ?? name, size, scale };
}

export function readCount(cursor: QueryCursor): number {
  if (!/^\d{1,9}$/.test(cursor.peek()?.text ?? '')) cursor.unexpected('a whole number');
  return Number(cursor.next().text);
}
