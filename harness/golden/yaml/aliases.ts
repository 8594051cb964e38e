import { isAlias, isMap, isScalar, isSeq, type ParsedNode } from 'yaml';
import type { Keys } from '../../compare/index.ts';
import { keyOf, ownEntry, ownNodes } from './spans.ts';

interface Use {
  /** Where the anchored value shows. */
  readonly keys: Keys;
  /** The mapping that merges it, if it is merged. */
  readonly mergedInto?: ParsedNode | undefined;
}

/** Tells the other places of a file that would change with the value at some keys. */
export function echoFinder(root: ParsedNode | null): (keys: Keys) => Keys[] {
  const uses = findUses(root);

  function echoes(keys: Keys, isOrigin: boolean): Keys[] {
    const nodes = ownNodes(root, keys);
    const above = nodes.flatMap((node, depth) =>
      (uses.get(node) ?? [])
        .filter(({ mergedInto }) => !ownEntry(mergedInto, keys[depth] ?? ''))
        .map((use) => [...use.keys, ...keys.slice(depth)]),
    );
    const target = isOrigin ? nodes[keys.length] : undefined;
    const inner = target ? anchoredWithin(target).filter((node) => node !== target) : [];
    const direct = [...above, ...inner.flatMap((node) => (uses.get(node) ?? []).map((use) => use.keys))];
    return direct.flatMap((echo) => [echo, ...echoes(echo, false)]);
  }
  return (keys) => (uses.size === 0 ? [] : echoes(keys, true));
}

/** The nodes with an anchor, from this one down. */
export function anchoredWithin(node: ParsedNode | null): ParsedNode[] {
  if (!node || isAlias(node)) return [];
  const children = isScalar(node)
    ? []
    : isMap(node)
      ? node.items.flatMap(({ key, value }) => [key, value])
      : node.items;
  return [...(node.anchor ? [node] : []), ...children.flatMap(anchoredWithin)];
}

function findUses(root: ParsedNode | null): Map<ParsedNode, Use[]> {
  const anchors = new Map<string, ParsedNode>();
  const uses = new Map<ParsedNode, Use[]>();

  function walk(node: ParsedNode | null, keys: Keys, mergedInto?: ParsedNode): void {
    if (!node) return;
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (anchored)
        uses
          .set(anchored, uses.get(anchored) ?? [])
          .get(anchored)
          ?.push({ keys, mergedInto });
      return;
    }
    if (node.anchor) anchors.set(node.anchor, node);
    if (isSeq(node))
      node.items.forEach((item, index) => walk(item, mergedInto ? keys : [...keys, index], mergedInto));
    if (!isMap(node)) return;
    for (const entry of node.items) {
      const key = keyOf(entry);
      if (key === undefined) walk(entry.value, keys, node);
      else walk(entry.value, [...keys, key]);
    }
  }
  walk(root, []);
  return uses;
}
