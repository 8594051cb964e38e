import { isScalar, isSeq } from 'yaml';
import { parseYamlFile, readSourceFile, SluiceError } from '../../../src/base/index.ts';
import type { PropertyPath, Place, SourceText, YamlFile } from '../../../src/base/index.ts';
import type { ProjectFile } from '../../suite/suite.ts';
import { applySplices, type Splice } from '../../golden/yaml/spans.ts';

/** One file of a project. Each edit returns the new text, and leaves the rest of the file as it was written. */
export class EditableFile {
  readonly path: string;
  readonly text: string;
  /** A `.sql` file has none. */
  readonly yaml: YamlFile | undefined;
  readonly #lineStarts: number[];
  /** The keys of every YAML entry, outer ones first. */
  readonly #entries: PropertyPath[] = [];

  static async read(path: string, file: ProjectFile): Promise<EditableFile> {
    return new EditableFile(
      path,
      'text' in file ? file.text : (await readSourceFile(file.source, path)).text,
    );
  }

  constructor(path: string, text: string) {
    this.path = path;
    this.text = text;
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    const yaml = (this.yaml = path.endsWith('.sql') ? undefined : parseYamlFile(text, path));
    const under = (keys: PropertyPath): PropertyPath[] =>
      yaml?.keysAt(keys).map((key) => [...keys, key]) ?? [];
    this.#entries.push(...under([]));
    for (const keys of this.#entries) this.#entries.push(...under(keys));
  }

  line(number: number): string {
    return this.text.slice(this.#lineStarts[number - 1] ?? this.text.length, this.#lineStarts[number]);
  }

  /** The keys that lead to the entry or list item that starts at this place. */
  keysOf({ line, column = 1 }: Place): PropertyPath | undefined {
    return this.#entries.find((keys) => {
      const place = this.yaml?.placeOf(keys);
      return place?.line === line && place.column === column;
    });
  }

  /** Where the file gives this setting: among the environment's overrides, or else at the top. */
  settingAt(keys: PropertyPath, environment: string): PropertyPath | undefined {
    return [[environment], ['environment_overrides', environment], ['env', environment], []]
      .map((layer) => [...layer, ...keys])
      .find((each) => this.yaml?.nodeAt(each));
  }

  /** The edits' offsets are into `source`, a value that the file may hold folded, indented or quoted. */
  edited(source: SourceText, edits: readonly Splice[]): string | undefined {
    const offsetOf = (at: number) => this.#offsetOf(source.placeAt(at));
    const inFile = edits.map((edit) => ({ ...edit, start: offsetOf(edit.start), end: offsetOf(edit.end) }));
    const direct = applySplices(this.text, inFile);
    const { yaml } = this;
    if (!yaml) return direct;

    const first = offsetOf(0);
    const keys = this.#entries.find((each) => {
      const node = yaml.nodeAt(each);
      return isScalar(node) && node.range[0] <= first && first < node.range[1];
    });
    if (!keys) return undefined;
    const wanted = applySplices(source.text, edits);
    // A value without quotes may need them now.
    return this.#parsesTo(direct, keys, wanted) ? direct : this.withValue(keys, JSON.stringify(wanted));
  }

  /** Gives a mapping's entry another value, which is YAML on one line. */
  withValue(keys: PropertyPath, value: string): string | undefined {
    const node = this.yaml?.nodeAt(keys);
    if (!this.yaml || !node) return undefined;
    const entry = this.#offsetOf(this.yaml.placeOf(keys));
    const [, head = '', alias] = /^([^:]*:(?:\s*&\S+)?)(\s*\*[^\s,\]}]+)?/.exec(this.text.slice(entry)) ?? [];
    const start = entry + head.length;
    const end = alias ? start + alias.length : this.text.slice(0, node.range[1]).trimEnd().length;
    return applySplices(this.text, [{ start, end, text: ` ${value}` }]);
  }

  /** Removes one name from a list. A lone name becomes an empty list. */
  withoutItem(keys: PropertyPath, index: number): string | undefined {
    const { yaml } = this;
    const node = yaml?.nodeAt(keys);
    if (!yaml || !isSeq(node) || node.items.length < 2) return this.withValue(keys, '[]');
    const lines = node.items.map((_, at) => yaml.placeOf([...keys, at]).line);
    const line = lines[index] ?? 0;
    if (!node.flow && this.line(line).trimStart().startsWith('-')) {
      const start = this.#lineStarts[line - 1] ?? 0;
      return applySplices(this.text, [{ start, end: start + this.line(line).length, text: '' }]);
    }
    const names = node.items.map((_, at) => yaml.textAt([...keys, at]).text).toSpliced(index, 1);
    const written = names.map((name) => (/^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name)));
    return this.withValue(keys, `[${written.join(', ')}]`);
  }

  #offsetOf({ line, column = 1 }: Place): number {
    return (this.#lineStarts[line - 1] ?? 0) + column - 1;
  }

  #parsesTo(text: string, keys: PropertyPath, wanted: string): boolean {
    const squeezed = (value: string) => value.replace(/\s+/g, ' ').trim();
    try {
      const file = parseYamlFile(text, this.path);
      return squeezed(file.textAt(keys).text) === squeezed(wanted);
    } catch (error) {
      if (error instanceof SluiceError) return false;
      throw error;
    }
  }
}
