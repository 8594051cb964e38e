import { formatPlace, SluiceError, type Place } from '../base/errors.ts';
import { missingColumnsOf } from '../engines/missing-columns.ts';
import type { ModelInput } from '../project/model.ts';

/** The last part of the name in `column "x"`, ``identifier `x` ``, `identifier 'db.x'` or `with name x`. */
const blamed =
  /(?:column(?! named| with name)|[Ii]dentifier|named?|near|Referenced table) ["'`]?(?:\w+\.)*(\w+)/;

/** The alias of the table that lacks a column, in `Table "t" does not have` or `identifier 't.x'`. */
const blamedAlias = /(\w+)(?:" does not have|\.\w+["'`])/;

/**
 * The line of a model's SQL that holds the name of which an engine complains, if only one does. The
 * engine's own position is of no use: it counts in rendered SQL, inside a statement of ours.
 */
export function placeOfBlamedName(
  { sql, preExec, postExec }: ModelInput,
  error: SluiceError,
): Place | undefined {
  const complaint = error.message.split('\n', 1).join();
  const name = blamed.exec(complaint)?.[1] ?? missingColumnsOf(error).find((each) => /^\w+$/.test(each));
  if (name === undefined) return undefined;
  const placesOf = (pattern: string) =>
    [sql, preExec, postExec].flatMap((source) =>
      source
        ? [...source.text.matchAll(new RegExp(`\\b${pattern}\\b`, 'gi'))].map(({ index }) =>
            source.placeAt(index),
          )
        : [],
    );
  const alias = blamedAlias.exec(complaint)?.[1];
  const [qualified] = alias === undefined ? [] : placesOf(`${alias}\\W{1,3}${name}`);
  const places = placesOf(name);
  return qualified ?? (new Set(places.map(formatPlace)).size === 1 ? places[0] : undefined);
}
