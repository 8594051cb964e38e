const controls: Readonly<Record<string, string>> = {
  '0': '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** Decodes the text between a pair of quotes, as ClickHouse does. A backslash that escapes nothing is kept. */
export function unescaped(body: string, quote: string): string {
  const escape = new RegExp(String.raw`((?:\\x[\da-fA-F]{2})+)|\\([^])|${quote}${quote}`, 'g');
  return body.replace(escape, (whole, bytes?: string, char?: string) => {
    if (bytes) return Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString();
    if (char === undefined) return quote;
    if (char === 'N') return '';
    return controls[char] ?? (/[\\'"`/=]/.test(char) || char < ' ' ? char : whole);
  });
}
