// Go's strings are bytes. Here, bytes are a string with one character for each, and a byte that is not
// valid UTF-8 lives in ordinary text as the lone surrogate U+DC00 + byte, so that nothing is lost.

const beyondAscii = /[^\p{ASCII}]+/gu;
const strayByte = /([\udc80-\udcff])/u;
const sequence =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}|[\x80-\xff]/g;

export function toBytes(text: string): string {
  return text.replace(beyondAscii, (run) =>
    run
      .split(strayByte)
      .map((part, at) =>
        at % 2 ? String.fromCharCode(part.charCodeAt(0) - 0xdc00) : Buffer.from(part).toString('latin1'),
      )
      .join(''),
  );
}

export function fromBytes(bytes: string): string {
  return bytes.replace(sequence, (found) =>
    found.length === 1
      ? String.fromCharCode(0xdc00 + found.charCodeAt(0))
      : Buffer.from(found, 'latin1').toString(),
  );
}

export function toBuffer(text: string): Buffer {
  return Buffer.from(toBytes(text), 'latin1');
}

export function fromBuffer(buffer: Buffer): string {
  return fromBytes(buffer.toString('latin1'));
}

/** Text that can leave the engine: halves of a character are rejoined, and other stray bytes become U+FFFD. */
export function wellFormed(text: string): string {
  return /\p{Cs}/u.test(text) ? fromBytes(toBytes(text)).replace(/\p{Cs}/gu, '\ufffd') : text;
}

export function compareBytes(left: string, right: string): number {
  const [a, b] = [toBytes(left), toBytes(right)];
  return a < b ? -1 : Number(a > b);
}
