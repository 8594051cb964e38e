import { fail } from '../../origin/failure.ts';
import { fromBytes, toBytes } from '../values/bytes.ts';
import { fitsInt64 } from '../values/convert.ts';
import { parseFloat64, parseInteger } from '../values/numbers.ts';
import { shortEscapes } from '../values/print.ts';
import type { GoToken } from './lexer.ts';

const escape = /\\(?:x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g;

/** The number that an escape stands for: a code point after `\u` and `\U`, else a byte. */
function codeOf(sequence: string, token: GoToken): number {
  const letter = sequence.charAt(1);
  if (letter === token.text[0]) return letter.charCodeAt(0);
  if (sequence.length === 2)
    return shortEscapes.get(letter)?.charCodeAt(0) ?? fail(`bad escape ${sequence}`, token.at);
  const code = /\d/.test(letter) ? parseInt(sequence.slice(1), 8) : parseInt(sequence.slice(2), 16);
  if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) fail(`bad escape ${sequence}`, token.at);
  return code;
}

export function stringLiteral(token: GoToken): string {
  const body = token.text.slice(1, -1);
  if (token.text.startsWith('`')) return body.replaceAll('\r', '');
  const bytes = toBytes(body).replace(escape, (sequence) => {
    const character = String.fromCodePoint(codeOf(sequence, token));
    return /^\\u/i.test(sequence) ? toBytes(character) : character;
  });
  return fromBytes(bytes);
}

export function characterLiteral(token: GoToken): bigint {
  const body = token.text
    .slice(1, -1)
    .replace(escape, (sequence) => String.fromCodePoint(codeOf(sequence, token)));
  if (!/^.$/su.test(body)) fail(`${token.text} is not one character; strings take double quotes`, token.at);
  return BigInt(body.codePointAt(0) ?? 0);
}

export function numberLiteral({ text, at }: GoToken): bigint | number {
  const integer = parseInteger(text);
  if (integer !== undefined) return fitsInt64(integer) ? integer : fail(`${text} overflows int`, at);
  if (/\di$/.test(text)) fail('Sluice leaves out complex numbers', at);
  return (/[.ep]/i.test(text) ? parseFloat64(text) : undefined) ?? fail(`bad number ${text}`, at);
}
