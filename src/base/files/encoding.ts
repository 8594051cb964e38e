import { readFile, stat } from 'node:fs/promises';
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { SluiceError } from '../errors.ts';
import { checkFileSize, fileLimits } from './limits.ts';

export interface FileEncoding {
  readonly charset: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly byteOrderMark: boolean;
}

export interface DecodedFile {
  readonly text: string;
  readonly encoding: FileEncoding;
}

const byteOrderMark = '\uFEFF';

/** Detects the encoding and decodes the file. The byte-order mark is dropped, and line ends are left alone. */
export function decodeFile(bytes: Uint8Array, path: string): DecodedFile {
  checkFileSize(bytes.length, fileLimits.dataBytes, path);
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const charset = charsetOf(buffer);
  const whole =
    charset === 'utf-8' ? buffer.toString() : iconv().decode(buffer, charset, { stripBOM: false });
  const encoding = { charset, byteOrderMark: whole.startsWith(byteOrderMark) };
  const text = encoding.byteOrderMark ? whole.slice(1) : whole;

  const lossy = charset === 'windows-1252' || (charset === 'utf-8' && !isUtf8(buffer));
  const oddLength = charset.startsWith('utf-16') && buffer.length % 2 === 1;
  const bad = [text.indexOf('\0'), lossy ? text.indexOf('\uFFFD') : -1, oddLength ? text.length : -1].find(
    (offset) => offset >= 0,
  );
  if (bad !== undefined) {
    const message = 'the file is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8';
    throw new SluiceError('project', message, {
      place: { path, line: text.slice(0, bad).split('\n').length },
    });
  }
  return { text, encoding };
}

/** The exact inverse of `decodeFile`. Throws if the encoding cannot hold the text. */
export function encodeFile(text: string, encoding: FileEncoding): Uint8Array {
  const whole = encoding.byteOrderMark ? byteOrderMark + text : text;
  if (encoding.charset === 'utf-8') return Buffer.from(whole);
  if (!canEncode(text, encoding)) {
    const character = Array.from(text).find((each) => !canEncode(each, encoding));
    throw new SluiceError('project', `Windows-1252 cannot hold "${character}"; save the file as UTF-8`);
  }
  return iconv().encode(whole, encoding.charset, { addBOM: false });
}

export function canEncode(text: string, { charset }: FileEncoding): boolean {
  if (charset !== 'windows-1252') return true;
  return !text.includes('\uFFFD') && iconv().decode(iconv().encode(text, charset), charset) === text;
}

/** Reads a suite or project file, refusing one that is too large before loading it. `path` is for errors. */
export async function readSourceFile(location: string, path: string): Promise<DecodedFile> {
  checkFileSize((await stat(location)).size, fileLimits.sourceBytes, path);
  return decodeFile(await readFile(location), path);
}

function charsetOf(bytes: Buffer): FileEncoding['charset'] {
  const [first, second, third] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  // With no mark, UTF-16 shows by the zero byte beside its first character.
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  // UTF-8 accents beside a stray byte mean a damaged file, which Windows-1252 would garble without an error.
  const hasUtf8 = () => /[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(bytes.toString('latin1'));
  return isUtf8(bytes) || hasUtf8() ? 'utf-8' : 'windows-1252';
}

/** The library is loaded on first use, since nearly every file is UTF-8. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)('iconv-lite') as typeof Iconv;
}
