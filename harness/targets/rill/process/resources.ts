// What Rill's list of resources says about each one, and about the files that it could not parse.
import { z } from 'zod';

const name = z.object({ kind: z.string(), name: z.string() });

const resource = z.object({
  meta: z.object({
    name,
    refs: z.array(name).default([]),
    filePaths: z.array(z.string()).default([]),
    stateVersion: z.coerce.number().default(0),
    reconcileStatus: z.string(),
    reconcileError: z.string().default(''),
  }),
  model: z
    .object({
      spec: z
        .object({
          trigger: z.boolean().optional(),
          triggerFull: z.boolean().optional(),
          refreshSchedule: z.object({ disable: z.boolean().optional() }).nullish(),
        })
        .optional(),
      state: z.object({
        refreshedOn: z.string().nullish(),
        testErrors: z.array(z.string()).default([]),
        partitionsHaveErrors: z.boolean().default(false),
        resultProperties: z.object({ view: z.boolean().optional() }).nullish(),
      }),
    })
    .optional(),
  alert: z
    .object({
      spec: z.object({
        resolver: z.string(),
        resolverProperties: z.record(z.string(), z.unknown()),
        refreshSchedule: z.object({ disable: z.boolean().default(false) }).nullish(),
      }),
    })
    .optional(),
  projectParser: z
    .object({
      state: z.object({
        watching: z.boolean().default(false),
        parseErrors: z
          .array(
            z.object({
              message: z.string(),
              filePath: z.string(),
              startLocation: z.object({ line: z.number() }).nullish(),
              warning: z.boolean().default(false),
            }),
          )
          .default([]),
      }),
    })
    .optional(),
});

export const resourceList = z.object({ resources: z.array(resource).default([]) });

export type RillResource = z.output<typeof resource>;

/** A file that Rill could not parse, or a resource that it could not build. The path is relative to the project. */
export interface RillFailure {
  readonly path: string;
  readonly line: number | undefined;
  readonly message: string;
}

/** The kind without its package, such as `MetricsView`. */
export function typeOf({ meta }: RillResource): string {
  return meta.name.kind.replace(/^.*\./, '');
}

export function pathOf({ meta }: RillResource): string {
  return meta.filePaths[0]?.slice(1) ?? '';
}

/** The resources that Rill has yet to finish. A trigger counts until Rill has acted on it and removed it. */
export function unfinished(resources: readonly RillResource[]): RillResource[] {
  return resources.filter((each) => {
    const { meta, projectParser } = each;
    // The parser looks idle before its first run, and never goes idle while it watches the files.
    if (projectParser && (meta.stateVersion < 2 || projectParser.state.watching))
      return !projectParser.state.watching;
    return typeOf(each) === 'RefreshTrigger' || meta.reconcileStatus !== 'RECONCILE_STATUS_IDLE';
  });
}

/** Rill lists a new or triggered resource as idle until it has scheduled it, which a busy machine delays. */
export function seemsUnscheduled(resource: RillResource): boolean {
  const { meta, model } = resource;
  if (meta.reconcileError || model?.spec?.refreshSchedule?.disable) return false;
  const isNew = meta.stateVersion === 1 && ['Model', 'MetricsView'].includes(typeOf(resource));
  return isNew || Boolean(model?.spec?.trigger || model?.spec?.triggerFull);
}

/** This grows each time that Rill reads the files. */
export function parserVersion(resources: readonly RillResource[]): number {
  return resources.find((each) => each.projectParser)?.meta.stateVersion ?? 0;
}

/** Whether a model still has the whole and tested table of an earlier run, whatever has failed since. */
export function hasGoodTable(resource: RillResource | undefined): boolean {
  const state = resource?.model?.state;
  return Boolean(state?.refreshedOn) && state?.testErrors.length === 0 && !state.partitionsHaveErrors;
}

export function parseFailures(resources: readonly RillResource[]): RillFailure[] {
  return resources
    .flatMap(({ projectParser }) => projectParser?.state.parseErrors ?? [])
    .filter(({ warning }) => !warning)
    .map(({ filePath, startLocation, message }) => ({
      path: filePath.slice(1),
      // For a YAML error, the line is only in the message.
      line: startLocation?.line ?? (Number(/\bline (\d+):/.exec(message)?.[1]) || undefined),
      message,
    }));
}
