// Finds the resolver calls and the templates in a resource.
import type { SourceText } from '../base/errors.ts';
import { isRecord } from '../base/values/result.ts';
import type { Model } from './model.ts';
import type { ResolverCall } from './resource.ts';
import { securityRulesOf, type Connector, type Resource } from './resources.ts';

/** Lists an API's body, the `data` of an alert or a report, or a model's partitions and state. A union is replaced by its members. */
export function callsOf(resource: Resource): ResolverCall[] {
  if (resource.kind === 'api') return membersOf(resource.call);
  if (resource.kind === 'alert' || resource.kind === 'report')
    return resource.query || resource.call.resolver === 'ai' ? [] : membersOf(resource.call);
  if (resource.kind !== 'model') return [];
  return [resource.partitions, resource.state].flatMap((call) => (call ? membersOf(call) : []));
}

/** The call itself or, for a union, its members. */
export function membersOf(call: ResolverCall): ResolverCall[] {
  const { resolvers } = call.properties;
  if (call.resolver !== 'union' || !Array.isArray(resolvers)) return [call];
  return resolvers
    .filter(isRecord)
    .flatMap(({ name, properties }, at) =>
      isRecord(properties)
        ? membersOf({ resolver: String(name), properties, texts: memberTexts(call, at), place: call.place })
        : [],
    );
}

export function memberTexts({ texts = {} }: ResolverCall, at: number): Record<string, SourceText> {
  const prefix = `${at}.`;
  const own = Object.entries(texts).filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(own.map(([key, text]) => [key.slice(prefix.length), text]));
}

export function callText(call: ResolverCall, key: string): SourceText | undefined {
  const text = call.properties[key];
  if (typeof text !== 'string') return undefined;
  return call.texts?.[key] ?? { text, placeAt: () => call.place ?? { path: call.resolver, line: 1 } };
}

export function templatesOf(resource: Resource): SourceText[] {
  const ofCalls = callsOf(resource).flatMap((call) =>
    ['sql', 'text', 'path'].map((key) => callText(call, key)),
  );
  return [...ownTemplates(resource), ...ofCalls].filter((text) => text !== undefined);
}

/** Lists the templates that see the `.partition` and `.state` of a model's run. */
export function runTemplatesOf({ input, output }: Model): SourceText[] {
  return [
    input.templating ? input.sql : undefined,
    input.preExec,
    input.postExec,
    ...Object.values(input.texts),
    ...Object.values(output.properties),
  ].filter((text) => text !== undefined);
}

function ownTemplates(resource: Resource): (SourceText | undefined)[] {
  switch (resource.kind) {
    case 'connector':
      return Object.values(resource.texts);
    case 'model':
      return [...runTemplatesOf(resource), ...resource.tests.flatMap((test) => [test.assert, test.sql])];
    default:
      return securityRulesOf(resource).flatMap((rule) => [
        rule.condition,
        'sql' in rule ? rule.sql : undefined,
      ]);
  }
}

/** The SQL that a connector runs when it opens. */
export function scriptsOf({ texts }: Connector): SourceText[] {
  return ['boot_queries', 'init_sql', 'conn_init_sql'].flatMap((key) => texts[key] ?? []);
}
