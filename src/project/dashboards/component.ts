import { anyOf } from '../../base/files/issues.ts';
import type { SourceText } from '../../base/errors.ts';
import { isRecord } from '../../base/values/result.ts';
import { duckdbSyntax } from '../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens } from '../../sql/tokens.ts';
import type { Declaration } from '../files/declaration.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { checkTexts, checkVariable, declaredKeys, filledItems, readBase } from './common-keys.ts';
import type { Component, NameUse } from './dashboard.ts';
import { readRenderer } from './renderers.ts';

export function readComponent(declaration: Declaration): Component | undefined {
  return readComponentKeys(declaration.section, readBase(declaration));
}

/** Reads a component from its own file or from an item of a canvas. Any key that is left names a renderer. */
export function readComponentKeys(
  section: YamlSection,
  base: Pick<Component, 'name' | 'place' | 'reads' | 'needs'>,
): Component | undefined {
  checkTexts(section, 'display_name', 'title', 'description', 'subtitle');
  for (const [variable] of filledItems(section, 'input')) checkVariable(variable);
  const output = section.mapping('output');
  if (output) checkVariable(output);

  const keys = section.otherKeys().filter((key) => ![...declaredKeys, 'sql', 'connector'].includes(key));
  const [renderer] = keys;
  if (renderer === undefined) section.fail('a component needs a renderer, such as kpi_grid or line_chart');
  if (keys.length > 1) {
    const listed = anyOf(keys.map((key) => `"${key}"`));
    section.fail(`a component has one renderer; keep only ${listed}`, keys[1] ?? '');
  }
  if (renderer === undefined || keys.length > 1) return undefined;

  const block = section.mapping(renderer) ?? section.at(renderer);
  const written = section.raw(renderer);
  const properties = isRecord(written) ? written : {};
  const { metrics_view: name } = properties;
  const view = typeof name === 'string' && name !== '' ? name : undefined;
  const needs = view
    ? [{ kind: 'metrics_view' as const, name: view, place: block.place('metrics_view') }]
    : [];
  return {
    ...base,
    ...readRenderer(renderer, properties, block),
    kind: 'component',
    renderer,
    properties,
    view,
    needs: [...needs, ...base.needs],
    filterFields: filterFieldsOf(textAt(block, 'dimension_filters')),
    queries: [
      ...metricsSqlOf(block),
      ...(renderer === 'markdown' ? queriesIn(textAt(block, 'content')) : []),
    ],
  };
}

/** A renderer's other properties are free, so a value that is not text is no fault here. */
function textAt(block: YamlSection, key: string): SourceText | undefined {
  return typeof block.raw(key) === 'string' ? block.sourceText(key) : undefined;
}

function metricsSqlOf(block: YamlSection): SourceText[] {
  const value = block.raw('metrics_sql');
  const texts = Array.isArray(value)
    ? value.map((_, index) => textAt(block.at('metrics_sql'), String(index)))
    : [textAt(block, 'metrics_sql')];
  return texts.filter((text) => text !== undefined);
}

/** Finds the queries that a markdown's template gives, as plain strings, to `metrics_sql` and `metrics_sql_rows`. */
function queriesIn(content: SourceText | undefined): SourceText[] {
  if (!content) return [];
  return [...content.text.matchAll(/(?<=\{\{[^}]*\bmetrics_sql(?:_rows)?\s+")[^"\\]+(?=")/g)].map(
    (match) => ({
      text: match[0],
      placeAt: (offset) => content.placeAt(match.index + offset),
    }),
  );
}

const filterOperators = 'IN NIN LIKE NLIKE HAVING EQ NEQ GT GTE LT LTE NOT'.split(' ');
/** A filter may compare a measure's change, which it names by the measure and one of these endings. */
const comparisonEnding = /_(delta|delta_perc|percent_of_total|prev)$/;

/** A widget's filter is written as in a dashboard's URL, where each field stands just before an operator. */
function filterFieldsOf(filter: SourceText | undefined): NameUse[] {
  if (!filter || filter.text.includes('{{')) return [];
  const tokens = significantTokens(filter.text, duckdbSyntax);
  return tokens.flatMap((token, index) => {
    const [name, next] = [nameOf(token), tokens[index + 1]];
    const isCompared = next && (isKeyword(next, ...filterOperators) || /^[=!<>]/.test(next.text));
    if (name === undefined || !isCompared || isKeyword(token, 'AND', 'OR', 'NOT')) return [];
    const isInHaving = tokens.slice(0, index).some((each) => isKeyword(each, 'HAVING'));
    return {
      name: isInHaving ? name.replace(comparisonEnding, '') : name,
      place: filter.placeAt(token.offset),
    };
  });
}
