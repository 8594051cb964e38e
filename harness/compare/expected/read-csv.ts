import { SluiceError, type Place } from '../../../src/base/index.ts';
import type { CsvText } from './expectation.ts';

export interface CsvRecord {
  readonly place: Place;
  /** An empty cell is null, and `""` is the empty string. */
  readonly cells: readonly (string | null)[];
  /** The indexes of the cells that stood in quotes. */
  readonly quoted: readonly number[];
}

export interface ReadCsvOptions {
  readonly delimiter?: string;
  readonly placeOfLine: (line: number) => Place;
}

/**
 * RFC 4180, with any line ends, and spaces allowed around a quoted cell. A blank line is a record of
 * one null. Papa Parse cannot do this job: it reads an empty cell and `""` alike.
 */
export function* readCsv(
  text: string,
  { delimiter = ',', placeOfLine }: ReadCsvOptions,
): Generator<CsvRecord> {
  const endsCell = (at: number) => at >= text.length || text[at] === delimiter || isLineEnd(text[at]);
  let at = 0;
  let line = 0;
  const refuse = (message: string) => new SluiceError('project', message, { place: placeOfLine(line) });

  function quotedCell(opening: number): string {
    let closing = text.indexOf('"', opening + 1);
    while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
    if (closing < 0) throw refuse('a quote opens a cell on this line and is never closed');
    at = skipSpaces(text, closing + 1);
    if (!endsCell(at)) throw refuse('text follows the closing quote of a cell; inside quotes, write " as ""');
    const content = text.slice(opening + 1, closing);
    line += content.match(/\r\n?|\n/g)?.length ?? 0;
    return content.replaceAll('""', '"');
  }

  function bareCell(): string | null {
    const start = at;
    while (!endsCell(at)) at++;
    return at === start ? null : text.slice(start, at);
  }

  while (at < text.length) {
    const place = placeOfLine(line);
    const cells: (string | null)[] = [];
    const quoted: number[] = [];
    do {
      const first = skipSpaces(text, at);
      if (text[first] === '"') quoted.push(cells.length);
      cells.push(text[first] === '"' ? quotedCell(first) : bareCell());
    } while (text[at++] === delimiter);
    if (text[at - 1] === '\r' && text[at] === '\n') at++;
    line++;
    yield { place, cells, quoted };
  }
}

/** Where a line of CSV stands in its file. `line` counts from 0. */
export function placeOfCsvLine({ place, lines }: CsvText, line: number): Place {
  return lines?.[line] ?? { path: place.path, line: place.line + line };
}

export function isBlankLine({ cells, quoted }: CsvRecord): boolean {
  return cells.length === 1 && quoted.length === 0 && !cells[0]?.trim();
}

/** The column names in a header. Spaces outside quotes are dropped. */
export function headerNames({ cells, quoted }: CsvRecord): string[] {
  return cells.map((cell, index) => (quoted.includes(index) ? cell : cell?.trim()) ?? '');
}

function isLineEnd(character: string | undefined): boolean {
  return character === '\n' || character === '\r';
}

function skipSpaces(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ') at++;
  return at;
}
