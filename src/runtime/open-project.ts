import { openRuntime } from './runtime.ts';
import type { Result } from '../base/values/result.ts';

export interface ProjectOptions {
  /** `dev` and `prod` turn on those overrides. Default: `dev`. */
  readonly environment?: string | undefined;
  /** These override the variables of `rill.yaml` and of the project's `.env`. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
}

/** A question for a resolver, in the words that a suite's test uses. */
export interface ResolveRequest {
  readonly resolver: string;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly args?: Readonly<Record<string, unknown>> | undefined;
  /** Without claims, the caller is anonymous and policies apply. */
  readonly claims?:
    | {
        readonly attributes?: Readonly<Record<string, unknown>> | undefined;
        readonly skipChecks?: boolean | undefined;
      }
    | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** An open Rill project, which answers requests until it is closed. */
export interface Project {
  /** Builds what the request needs, if that is not built yet, and answers it. */
  resolve(request: ResolveRequest): Promise<Result>;
  /** Refreshes the named models, or all of them, and whatever depends on them. */
  refresh(options?: {
    readonly models?: readonly string[] | undefined;
    readonly full?: boolean | undefined;
  }): Promise<void>;
  close(): Promise<void>;
}

/**
 * Opens a Rill project as it is: its connectors connect, and its tables live in its `tmp/sluice/`.
 *
 * @example
 * const project = await openProject('my-project');
 * const { rows } = await project.resolve({
 *   resolver: 'metrics_sql',
 *   properties: { sql: 'SELECT country, revenue FROM sales' },
 *   claims: { attributes: { country: 'DK' } },
 * });
 * await project.close();
 */
export async function openProject(
  folder: string,
  { environment, variables }: ProjectOptions = {},
): Promise<Project> {
  const runtime = await openRuntime(folder, { environment, variables });
  return {
    async resolve({ resolver, properties, args, claims, signal }) {
      const { columns, rows } = await runtime.resolve({ resolver, properties, args, claims, signal });
      return { columns, rows };
    },
    async refresh({ models, full } = {}) {
      await runtime.refresh({ models, full });
    },
    close: () => runtime.close(),
  };
}
