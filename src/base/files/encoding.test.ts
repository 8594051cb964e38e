import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SluiceError } from '../errors.ts';
import { decodeFile, encodeFile } from './encoding.ts';

const text = 'café: 5 €\r\n';
const utf16 = Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE', utf16],
  ['UTF-16LE with a mark', Buffer.from([0xff, 0xfe, ...utf16])],
  ['UTF-16BE', Buffer.from(utf16).swap16()],
  ['UTF-16BE with a mark', Buffer.from([0xff, 0xfe, ...utf16]).swap16()],
  ['Windows-1252', Buffer.from('caf\xe9: 5 \x80\r\n', 'latin1')],
])('reads %s, and writes the same bytes', (_, bytes) => {
  const decoded = decodeFile(bytes, 'a.yaml');
  expect(decoded.text).toBe(text);
  expect(Buffer.from(encodeFile(decoded.text, decoded.encoding))).toEqual(bytes);
});

test('any bytes come back exactly, or are refused with a line', () => {
  const start = fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]);
  fc.assert(
    fc.property(start, fc.uint8Array(), (mark, rest) => {
      const bytes = Buffer.from([...mark, ...rest]);
      let decoded;
      try {
        decoded = decodeFile(bytes, 'a.yaml');
      } catch (error) {
        return error instanceof SluiceError && error.place!.line >= 1;
      }
      return bytes.equals(encodeFile(decoded.text, decoded.encoding));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('refuses a binary file', () => {
  expect(() => decodeFile(Buffer.from('PAR1\n\0\0'), 'a.yaml')).toThrow('is not text');
});

test('refuses to write what Windows-1252 cannot hold', () => {
  expect(() => encodeFile('a 東', { charset: 'windows-1252', byteOrderMark: false })).toThrow(
    'cannot hold "東"',
  );
});

test('UTF-8 with a stray byte is refused at its line, not read as Windows-1252', () => {
  const bytes = Buffer.concat([Buffer.from('city\nÅrhus\nTroms'), Buffer.from([0xf8])]);
  expect(() => decodeFile(bytes, 'cities.csv')).toThrow(
    expect.objectContaining({ place: { path: 'cities.csv', line: 3 } }),
  );
});
