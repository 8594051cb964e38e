import { reportOf } from '../../base/differences/register.ts';
import { SluiceError, type SourceText } from '../../base/errors.ts';
import { analyseTemplate, type TemplateAnalysis } from '../../templates/go/index.ts';
import { templateMentions } from '../../templates/go/mentions.ts';
import type { Findings } from './yaml-section.ts';
import { parseTemplate } from '../../templates/go/syntax/parser.ts';
import { within } from '../../templates/origin/failure.ts';

/** Runs a template with blank data, as Rill does when it reads a file. A failure is an error of the file. */
export function analyseStrictly(source: SourceText, findings: Findings): TemplateAnalysis {
  if (!source.text.includes('{{')) return plainTextAnalysis(source);
  try {
    return analyseTemplate(source);
  } catch (caught) {
    const error = asProjectError(caught, source);
    const analysis = withArguments(source);
    if (analysis)
      findings.warnings.push(reportOf('blank-arguments', error.place ?? source.placeAt(0), error.message));
    else findings.errors.push(explained(error));
    return analysis ?? unanalysed(source);
  }
}

function explained(error: SluiceError): SluiceError {
  if (error.code !== 'missing_template_value') return error;
  const hint = 'the template first runs with blank data, so pass the value through `default ""`';
  return error.with({ kind: 'project', message: `${error.message}; ${hint}` });
}

/** Rill's manual shows `lower .args.x`, so what fails only for want of arguments is let through. */
function withArguments(source: SourceText): TemplateAnalysis | undefined {
  const needed = templateMentions(source).filter(({ root, isList }) => root === 'args' && !isList);
  try {
    return analyseTemplate(source, Object.fromEntries(needed.map(({ name }) => [name, ''])));
  } catch {
    return undefined;
  }
}

/** Analyses a template that Rill runs only with real data. Only bad syntax is an error, not a failed run. */
export function analyseLeniently(source: SourceText, findings?: Findings): TemplateAnalysis {
  const error = templateSyntaxError(source);
  if (error) findings?.errors.push(error);
  return error ? unanalysed(source) : analyseStrictly(source, { errors: [], warnings: [] });
}

export function templateSyntaxError(source: SourceText): SluiceError | undefined {
  try {
    if (source.text.includes('{{')) within(source, () => parseTemplate(source.text));
    return undefined;
  } catch (error) {
    return asProjectError(error, source);
  }
}

export function plainTextAnalysis({ text }: SourceText): TemplateAnalysis {
  return { usesTemplating: false, refs: [], config: {}, variables: [], skeleton: text };
}

function unanalysed(source: SourceText): TemplateAnalysis {
  const skeleton = source.text.replace(
    /\{\{[^{}]*\}\}/g,
    (action) => /\bref .*("[^"]+")/.exec(action)?.[1] ?? ' ',
  );
  return { ...plainTextAnalysis(source), usesTemplating: true, skeleton };
}

function asProjectError(error: unknown, source: SourceText): SluiceError {
  if (!(error instanceof SluiceError)) throw error;
  return error.with({ kind: 'project', place: error.place ?? source.placeAt(0), cause: error });
}
