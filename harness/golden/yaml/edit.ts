import { isCollection, isMap, isSeq, type ParsedNode } from 'yaml';
import { groupBy } from '../../../src/base/index.ts';
import type { Keys } from '../../compare/index.ts';
import { insertEntry, removeEntry, replaceEntry, type YamlEditSource } from './edit-entry.ts';
import { rearrangeItems, type ListItemEdit } from './edit-items.ts';
import type { Printed } from '../print.ts';
import { ownEntry, type Splice } from './spans.ts';

/** A change to one key of a mapping. Mappings on the way to it are made where they are missing. */
export interface YamlAssignment {
  readonly keys: Keys;
  /** Undefined removes the key. */
  readonly value: Printed | undefined;
  /** A key of the same mapping whose place this one takes. */
  readonly replaces?: string | undefined;
  /** For a list: how to get `value` from the items that are there, leaving the rest of their text alone. */
  readonly items?: readonly ListItemEdit[] | undefined;
}

/** The splices that make the assignments under `node`, whose own keys are the first `depth` of theirs. */
export function splicesFor(
  source: YamlEditSource,
  node: ParsedNode,
  assignments: readonly YamlAssignment[],
  depth = 0,
): Splice[] {
  const groups = byKey(assignments, depth);
  if (isSeq(node)) {
    return [...groups].flatMap(([index, group]) => {
      const item = node.items[Number(index)];
      return item ? splicesFor(source, item, group, depth + 1) : [];
    });
  }
  if (!isMap(node)) return [];
  const changes: Splice[][] = [];
  // These come last, after whatever is added at the end of the last value.
  const additions: Splice[] = [];
  for (const [key, group] of groups) {
    const own = group.find(({ keys }) => keys.length === depth + 1);
    const entry = ownEntry(node, own?.replaces ?? key);
    const child = entry?.value;
    if (!own && child && isCollection(child) && child.items.length > 0) {
      changes.push(splicesFor(source, child, group, depth + 1));
    } else if (own?.items && child && isSeq(child) && !child.flow) {
      changes.push([
        rearrangeItems(source, child, own.items, (item, cells) => splicesFor(source, item, cells)),
      ]);
    } else {
      const value = own ? own.value : printed(source, group, depth + 1);
      if (entry)
        changes.push([
          value
            ? replaceEntry(source, node, entry, value, own?.replaces && key)
            : removeEntry(source, node, entry),
        ]);
      else if (value) additions.push(insertEntry(source, node, key, value));
    }
  }
  return [...changes.flat(), ...additions];
}

function printed(source: YamlEditSource, assignments: readonly YamlAssignment[], depth: number): Printed {
  const entries = [...byKey(assignments, depth)].flatMap(([key, group]) => {
    const own = group.find(({ keys }) => keys.length === depth + 1);
    const value = own ? own.value : printed(source, group, depth + 1);
    return value ? [[key, value] as const] : [];
  });
  return source.printer.mapping(entries, false);
}

function byKey(assignments: readonly YamlAssignment[], depth: number): Map<string, YamlAssignment[]> {
  return groupBy(assignments, ({ keys }) => String(keys[depth]));
}
