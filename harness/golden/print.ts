import { canEncode, type FileEncoding } from '../../src/base/index.ts';
import type { Written } from '../compare/index.ts';
import { escapeUnits, quote, visible } from '../text/wording.ts';

/** A value printed as YAML, ready to stand after a key or a dash. */
export interface Printed {
  /** The value on one line, which is valid anywhere. */
  readonly inline: string;
  /** The value as block lines, not yet indented. They are preferred, except inside a flow collection. */
  readonly lines?: readonly string[] | undefined;
  /** True if `lines` are the text of a block scalar. */
  readonly isText?: boolean;
}

export interface YamlPrinter {
  readonly suitsBlock: (csv: string) => boolean;
  csv(text: string): Printed;
  value(written: Written): Printed;
  /** @param flow whether to stay on one line; by default, if that is short */
  mapping(entries: Iterable<readonly [string, Printed]>, flow?: boolean): Printed;
  key(name: string): string;
}

const maxInline = 80;
/** Words that YAML reads as text, with the booleans of version 1.1 left out too. */
const plainTextPattern =
  /^(?!(?:null|true|false|yes|no|on|off)$)[\p{L}_](?:[\p{L}\p{N}_ .@/-]*[\p{L}\p{N}_.])?$/iu;

export function createPrinter(encoding: FileEncoding | undefined): YamlPrinter {
  const fits = (text: string) => !encoding || canEncode(text, encoding);
  const quoted = (text: string) =>
    quote(text).replace(/[^ -~]/gu, (character) =>
      fits(character) && !/[\ufffe\uffff]/.test(character) ? character : escape(character),
    );
  const text = (content: string) =>
    plainTextPattern.test(content) && fits(content) ? content : quoted(content);

  /** A block has no escapes, drops blank lines at its end, and loses trailing spaces to editors. */
  function suitsBlock(csv: string): boolean {
    const flat = csv.replace(/[\n\t]/g, '');
    return !/^\s|[ \t]\n|\n\n|[\ufffe\uffff]/.test(csv) && visible(flat) === flat && fits(csv);
  }

  function mapping(entries: Iterable<readonly [string, Printed]>, flow?: boolean): Printed {
    const all = [...entries].map(([name, member]) => [text(name), member] as const);
    const inline =
      all.length === 0 ? '{}' : `{ ${all.map(([key, member]) => `${key}: ${member.inline}`).join(', ')} }`;
    if (all.length === 0 || (flow ?? inline.length <= maxInline)) return { inline };
    return { inline, lines: all.flatMap(([key, member]) => entryLines(key, member)) };
  }

  function value(written: Written): Printed {
    switch (written.kind) {
      case 'null':
        return { inline: 'null' };
      case 'scalar':
        return {
          inline: written.plain && /^-?[\w.][\w.+-]*$/.test(written.text) ? written.text : text(written.text),
        };
      case 'map':
        return mapping([...written.entries].map(([key, member]) => [key, value(member)]));
      case 'list': {
        const list = sequence(written.items.map(value));
        return list.inline.length <= maxInline ? { inline: list.inline } : list;
      }
    }
  }

  return {
    suitsBlock,
    value,
    mapping,
    key: text,
    csv: (csv) => ({
      inline: quoted(csv),
      lines: suitsBlock(csv) ? csv.split('\n').slice(0, -1) : undefined,
      isText: true,
    }),
  };
}

export function sequence(items: readonly Printed[]): Printed {
  const inline = `[${items.map((item) => item.inline).join(', ')}]`;
  return { inline, lines: items.length === 0 ? undefined : items.flatMap(itemLines) };
}

export function itemLines({ inline, lines = [inline] }: Printed): string[] {
  return lines.map((line, index) => (index === 0 ? '- ' : '  ') + line);
}

function entryLines(key: string, { inline, lines, isText }: Printed): string[] {
  return lines
    ? [isText ? `${key}: |` : `${key}:`, ...lines.map((line) => `  ${line}`)]
    : [`${key}: ${inline}`];
}

/** A character beyond U+FFFF gets one long escape, since some YAML readers refuse a surrogate pair. */
function escape(character: string): string {
  const point = character.codePointAt(0) ?? 0;
  return point > 0xffff ? `\\U${point.toString(16).padStart(8, '0')}` : escapeUnits(character);
}
