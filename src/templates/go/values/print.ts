import { formatFloat } from './numbers.ts';
import { survey } from '../../origin/origin.ts';
import { callerText, escapeText, isText, joinText, stringOf, type Text } from '../../origin/text.ts';
import { Dict, Integer, isList, unwrap, type Value } from './value.ts';

function show(value: Value): string {
  const plain = unwrap(value);
  if (plain == null) return '<nil>';
  if (typeof plain === 'number') return formatFloat(plain);
  if (plain instanceof Integer) return plain.label ?? String(plain.value);
  if (isList(plain)) return `[${plain.map(show).join(' ')}]`;
  if (!(plain instanceof Dict)) return plain.toString();
  return `map[${plain
    .sorted()
    .map(([key, item]) => `${stringOf(key)}:${show(item)}`)
    .join(' ')}]`;
}

/** A value as Go's `%v` prints it. A list or map that holds anything of the caller's is all the caller's. */
export function print(value: Value): Text {
  if (isText(value)) return value;
  return survey(value).callers ? callerText(show(value)) : show(value);
}

/** Go's `fmt.Sprint`: a space goes between two values if neither is a string. */
export function printAll(values: readonly Value[]): Text {
  return joinText(
    values.flatMap((value, at) =>
      at > 0 && !isText(value) && !isText(values[at - 1]) ? [' ', print(value)] : [print(value)],
    ),
  );
}

const unprintable = /["\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu;
const beyondPrintableAscii = /["\\]|[^ -~]/gu;
const letters = new Map(
  Object.entries({
    '\x07': 'a',
    '\b': 'b',
    '\t': 't',
    '\n': 'n',
    '\v': 'v',
    '\f': 'f',
    '\r': 'r',
    '"': '"',
    '\\': '\\',
  }),
);

export function hex(code: number, width: number): string {
  return code.toString(16).padStart(width, '0');
}

function goEscape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const letter = letters.get(character);
  if (letter !== undefined) return `\\${letter}`;
  if (code < 0x80 || (code >= 0xdc80 && code <= 0xdcff)) return `\\x${hex(code & 0xff, 2)}`;
  return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
}

/** Text as a Go string literal. */
export function goQuote(text: Text, asciiOnly = false): Text {
  return joinText(['"', escapeText(text, asciiOnly ? beyondPrintableAscii : unprintable, goEscape), '"']);
}
