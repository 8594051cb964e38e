import { z } from 'zod';
import type { Place } from '../../base/errors.ts';
import { kindNamed, type DeclaredKind } from './kinds.ts';
import type { YamlSection } from './yaml-section.ts';

/** A resource that another one names. If it has a kind, Rill does not build the other without it. */
export interface ResourceRef {
  readonly name: string;
  readonly kind: Exclude<DeclaredKind, 'source'> | undefined;
  readonly place: Place;
}

const refsSchema = z.array(
  z.union([
    z.string().transform((text) => {
      const [, type, name = text] = /^(.*)\/(.*)$/.exec(text) ?? [];
      return { name, type, kind: undefined };
    }),
    z.object({ name: z.string(), type: z.string().optional(), kind: z.string().optional() }),
  ]),
);

/** An entry of `refs` is `name`, `kind/name`, or a mapping with `name` and `type`. */
export function readRefs(section: YamlSection): ResourceRef[] {
  return (section.get('refs', refsSchema) ?? []).flatMap(({ name, ...entry }, index): ResourceRef[] => {
    const written = entry.kind ?? entry.type;
    const kind = written ? kindNamed(written) : undefined;
    if (written && !kind) {
      section.differs('missing-ref', ['refs', index], `"${written}" is no type of resource`);
      return [];
    }
    return [{ name, kind: kind === 'source' ? 'model' : kind, place: section.place('refs', index) }];
  });
}

/** Whether a reference of this kind, or of none, may be to a table. */
export function namesTable(kind: string | undefined): boolean {
  return !kind || kindNamed(kind) === 'model' || kindNamed(kind) === 'source';
}
