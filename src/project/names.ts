export interface Named {
  readonly name: string;
}

/** Compares two names as Rill does, whatever their case. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Whether a resource has this name. One in a namespace also answers to its plain name. */
export function answersTo(
  resource: Named & { readonly plainName?: string | undefined },
  name: string,
): boolean {
  return sameName(resource.name, name) || sameName(resource.plainName ?? resource.name, name);
}

export function namesOf(items: readonly Named[]): string[] {
  return items.map(({ name }) => name);
}

export function findByName<Item extends Named>(items: readonly Item[], name: string): Item | undefined {
  return items.find((item) => sameName(item.name, name));
}
