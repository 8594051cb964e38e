import { isAlias, isMap, isScalar, isSeq, type ParsedNode } from 'yaml';
import { groupBy } from '../../../src/base/index.ts';
import type { Keys } from '../../compare/index.ts';
import { entryKey, ownEntry, ownNodes } from './spans.ts';

interface AliasUse {
  readonly anchored: ParsedNode;
  /** Where the anchored value shows. */
  readonly keys: Keys;
  readonly mergedInto?: ParsedNode | undefined;
}

/** Makes a function that lists the other places that aliases would change along with the value at `keys`. */
export function aliasedPlaceFinder(root: ParsedNode | null): (keys: Keys) => Keys[] {
  const uses = findUses(root);

  function aliasedPlaces(keys: Keys, isOrigin: boolean): Keys[] {
    const nodes = ownNodes(root, keys);
    const above = nodes.flatMap((node, depth) =>
      (uses.get(node) ?? [])
        .filter(({ mergedInto }) => !ownEntry(mergedInto, keys[depth] ?? ''))
        .map((use) => [...use.keys, ...keys.slice(depth)]),
    );
    const target = isOrigin ? nodes[keys.length] : undefined;
    const inner = target ? anchoredWithin(target).filter((node) => node !== target) : [];
    const direct = [...above, ...inner.flatMap((node) => (uses.get(node) ?? []).map((use) => use.keys))];
    return direct.flatMap((echo) => [echo, ...aliasedPlaces(echo, false)]);
  }
  return (keys) => (uses.size === 0 ? [] : aliasedPlaces(keys, true));
}

export function anchoredWithin(node: ParsedNode | null): ParsedNode[] {
  if (!node || isAlias(node)) return [];
  const children = isScalar(node)
    ? []
    : isMap(node)
      ? node.items.flatMap(({ key, value }) => [key, value])
      : node.items;
  return [...(node.anchor ? [node] : []), ...children.flatMap(anchoredWithin)];
}

function findUses(root: ParsedNode | null): Map<ParsedNode, AliasUse[]> {
  const anchors = new Map<string, ParsedNode>();
  const uses: AliasUse[] = [];

  function walk(node: ParsedNode | null, keys: Keys, mergedInto?: ParsedNode): void {
    if (!node) return;
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (anchored) uses.push({ anchored, keys, mergedInto });
      return;
    }
    if (node.anchor) anchors.set(node.anchor, node);
    if (isSeq(node))
      node.items.forEach((item, index) => walk(item, mergedInto ? keys : [...keys, index], mergedInto));
    if (!isMap(node)) return;
    for (const entry of node.items) {
      const key = entryKey(entry);
      if (key === undefined) walk(entry.value, keys, node);
      else walk(entry.value, [...keys, key]);
    }
  }
  walk(root, []);
  return groupBy(uses, ({ anchored }) => anchored);
}
