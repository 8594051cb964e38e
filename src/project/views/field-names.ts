import { reportOf } from '../../base/differences/register.ts';
import { SluiceError, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Findings, YamlSection } from '../files/yaml-section.ts';

export class FieldNames {
  readonly #noun: string;
  readonly #names: Map<string, string>;
  readonly #findings: Findings;

  constructor(noun: string, names: readonly string[], findings: Findings) {
    this.#noun = noun;
    this.#names = new Map(names.map((name) => [name.toLowerCase(), name]));
    this.#findings = findings;
  }

  find(name: string): string | undefined {
    return this.#names.get(name.toLowerCase());
  }

  /** Gives the name as the view spells it. An unknown name is reported, and returned unchanged. */
  check(name: string, place: Place): string {
    const found = this.find(name);
    if (found !== undefined) return found;
    this.#findings.errors.push(new SluiceError('project', this.notFound(name), { place }));
    return name;
  }

  /** Like `check`, for a place where Rill takes a name only in the view's own case. */
  checkExactly(name: string, place: Place): string {
    this.reportCase(name, place);
    return this.check(name, place);
  }

  reportCase(name: string, place: Place): void {
    const found = this.find(name) ?? name;
    if (found !== name)
      this.#findings.warnings.push(reportOf('field-case', place, `"${name}" is spelt "${found}"`));
  }

  notFound(name: string): string {
    return `the view has no ${this.#noun} "${name}"${didYouMean(name, this.#names.values())}`;
  }
}

export function readDisplayName(field: YamlSection, name: string): string {
  return field.text(field.spelling('display_name', 'label', 'title')) ?? displayNameOf(name);
}

/** `total_revenue` shows as `Total Revenue`; a name that starts with an underscore shows as it is. */
export function displayNameOf(name: string): string {
  if (name.startsWith('_')) return name;
  const words = name.replace(/[_-]/g, ' ').replaceAll(':', ': ');
  return words.replace(
    /(\p{L})([\p{L}\p{N}']*)/gu,
    (_, first: string, rest: string) => first.toUpperCase() + rest.toLowerCase(),
  );
}
