/** Finds the shortest cycle through each node that lies on one. It starts and ends with that node. */
export function findCycles<Node>(
  nodes: readonly Node[],
  edges: (node: Node) => readonly Node[],
): Map<Node, Node[]> {
  const tangled = nodesLeadingToCycles(nodes, edges);
  const next = (node: Node) => edges(node).filter((target) => tangled.has(target));
  const cycles = new Map<Node, Node[]>();
  for (const node of tangled) {
    const cycle = findPath(node, node, next);
    if (cycle) cycles.set(node, cycle);
  }
  return cycles;
}

/** Finds the shortest path of at least one step, and includes both of its ends. */
export function findPath<Node>(
  from: Node,
  to: Node,
  edges: (node: Node) => readonly Node[],
): Node[] | undefined {
  const cameFrom = new Map<Node, Node | undefined>([[from, undefined]]);
  for (const node of cameFrom.keys()) {
    for (const target of edges(node)) {
      if (target === to) {
        const path = [to];
        for (let step: Node | undefined = node; step !== undefined; step = cameFrom.get(step))
          path.push(step);
        return path.reverse();
      }
      if (!cameFrom.has(target)) cameFrom.set(target, node);
    }
  }
  return undefined;
}

/** Drops every node that leads to no cycle, so that a graph without cycles costs one pass. */
function nodesLeadingToCycles<Node>(
  nodes: readonly Node[],
  edges: (node: Node) => readonly Node[],
): Set<Node> {
  const open = new Map(nodes.map((node) => [node, new Set(edges(node))]));
  const readers = new Map(nodes.map((node) => [node, [] as Node[]]));
  for (const [node, targets] of open) for (const target of targets) readers.get(target)?.push(node);

  const settled = nodes.filter((node) => open.get(node)?.size === 0);
  for (const node of settled) {
    open.delete(node);
    for (const reader of readers.get(node) ?? []) {
      open.get(reader)?.delete(node);
      if (open.get(reader)?.size === 0) settled.push(reader);
    }
  }
  return new Set(open.keys());
}
