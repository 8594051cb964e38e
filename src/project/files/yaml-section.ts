import type { ProjectWarning } from '../resources.ts';
import { z } from 'zod';
import { reportOf, type DifferenceId } from '../../base/differences/register.ts';
import { messageOf, SluiceError, type Place, type SourceText } from '../../base/errors.ts';
import {
  formatKeys,
  isScalarValue,
  valueAt,
  type PropertyPath,
  type Positioned,
} from '../../base/files/positioned.ts';
import { unknownKey, validate } from '../../base/files/validate.ts';
import { nearest } from '../../base/text/nearest.ts';
import { isRecord } from '../../base/values/result.ts';

export interface Findings {
  readonly errors: SluiceError[];
  readonly warnings: ProjectWarning[];
}

/** Where a section stands in its file, and what becomes of the faults in it. */
interface SectionOptions {
  readonly keys?: PropertyPath;
  /** Tells whether an unknown key is only a warning, because Rill ignores it there. */
  readonly ignoresUnknownKey?: (keys: PropertyPath) => boolean;
  /** What a fault is in place of an error: a warning, or the report of a difference. */
  readonly faultsAre?: 'warnings' | { readonly reportsOf: DifferenceId };
  /** The keys that were asked for, if another section of the same mapping keeps count of them. */
  readonly known?: Set<string>;
}

const textSchema = z.string();
const flagSchema = z.boolean();
const namesSchema = z.union([z.string().transform((name) => [name]), z.array(z.string())]);
const mappingSchema = z.record(z.string(), z.unknown());
const listSchema = z.array(z.unknown());

/**
 * A mapping in a project file, read key by key. A bad value is recorded and read as absent, so one
 * pass finds all of a file's problems. As in Rill, an empty value is an absent one.
 */
export class YamlSection {
  readonly findings: Findings;
  readonly #source: Positioned;
  readonly #keys: PropertyPath;
  readonly #options: SectionOptions;
  readonly #known: Set<string>;
  readonly #omissions: string[] = [];

  constructor(source: Positioned, findings: Findings, options: SectionOptions = {}) {
    this.#source = source;
    this.findings = findings;
    this.#options = options;
    this.#keys = options.keys ?? [];
    this.#known = options.known ?? new Set();
  }

  /** The same mapping, for keys that Rill checks and Sluice can do without. Each fault is a report of `id`. */
  reporting(id: DifferenceId): YamlSection {
    return this.#with({ faultsAre: { reportsOf: id } });
  }

  /** The same mapping, for keys that Rill does not check. Each fault is a warning, and nothing is reported. */
  onlyWarning(): YamlSection {
    return this.#with({ faultsAre: 'warnings' });
  }

  /** The same mapping, in a place where Rill ignores unknown keys whatever the kind of file. */
  ignoringUnknownKeys(): YamlSection {
    return this.#with({ ignoresUnknownKey: () => true });
  }

