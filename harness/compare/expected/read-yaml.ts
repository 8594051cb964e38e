// Reads values from a suite's YAML as they are spelled, for expected results and fixtures alike.
import { isMap, isScalar, isSeq } from 'yaml';
import { SluiceError, type YamlFile } from '../../../src/base/index.ts';
import type { CsvText, Keys, Written } from './expectation.ts';
import { writtenNull } from './written.ts';

export function problemAt(file: YamlFile, keys: Keys, message: string): SluiceError {
  return new SluiceError('project', message, { place: file.placeOf(keys) });
}

export function readWritten(file: YamlFile, keys: Keys): Written {
  const node = file.nodeAt(keys);
  if (isSeq(node))
    return { kind: 'list', items: node.items.map((_, index) => readWritten(file, [...keys, index])) };
  if (isMap(node)) {
    const entries = file.keysAt(keys).map((key) => [key, readWritten(file, [...keys, key])] as const);
    return { kind: 'map', entries: new Map(entries) };
  }
  if (!node || node.value === null) return writtenNull;
  const plain = node.type === 'PLAIN' && node.tag !== 'tag:yaml.org,2002:str';
  return { kind: 'scalar', text: file.textAt(keys).text, plain };
}

/** Reads the CSV text at `keys`, with the place of its first line. It is undefined if there is none. */
export function readCsvText(file: YamlFile, keys: Keys): CsvText | undefined {
  const node = file.nodeAt(keys);
  const source = file.textAt(keys);
  const { text } = source;
  if (!isScalar(node) || text.trim() === '') return undefined;
  const start = file.placeAt(node.range[0]);
  if (node.type !== 'BLOCK_LITERAL' && node.type !== 'BLOCK_FOLDED') {
    const starts = [0, ...Array.from(text.matchAll(/\n[ \t]*/g), (end) => end.index + end[0].length)];
    return { text, place: start, lines: starts.map((offset) => source.placeAt(offset)) };
  }
  const place = { path: start.path, line: start.line + 1 };
  if (node.type === 'BLOCK_LITERAL') return { text, place };

  // Folding would join the rows, so they are taken from the file.
  const lines = file.text.slice(node.range[0], node.range[1]).split(/\r?\n/).slice(1);
  const indent = leadingSpaces(lines) - leadingSpaces(text.split('\n'));
  const unfolded = lines.map((line) => line.slice(indent)).join('\n');
  return { text: unfolded.replace(/\n+$/, '\n'), place };
}

function leadingSpaces(lines: readonly string[]): number {
  return lines.find((line) => line.trim() !== '')?.search(/[^ ]/) ?? 0;
}
