// SQL that is a template is checked by rendering it with a stand-in for each value that it reads.
import { SluiceError, type Place, type SourceText } from '../base/errors.ts';
import { quoteName, type Syntax } from '../sql/syntax.ts';
import { renderSql, type TemplateContext } from '../templates/go/index.ts';
import { standIn, templateMentions, type Mention } from '../templates/go/mentions.ts';
import { systemClock } from '../time/clock.ts';
import type { Inspection } from './inspection.ts';

/** Makes a template context with a stand-in for every value that is mentioned, or only for the required ones. */
export function standInContext(
  source: SourceText,
  { project, environment }: Inspection,
  fill: 'all' | 'required',
  valueOf: (mention: Mention) => string = () => standIn,
): TemplateContext {
  const mentions = templateMentions(source);
  const data = (root: Mention['root']) => {
    const entries = mentions.flatMap((mention) => {
      const same = mentions.filter((each) => each.root === root && each.name === mention.name);
      if (mention.root !== root || (fill === 'required' && same.some((each) => each.isOptional))) return [];
      return [
        [mention.name, same.some((each) => each.isList) ? [valueOf(mention)] : valueOf(mention)] as const,
      ];
    });
    return Object.fromEntries(entries);
  };
  const unset = mentions.filter(({ root }) => root === 'env').map(({ name }) => [name, standIn] as const);
  const variables = { ...Object.fromEntries(unset), ...project.variables };
  return { environment, clock: systemClock, variables, args: data('args'), user: data('user') };
}

/** Renders a template with and without its optional values. A rendering that fails is left out. */
export function renderWithStandIns(source: SourceText, inspection: Inspection, syntax: Syntax): string[] {
  const texts = (['required', 'all'] as const).flatMap((fill) => {
    const context = {
      ...standInContext(source, inspection, fill),
      ref: (name: string) => quoteName(name, syntax),
    };
    try {
      return renderSql(source, context, syntax).replace(/<no value>|<nil>/g, standIn);
    } catch (error) {
      if (error instanceof SluiceError) return [];
      throw error;
    }
  });
  return [...new Set(texts)];
}

/**
 * Maps an offset in rendered SQL to its place in the template. It gives undefined at or just after a stand-
 * in, because a real value might have been valid there.
 */
export function placeInTemplate(source: SourceText, rendered: string, offset: number): Place | undefined {
  if (rendered === source.text) return source.placeAt(Math.min(offset, rendered.trimEnd().length));
  const before = /\S*\s*$/.exec(rendered.slice(Math.max(0, offset - 200), offset))?.[0] ?? '';
  const after = /^(?:'[^']*'|\S*)/.exec(rendered.slice(offset))?.[0] ?? '';
  if (after.includes(standIn) || new RegExp(`${standIn}\\s*$`).test(before)) return undefined;
  const found = [before + after, after].map((text) => source.text.indexOf(text)).find((at) => at >= 0);
  if (found === undefined || after === '') return source.placeAt(0);
  return source.placeAt(source.text.indexOf(after, found));
}

/** Finds the template's line for an offset in rendered SQL, even at a stand-in. At worst it is the first line. */
export function lineInTemplate(source: SourceText, rendered: string, offset: number): Place {
  const lines = source.text.split('\n');
  if (rendered === source.text || rendered.split('\n').length !== lines.length)
    return placeInTemplate(source, rendered, offset) ?? source.placeAt(0);
  const before = lines.slice(0, rendered.slice(0, offset).split('\n').length - 1);
  return source.placeAt(before.reduce((length, line) => length + line.length + 1, 0));
}
