import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Alias,
  type ParsedNode,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { SluiceError } from '../errors.ts';
import { didYouMean } from '../text/nearest.ts';
import { integerValue } from '../values/result.ts';
import { fileLimits, tooDeepError } from './limits.ts';
import { setEntry, type Locate } from './positioned.ts';

export type ValueNode = Scalar.Parsed | YAMLMap.Parsed | YAMLSeq.Parsed;

/** A YAML value with aliases and merges settled. An anchor's tree is shared by its aliases, not copied. */
export interface YamlTree {
  readonly node: ValueNode | undefined;
  readonly data: unknown;
  /** A mapping's entries by key, or a list's items by their index as text. */
  readonly entries: ReadonlyMap<string, YamlEntry> | undefined;
  /** The size that the value would have with every alias written out. */
  readonly size: Size;
}

export interface YamlEntry {
  /** Where the key, or the list's item, stands. */
  readonly offset: number;
  readonly tree: YamlTree;
}

interface Size {
  values: number;
  characters: number;
  depth: number;
}

interface ReadState {
  readonly locate: Locate;
  /** Each anchor's tree, which is undefined while the anchor's own value is being read. */
  readonly anchors: Map<string, YamlTree | undefined>;
  /** Entries that merge keys have copied so far. */
  merged: number;
}

/** Reads the document in one pass. The library's `toJS` would search it again for each alias. */
export function readYamlTree(root: ParsedNode | null, locate: Locate): YamlTree {
  return readNode(root, { locate, anchors: new Map(), merged: 0 });
}

function readNode(node: ParsedNode | null, state: ReadState): YamlTree {
  if (node === null) return leaf(undefined, null);
  if (isAlias(node)) return follow(node, state);
  if (node.anchor) state.anchors.set(node.anchor, undefined);
  const tree = isScalar(node)
    ? leaf(node, typeof node.value === 'bigint' ? integerValue(node.value) : node.value)
    : isMap(node)
      ? readMap(node, state)
      : readList(node, state);
  if (node.anchor) state.anchors.set(node.anchor, state.anchors.get(node.anchor) ?? tree);
  return tree;
}

function leaf(node: ValueNode | undefined, data: unknown): YamlTree {
  const characters = typeof data === 'string' ? data.length : 0;
  return { node, data, entries: undefined, size: { values: 1, characters, depth: 0 } };
}

function follow(alias: Alias.Parsed, { anchors, locate }: ReadState): YamlTree {
  const tree = anchors.get(alias.source);
  if (tree) return tree;
  const hint = didYouMean(alias.source, anchors.keys()) || '; text that starts with * needs quotes';
  const message = anchors.has(alias.source)
    ? `the alias *${alias.source} stands inside its own anchor`
    : `the alias *${alias.source} has no anchor above it${hint}`;
  throw new SluiceError('project', message, { place: locate(alias.range[0]) });
}

function readList(node: YAMLSeq.Parsed, state: ReadState): YamlTree {
  const items = node.items.map((item) => ({ offset: item.range[0], tree: readNode(item, state) }));
  const entries = new Map(items.map((item, index) => [String(index), item]));
  return { node, data: items.map(({ tree }) => tree.data), entries, size: measure(entries, state) };
}

function readMap(node: YAMLMap.Parsed, state: ReadState): YamlTree {
  const entries = new Map<string, YamlEntry>();
  const own = new Map<string, number>();
  for (const pair of node.items) {
    const offset = pair.key.range[0];
    const key = readNode(pair.key, state);
    const tree = readNode(pair.value, state);
    if (typeof key.data === 'symbol') {
      merge(entries, { offset, tree }, state);
      continue;
    }
    if (!isScalar(key.node)) throw yamlError('a key must be text, not a list or a mapping', offset, state);
    const name = writtenText(key.node);
    const first = own.get(name);
    if (first !== undefined) {
      const message = `duplicate key "${name}"; it is first on line ${state.locate(first).line}`;
      throw yamlError(message, offset, state);
    }
    own.set(name, offset);
    entries.set(name, { offset, tree });
  }
  const size = measure(entries, state);
  const data = {};
  for (const [name, { tree }] of entries) setEntry(data, name, tree.data);
  return { node, data, entries, size };
}

function merge(entries: Map<string, YamlEntry>, { offset, tree }: YamlEntry, state: ReadState): void {
  const sources = isSeq(tree.node) ? [...(tree.entries?.values() ?? [])].map((item) => item.tree) : [tree];
  for (const source of sources) {
    if (!isMap(source.node)) throw yamlError('<< merges a mapping or a list of mappings', offset, state);
    state.merged += source.entries?.size ?? 0;
    if (state.merged > fileLimits.values) throw tooLarge('values', offset, state);
    for (const [name, entry] of source.entries ?? []) if (!entries.has(name)) entries.set(name, entry);
  }
}

function measure(entries: ReadonlyMap<string, YamlEntry>, state: ReadState): Size {
  const size = { values: 1, characters: 0, depth: 1 };
  for (const [name, { offset, tree }] of entries) {
    size.values += tree.size.values;
    size.characters += name.length + tree.size.characters;
    size.depth = Math.max(size.depth, tree.size.depth + 1);
    if (size.values > fileLimits.values) throw tooLarge('values', offset, state);
    if (size.characters > fileLimits.characters) throw tooLarge('characters', offset, state);
    if (size.depth > fileLimits.depth) throw tooDeepError(state.locate(offset));
  }
  return size;
}

/** A scalar as the author wrote it: `007` and `1.10` keep their digits. */
export function writtenText(node: Scalar.Parsed): string {
  return typeof node.value === 'string' ? node.value : node.source;
}

function tooLarge(unit: 'values' | 'characters', offset: number, state: ReadState): SluiceError {
  const limit = fileLimits[unit].toLocaleString('en-US');
  const message = `with its aliases written out, the YAML passes the limit of ${limit} ${unit}`;
  return yamlError(message, offset, state);
}

function yamlError(message: string, offset: number, { locate }: ReadState): SluiceError {
  return new SluiceError('project', message, { place: locate(offset) });
}