  keys(): string[] {
    const data = valueAt(this.#source.data, this.#keys);
    return isRecord(data) ? Object.keys(data) : [];
  }

  /** The keys that nothing has asked for yet. */
  otherKeys(): string[] {
    return this.keys().filter((key) => !this.#known.has(key));
  }

  raw(key: string): unknown {
    this.#known.add(key);
    const value = valueAt(this.#source.data, [...this.#keys, key]);
    return value === null || value === '' ? undefined : value;
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  spelling(key: string, ...older: readonly string[]): string {
    return [key, ...older].filter((each) => this.has(each))[0] ?? key;
  }

  get<T>(key: string, schema: z.ZodType<T>): T | undefined {
    return this.has(key) ? this.#check(schema, [key]) : undefined;
  }

  text(key: string): string | undefined {
    return this.get(key, textSchema);
  }

  sourceText(key: string): SourceText | undefined {
    return this.text(key)?.trim() ? this.#source.textAt([...this.#keys, key]) : undefined;
  }

  flag(key: string): boolean | undefined {
    return this.get(key, flagSchema);
  }

  names(key: string): string[] | undefined {
    return this.get(key, namesSchema);
  }

  /** Reads text and parses it. An error from `parse` is recorded against the key. */
  parsed<T>(key: string, parse: (text: string) => T): T | undefined {
    const text = this.text(key);
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      this.fail(`"${formatKeys([...this.#keys, key])}": ${messageOf(error)}`, key);
      return undefined;
    }
  }

  /** Reads a connector's setting of any type. A number that would lose its spelling (`007`) stays text. */
  setting(key: string): unknown {
    const value = this.raw(key) ?? valueAt(this.#source.data, [...this.#keys, key]);
    if (!isScalarValue(value) || typeof value === 'boolean') return value;
    const written = this.#source.textAt([...this.#keys, key]).text;
    return written === String(value) ? value : written;
  }

  mapping(key: string): YamlSection | undefined {
    return this.get(key, mappingSchema) && this.at(key);
  }

  list(key: string): unknown[] {
    return this.get(key, listSchema) ?? [];
  }

  /** A list of mappings, each with its index. An empty item is passed over. */
  items(key: string): [item: YamlSection, index: number][] {
    return this.list(key).flatMap((item, index): [YamlSection, number][] =>
      item !== null && this.#check(mappingSchema, [key, index]) ? [[this.at(key, index), index]] : [],
    );
  }

  at(...keys: PropertyPath): YamlSection {
    return this.#with({ keys: [...this.#keys, ...keys], known: new Set() });
  }

  place(...keys: PropertyPath): Place {
    return this.#source.placeOf([...this.#keys, ...keys]);
  }

  fail(message: string, ...keys: PropertyPath): void {
    this.#record(new SluiceError('project', message, { place: this.place(...keys) }));
  }

  warn(message: string, ...keys: PropertyPath): void {
    this.findings.warnings.push({ message, place: this.place(...keys) });
  }

  /** Reports that the value at `keys` relies on a difference from Rill. */
  differs(id: DifferenceId, keys: PropertyPath = [], subject?: string): void {
    if (this.#options.faultsAre === 'warnings') return;
    this.findings.warnings.push(reportOf(id, this.place(...keys), subject));
  }

  /** Reports on `close` that something is missing, unless a misspelt key explains it. */
  lacks(message: string): void {
    this.#omissions.push(message);
  }

  /** Every key that was never asked for, and is not left alone on purpose, is an error or a warning. */
  close(leftAlone: readonly string[] = []): void {
    const known = [...this.#known, ...leftAlone];
    let isExplained = false;
    for (const key of this.otherKeys().filter((each) => !leftAlone.includes(each))) {
      const keys = [...this.#keys, key];
      const error = unknownKey(this.#source, keys, known);
      const causesOmission = this.#omissions.length > 0 && nearest(key, known) !== undefined;
      if (this.#options.ignoresUnknownKey?.(keys) && !causesOmission) this.warn(error.message, key);
      else {
        this.#record(error);
        isExplained = true;
      }
    }
    if (!isExplained) for (const message of this.#omissions) this.fail(message);
  }

  #with(changes: SectionOptions): YamlSection {
    return new YamlSection(this.#source, this.findings, { ...this.#options, known: this.#known, ...changes });
  }

  #record(error: SluiceError): void {
    const { faultsAre } = this.#options;
    const { message, place = this.place() } = error;
    if (!faultsAre) this.findings.errors.push(error);
    else if (faultsAre === 'warnings') this.findings.warnings.push({ message, place });
    else this.findings.warnings.push(reportOf(faultsAre.reportsOf, place, message));
  }

  #check<T>(schema: z.ZodType<T>, keys: PropertyPath): T | undefined {
    const result = validate(schema, this.#source, [...this.#keys, ...keys]);
    if (result.ok) return result.value;
    for (const error of result.errors) this.#record(error);
    return undefined;
  }
}
