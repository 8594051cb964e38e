import { formatPlace, SluiceError, type Place, type YamlFile } from '../../src/base/index.ts';

/** A suite that cannot run, with everything that is wrong with it. */
export class InvalidSuite extends SluiceError {
  readonly problems: readonly { readonly message: string; readonly place: Place }[];

  constructor(path: string, errors: readonly SluiceError[]) {
    const located = errors.map(({ message, place }) => ({ message, place: place ?? { path, line: 1 } }));
    // A test is read once for each engine, so its problems come that often.
    const distinct = new Map(located.map((each) => [`${formatPlace(each.place)}: ${each.message}`, each]));
    const sorted = [...distinct].sort(([, a], [, b]) => a.place.line - b.place.line);
    super('project', sorted.map(([line]) => line).join('\n'), { place: sorted[0]?.[1].place });
    this.problems = sorted.map(([, problem]) => problem);
  }
}

/** Reads every item, so that one run shows all their problems and not only the first. */
export async function readEach<Item, Read>(
  file: YamlFile,
  items: Iterable<Item>,
  read: (item: Item) => Read | Promise<Read>,
): Promise<Read[]> {
  const results: Read[] = [];
  const errors: SluiceError[] = [];
  for (const item of items) {
    try {
      results.push(await read(item));
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new InvalidSuite(file.path, errors);
  return results;
}
