// Finds the resolver calls and the templates in a resource.
import type { SourceText } from '../base/errors.ts';
import { isRecord } from '../base/values/result.ts';
import type { Model } from './model.ts';
import type { ResolverCall } from './resource.ts';
import type { Connector, Resource } from './resources.ts';

/** Lists an API's body, or a model's partitions and state. A union is replaced by its members. */
export function callsOf(resource: Resource): ResolverCall[] {
  if (resource.kind === 'api') return members(resource.call);
  if (resource.kind !== 'model') return [];
  return [resource.partitions, resource.state].flatMap((call) => (call ? members(call) : []));
}

function members(call: ResolverCall): ResolverCall[] {
  const { resolvers } = call.properties;
  if (call.resolver !== 'union' || !Array.isArray(resolvers)) return [call];
  return resolvers
    .filter(isRecord)
    .flatMap(({ name, properties }, at) =>
      isRecord(properties)
        ? members({ resolver: String(name), properties, texts: memberTexts(call, at), place: call.place })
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
    case 'api':
    case 'metrics_view':
      return (resource.security ?? []).flatMap((rule) => [
        rule.condition,
        'sql' in rule ? rule.sql : undefined,
      ]);
    default:
      return [];
  }
}

/** The SQL that a connector runs when it opens. */
export function scriptsOf({ texts }: Connector): SourceText[] {
  return ['boot_queries', 'init_sql', 'conn_init_sql'].flatMap((key) => texts[key] ?? []);
}
