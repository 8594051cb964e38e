import type { Place } from '../base/errors.ts';
import type { ModelInput } from '../project/model.ts';

/** The last part of the name in `column "x"`, ``identifier `x` ``, `identifier 'db.x'` or `with name x`. */
const blamed = /(?:column|identifier|named?|near) ["'`]?(?:\w+\.)*(\w+)/;

/**
 * The line of a model's SQL that holds the name of which an engine complains, if only one does. The
 * engine's own position is of no use: it counts in rendered SQL, inside a statement of ours.
 */
export function placeOfCulprit({ sql, preExec, postExec }: ModelInput, message: string): Place | undefined {
  const name = blamed.exec(message.split('\n', 1).join())?.[1];
  if (name === undefined) return undefined;
  const word = new RegExp(`\\b${name}\\b`, 'gi');
  const places = [sql, preExec, postExec].flatMap((source) =>
    source ? [...source.text.matchAll(word)].map(({ index }) => source.placeAt(index)) : [],
  );
  return new Set(places.map(({ path, line }) => `${path}:${line}`)).size === 1 ? places[0] : undefined;
}
