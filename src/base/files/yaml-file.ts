import { isScalar, type Document } from 'yaml';
import type { Place } from '../errors.ts';
import { checkFileSize, fileLimits } from './limits.ts';
import { locator, type PropertyPath, type Positioned } from './positioned.ts';
import { readYamlTree, type ValueNode, type YamlEntry, type YamlTree } from './yaml-tree.ts';
import { scalarText } from './yaml-scalar.ts';
import { offsetOfKey, parseYamlSyntax } from './yaml-syntax.ts';

export type { PropertyPath } from './positioned.ts';

/**
 * A parsed YAML file. In `data`, an integer is a `number` while that is safe and else a `bigint`,
 * and aliases share one object, so treat it as frozen. A look-up costs only the length of its keys.
 */
export interface YamlFile extends Positioned {
  readonly path: string;
  readonly text: string;
  readonly document: Document.Parsed;
  /** Values that lack their quotes, and that YAML does not read as the text that was written. */
  readonly warnings: readonly {
    readonly message: string;
    readonly place: Place;
    readonly isTemplate?: true;
  }[];
  /** The value's node, through aliases and merges. Its range counts in `text`. */
  nodeAt(keys: PropertyPath): ValueNode | undefined;
  /** A mapping's keys in the file's order, which `data` loses for keys that look like numbers. */
  keysAt(keys: PropertyPath): string[];
  placeAt(offset: number): Place;
  /** Where a document after the first has this key, at any depth. */
  placeOfUnreadKey(key: string): Place | undefined;
}

export interface YamlFileOptions {
  /** The line on which `text` starts, where it is part of a larger file. */
  readonly firstLine?: number;
  /** A text of the same length that is parsed in place of `text`, which still gives the lines. */
  readonly masked?: string | undefined;
  /** Makes a second document a warning, and no error. */
  readonly firstDocumentOnly?: boolean;
}

/** Throws a `project` error, with its line, for broken YAML or a limit passed. */
export function parseYamlFile(text: string, path: string, options: YamlFileOptions = {}): YamlFile {
  checkFileSize(text.length, fileLimits.sourceBytes, path);
  const locate = locator(text, path, options.firstLine);
  const { document, unread, warnings } = parseYamlSyntax(
    options.masked ?? text,
    locate,
    options.firstDocumentOnly,
  );
  const root = { offset: document.contents?.range[0] ?? 0, tree: readYamlTree(document.contents, locate) };

  /** Keys that lead nowhere give no tree, and the offset of the nearest entry above. */
  function descend(keys: PropertyPath): { offset: number; tree?: YamlTree } {
    let entry: YamlEntry = root;
    for (const key of keys) {
      const next = entry.tree.entries?.get(String(key));
      if (!next) return { offset: entry.offset };
      entry = next;
    }
    return entry;
  }

  return {
    path,
    text,
    document,
    data: root.tree.data,
    warnings: warnings.map(({ offset, ...warning }) => ({ ...warning, place: locate(offset) })),
    placeAt: locate,
    placeOf: (keys) => locate(descend(keys).offset),
    nodeAt: (keys) => descend(keys).tree?.node,
    keysAt: (keys) => [...(descend(keys).tree?.entries?.keys() ?? [])],
    placeOfUnreadKey(key) {
      const offset = offsetOfKey(unread, key);
      return offset === undefined ? undefined : locate(offset);
    },
    textAt(keys) {
      const { offset, tree } = descend(keys);
      if (isScalar(tree?.node) && tree.data !== null) return scalarText(tree.node, text, locate);
      return { text: '', placeAt: () => locate(offset) };
    },
  };
}
