import { z } from 'zod';
import { SluiceError, type Place, type SourceText } from '../base/errors.ts';
import { placedAt } from '../base/files/positioned.ts';
import { validate, type Validated } from '../base/files/validate.ts';
import { validateLoosely } from '../metrics/loose-input.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { Request } from './request.ts';
import type { TemplateContext } from '../templates/go/index.ts';
import type { PendingRows } from '../base/async/batches.ts';
import type { Answer, Result } from '../base/values/result.ts';
import type { Catalog } from './catalog.ts';

export interface ResolverContext extends Request {
  readonly catalog: Catalog;
  /** The most rows that an answer may have, or undefined if there is no cap. */
  readonly rowCap: number | undefined;
  /** Extra data for templates, which is set when a model asks for its partitions or state. */
  readonly templateData?: Partial<TemplateContext> | undefined;
  /** The APIs and alerts that the request came through, outermost first. */
  readonly trail: readonly string[];
  /** Asks another resolver on behalf of the same caller. */
  readonly open: (inner: ResolverCall & Partial<ResolverContext>) => PendingRows;
}

/** Answers one kind of request. Rows from an engine are left pending, so that an export can stream them. */
export type Resolver = (call: ResolverContext) => Promise<Answer | PendingRows>;

/** This depth leaves room for the deepest filter that is allowed, and cannot overflow the stack. */
const maxPropertyDepth = 400;

export function defineResolver<Properties>(
  schema: z.ZodType<Properties>,
  resolve: (properties: Properties, call: ResolverContext) => ReturnType<Resolver>,
): Resolver {
  return (call) => resolve(parseProperties(schema, call.properties, call), call);
}

/** Defines a resolver that overlooks what Rill does in its properties, such as an unknown key. */
export function defineLooseResolver<Properties>(
  schema: z.ZodType<Properties>,
  resolve: (properties: Properties, call: ResolverContext) => ReturnType<Resolver>,
): Resolver {
  return (call) => resolve(parseLooseProperties(schema, call.properties, call), call);
}

export function parseProperties<Properties>(
  schema: z.ZodType<Properties>,
  data: unknown,
  call: ResolverCall,
): Properties {
  return parsedBy((place) => validate(schema, placedAt(data, place)), data, call);
}

export function parseLooseProperties<Properties>(
  schema: z.ZodType<Properties>,
  data: unknown,
  call: ResolverContext,
): Properties {
  return parsedBy((place) => validateLoosely(schema, data, place, call.observer), data, call);
}

function parsedBy<Properties>(
  check: (place: Place) => Validated<Properties>,
  data: unknown,
  { resolver, place }: ResolverCall,
): Properties {
  if (isDeeperThan(data, maxPropertyDepth)) {
    throw new SluiceError(
      'limit',
      `${resolver}: the query is nested past the limit of ${maxPropertyDepth} lists and mappings`,
      { place },
    );
  }
  const parsed = check(place ?? { path: resolver, line: 1 });
  if (parsed.ok) return parsed.value;
  throw new SluiceError('request', `${resolver}: ${parsed.errors.map((error) => error.message).join('; ')}`, {
    place,
  });
}

/** Gives a string property its place in a file, so that an error in its template points there. */
export function placedText(call: ResolverCall, key: string, text: string): SourceText {
  const known = call.texts?.[key];
  return known?.text === text
    ? known
    : { text, placeAt: () => call.place ?? { path: call.resolver, line: 1 } };
}

export function templateContextOf(call: ResolverContext): TemplateContext {
  return {
    ...call.catalog.templates,
    user: call.claims?.attributes ?? {},
    args: call.args ?? {},
    export: call.export ?? false,
    observer: call.observer,
    ...call.templateData,
  };
}

/** Whether the caller asks this itself. A question in a project's file has been reported with that file. */
export function isOwnQuestion({
  trail,
  templateData,
}: Pick<ResolverContext, 'trail' | 'templateData'>): boolean {
  return trail.length === 0 && !templateData;
}

export function unorderedAnswer(result: Result): Answer {
  return { ...result, order: { kind: 'none' } };
}

/** Marks a result whose rows the resolver has ordered itself, so that a test compares them in order. */
export function orderedAnswer(result: Result): Answer {
  return { ...result, order: { kind: 'total' } };
}

export function isDeeperThan(data: unknown, depth: number): boolean {
  if (typeof data !== 'object' || data === null) return false;
  return depth === 0 || Object.values(data).some((member) => isDeeperThan(member, depth - 1));
}
