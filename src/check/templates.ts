import { reportOf } from '../base/differences/register.ts';
import { isSecretName } from '../connectors/redaction.ts';
import { SluiceError, type SourceText } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { engineOfConnector } from '../project/lookup.ts';
import type { Resource } from '../project/resources.ts';
import { callsOf, callText, scriptsOf, templatesOf } from '../project/texts.ts';
import { duckdbSyntax, metricsSqlSyntax } from '../sql/syntax.ts';
import { within } from '../templates/origin/failure.ts';
import { standardFunctions } from '../templates/go/functions/index.ts';
import { renderSql } from '../templates/go/index.ts';
import { standIn, templateMentions } from '../templates/go/mentions.ts';
import { parseTemplate } from '../templates/go/syntax/parser.ts';
import { checkTemplateFields } from './template-fields.ts';
import type { Inspection } from './inspection.ts';
import { standInContext } from './stand-ins.ts';

/** Besides the secrets themselves, what signs in with them is kept out of a project's files too. */
const signInSetting = /(^|[._])(key|user(name)?|pass|sas|ur[li]|connection_string)($|[._])/i;

export function checkTemplates(resource: Resource, inspection: Inspection): void {
  const hasText = callsOf(resource).some(({ resolver }) => resolver === 'text');
  const textFunctions = hasText ? ['metrics_sql', 'metrics_sql_rows'] : [];
  const known = [...standardFunctions.keys(), 'and', 'or', ...textFunctions];
  for (const source of templatesOf(resource).filter(({ text }) => text.includes('{{'))) {
    checkFunctions(source, known, inspection);
    checkVariables(source, resource, inspection);
    checkTemplateFields(source, inspection);
  }
  if (resource.kind === 'api') checkPastedArguments(resource, inspection);
}

function checkFunctions(source: SourceText, known: readonly string[], { fail }: Inspection): void {
  try {
    for (const [name, at] of within(source, () => parseTemplate(source.text)).functions) {
      if (known.includes(name)) continue;
      fail(source.placeAt(at), `template: function "${name}" not defined${didYouMean(name, known)}`);
    }
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    fail(error.place ?? source.placeAt(0), error.message);
  }
}

/** A secret belongs in `.env` or the deployment, so it is right that `rill.yaml` gives it no value. */
function checkVariables(
  source: SourceText,
  resource: Resource,
  { project, warn, differs }: Inspection,
): void {
  const names = Object.keys(project.variables);
  const valued = names.filter((name) => project.variables[name] !== '').map((name) => name.toLowerCase());
  const settings =
    resource.kind === 'connector' ? resource.texts : resource.kind === 'model' ? resource.input.texts : {};
  const [key = ''] = Object.entries(settings).find(([, text]) => text === source) ?? [];
  const holdsSecrets =
    isSecretName(key) || signInSetting.test(key) || /\bSECRET\b|\bATTACH\b/i.test(source.text);
  const isScript = resource.kind === 'connector' && scriptsOf(resource).includes(source);
  for (const { root, name, place } of templateMentions(source)) {
    if (root !== 'env' || valued.some((each) => `${each}.`.startsWith(`${name.toLowerCase()}.`))) continue;
    if (holdsSecrets || isSecretName(name) || signInSetting.test(name)) continue;
    if (isScript) differs(reportOf('unset-variable', place, `"${name}"`));
    else {
      const hint = names.includes(name) ? '' : didYouMean(name, names);
      warn(
        place,
        `the variable "${name}" has no value in rill.yaml${hint || ', so it must come from .env or the deployment'}`,
      );
    }
  }
}

/** Finds open injections by putting quotes in each argument: what Sluice must escape or refuse, Rill pastes. */
function checkPastedArguments(api: Resource, inspection: Inspection): void {
  for (const call of callsOf(api)) {
    const source = callText(call, 'sql');
    if (!source) continue;
    const engine = engineOfConnector(inspection.project, callText(call, 'connector')?.text);
    const syntax = call.resolver === 'metrics_sql' ? metricsSqlSyntax : (engine?.syntax ?? duckdbSyntax);
    for (const { name } of templateMentions(source).filter(({ root }) => root === 'args')) {
      const context = standInContext(source, inspection, 'all', (each) =>
        each.root === 'args' && each.name === name ? `a'b"c` : standIn,
      );
      const observer: Observer = (event) => {
        if (event.type === 'warning')
          inspection.differs(
            reportOf('caller-value-pasted', event.place ?? api.place, `the argument "${name}"`),
          );
      };
      try {
        renderSql(source, { ...context, observer }, syntax);
      } catch (error) {
        if (!(error instanceof SluiceError)) throw error;
      }
    }
  }
}
