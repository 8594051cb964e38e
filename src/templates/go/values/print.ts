import { formatFloat } from './numbers.ts';
import { callerText, replacePattern, isText, joinText, stringOf, type Text } from '../../origin/text.ts';
import { surveyGoValue } from './taint.ts';
import { GoMap, TypedInteger, isGoList, unwrap, type GoValue } from './value.ts';

function show(value: GoValue): string {
  const plain = unwrap(value);
  if (plain == null) return '<nil>';
  if (typeof plain === 'number') return formatFloat(plain);
  if (plain instanceof TypedInteger) return plain.label ?? String(plain.value);
  if (isGoList(plain)) return `[${plain.map(show).join(' ')}]`;
  if (!(plain instanceof GoMap)) return plain.toString();
  return `map[${plain
    .sorted()
    .map(([key, item]) => `${stringOf(key)}:${show(item)}`)
    .join(' ')}]`;
}

/** A value as Go's `%v` prints it. A list or map that holds anything of the caller's is all the caller's. */
export function print(value: GoValue): Text {
  if (isText(value)) return value;
  return surveyGoValue(value).tainted ? callerText(show(value)) : show(value);
}

/** Go's `fmt.Sprint`: a space goes between two values if neither is a string. */
export function printAll(values: readonly GoValue[]): Text {
  return joinText(
    values.flatMap((value, at) =>
      at > 0 && !isText(value) && !isText(values[at - 1]) ? [' ', print(value)] : [print(value)],
    ),
  );
}

const unprintable = /["\\]|[^\p{L}\p{M}\p{N}\p{P}\p{S} ]/gu;
const beyondPrintableAscii = /["\\]|[^ -~]/gu;

/** The characters that Go's short escapes stand for: `n` is the letter of `\n`. */
export const shortEscapes = new Map(
  Object.entries({ a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', '\\': '\\' }),
);
const letters = new Map([...shortEscapes].map(([letter, character]) => [character, letter])).set('"', '"');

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

export function goQuote(text: Text, asciiOnly = false): Text {
  return joinText(['"', replacePattern(text, asciiOnly ? beyondPrintableAscii : unprintable, goEscape), '"']);
}
