import type { Scalar } from 'yaml';
import type { SourceText } from '../errors.ts';
import type { Locate } from './positioned.ts';
import { writtenText } from './yaml-tree.ts';

/** A scalar's text, whose every character can be traced to the file through folding, indentation and escapes. */
export function scalarText(node: Scalar.Parsed, file: string, locate: Locate): SourceText {
  const text = writtenText(node);
  let offsets: Uint32Array | undefined;
  return {
    text,
    placeAt(offset) {
      offsets ??= align(text, node, file);
      return locate(offsets[Math.max(0, Math.min(offset, text.length))] ?? node.range[0]);
    },
  };
}

const isBlank = (character: string | undefined) => character !== undefined && ' \t\r\n'.includes(character);

const escapeDigits: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };

/** YAML changes only white space and escapes, so the other characters pair off in order. */
function align(text: string, node: Scalar.Parsed, file: string): Uint32Array {
  const offsets = new Uint32Array(text.length + 1);
  const end = node.range[1];
  const escapes = node.type === 'QUOTE_DOUBLE';
  let at = contentStart(node, file);
  for (let index = 0; index < text.length; index++) {
    const blank = isBlank(text[index]);
    while (at < end) {
      const joinsLines = escapes && file[at] === '\\' && /[\r\n]/.test(file.charAt(at + 1));
      const blankEscape = escapes && /^\\([nrt ]|(x|u00|U000000)(20|0[9ad]))/i.exec(file.slice(at, at + 10));
      if (blank || !(isBlank(file[at]) || joinsLines || blankEscape)) break;
      at += blankEscape ? blankEscape[0].length : 1;
    }
    offsets[index] = Math.min(at, end);
    if (blank) continue;
    if (escapes && file[at] === '\\') {
      // One \U escape gives both halves of a surrogate pair.
      if (file[at + 1] === 'U' && (text.codePointAt(index) ?? 0) > 0xffff) offsets[++index] = at;
      at += 2 + (escapeDigits[file.charAt(at + 1)] ?? 0);
    } else {
      at += node.type === 'QUOTE_SINGLE' && file[at] === "'" ? 2 : 1;
    }
  }
  offsets[text.length] = Math.min(at, end);
  return offsets;
}

function contentStart({ type, range }: Scalar.Parsed, file: string): number {
  if (type === 'QUOTE_DOUBLE' || type === 'QUOTE_SINGLE') return range[0] + 1;
  if (type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED')
    return file.indexOf('\n', range[0]) + 1 || range[0];
  return range[0];
}
