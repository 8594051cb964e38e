import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { fail } from '../../../origin/failure.ts';
import { fromBuffer, toBuffer } from '../../values/bytes.ts';
import { define, string, type FunctionTable, type TemplateFunction } from '../signature.ts';

interface Base {
  readonly name: string;
  readonly alphabet: string;
  /** The bits in one character. `group` is the number of characters in one padded group. */
  readonly bits: number;
  readonly group: number;
}

const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const base32: Base = { name: 'base32', alphabet: `${letters}234567`, bits: 5, group: 8 };
const base64: Base = {
  name: 'base64',
  alphabet: `${letters}${letters.toLowerCase()}0123456789+/`,
  bits: 6,
  group: 4,
};

/** Reads numbers of `from` bits as numbers of `to` bits. Bits left over are padded with zeros, or dropped. */
function regroup(numbers: Iterable<number>, from: number, to: number, padded: boolean): number[] {
  const result: number[] = [];
  let [held, size] = [0, 0];
  for (const number of numbers) {
    held = (held << from) | number;
    for (size += from; size >= to; size -= to) result.push((held >> (size - to)) & (2 ** to - 1));
  }
  if (padded && size > 0) result.push((held << (to - size)) & (2 ** to - 1));
  return result;
}

function encode(bytes: Buffer, { alphabet, bits, group }: Base): string {
  const digits = regroup(bytes, 8, bits, true).map((digit) => alphabet.charAt(digit));
  return digits.join('').padEnd(Math.ceil(digits.length / group) * group, '=');
}

/** Returns the decoded bytes, or else Go's error message, which Sprig gives as the result. */
function decode(written: string, { name, alphabet, bits, group }: Base): Buffer | string {
  const text = written.replace(/[\r\n]/g, '');
  const digits = Array.from(text, (character) => alphabet.indexOf(character));
  const size = digits.includes(-1) ? digits.indexOf(-1) : digits.length;
  const partial = size % group;
  const padding = '='.repeat((group - partial) % group);
  const wholeBytes = (partial * bits) % 8 < bits;
  if (wholeBytes && text.slice(size) === padding)
    return Buffer.from(regroup(digits.slice(0, size), bits, 8, false));

  let at = size;
  if (size === text.length) at = size - partial;
  else if (wholeBytes && text.startsWith(padding, size)) at = size + padding.length;
  else if (wholeBytes && padding.startsWith(text.slice(size))) at = text.length;
  return `illegal ${name} data at input byte ${at}`;
}

function decoder(base: Base): TemplateFunction {
  return define([string], ([text]) => {
    const decoded = decode(text, base);
    return typeof decoded === 'string' ? decoded : fromBuffer(decoded);
  });
}

function hasher(algorithm: string): TemplateFunction {
  return define([string], ([text]) => createHash(algorithm).update(toBuffer(text)).digest('hex'));
}

function adler32(bytes: Buffer): number {
  let [low, high] = [1, 0];
  for (const byte of bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

const blockSize = 16;

function aesKey(password: string): Buffer {
  return Buffer.concat([toBuffer(password)], 32);
}

function encrypt(password: string, text: string): string {
  const vector = randomBytes(blockSize);
  const cipher = createCipheriv('aes-256-cbc', aesKey(password), vector);
  return Buffer.concat([vector, cipher.update(toBuffer(text)), cipher.final()]).toString('base64');
}

function decrypt(password: string, text: string): string {
  const bytes = decode(text, base64);
  if (typeof bytes === 'string') fail(bytes);
  try {
    const cipher = createDecipheriv('aes-256-cbc', aesKey(password), bytes.subarray(0, blockSize));
    return fromBuffer(Buffer.concat([cipher.update(bytes.subarray(blockSize)), cipher.final()]));
  } catch {
    return fail('the text was not encrypted with this key');
  }
}

export const encodingFunctions: FunctionTable = {
  b64enc: define([string], ([text]) => encode(toBuffer(text), base64)),
  b64dec: decoder(base64),
  b32enc: define([string], ([text]) => encode(toBuffer(text), base32)),
  b32dec: decoder(base32),
  sha1sum: hasher('sha1'),
  sha256sum: hasher('sha256'),
  sha512sum: hasher('sha512'),
  adler32sum: define([string], ([text]) => String(adler32(toBuffer(text)))),
  encryptAES: define([string, string], ([password, text]) => text && encrypt(password, text)),
  decryptAES: define([string, string], ([password, text]) => text && decrypt(password, text)),
};
