import { reportOf } from '../../base/differences/register.ts';
import { sameName } from '../names.ts';
import type { ProjectWarning } from '../resources.ts';
import { readDeclaration, type DeclarationContext } from './declaration.ts';
import { listResourceFiles, type Aside, type ResourceFiles } from './list-files.ts';
import type { PendingResource } from './pending-resource.ts';
import type { Findings } from './yaml-section.ts';

/** One entry of `ignore_paths` mends a whole folder, so only its first few files are reported. */
const reportsPerFolder = 3;

/** Reads the declaration of every resource, and reports the files that only Rill takes for resources. */
export async function declareAll(
  context: DeclarationContext,
  warnings: ProjectWarning[],
): Promise<PendingResource[]> {
  const items: PendingResource[] = [];
  const reported = new Map<string, number>();
  const yamlStems = new Set<string>();
  for (const { aside, ...files } of await listResourceFiles(context.folder, context.settings.ignorePaths)) {
    const place = { path: files.yaml ?? files.sql ?? '', line: 1 };
    const [top] = place.path.split('/');
    const report = (limit: number, group: string, warning: ProjectWarning) => {
      const count = reported.get(group) ?? 0;
      reported.set(group, count + 1);
      if (count < limit) warnings.push(warning);
    };
    if (aside === 'suite') report(1, `suite ${top}`, reportOf('suite-not-ignored', place));
    if (aside === 'dbview' && context.settings.exists) report(1, aside, reportOf('dbview-files', place));
    if (aside === 'suite' || aside === 'dbview') continue;

    const item = await declare(files, context);
    if (!aside) {
      const stem = files.yaml?.replace(/\.\w+$/, '');
      if (stem && yamlStems.has(stem)) item.findings.warnings.push(reportOf('yaml-and-yml', place));
      if (stem) yamlStems.add(stem);
      items.push(item);
    } else if (aside === 'hidden' && fitsIn(item, items)) items.push(item);
    else report(reportsPerFolder, `stray ${top}`, reportOf(differenceOf(aside, item, items), place));
  }
  return items;
}

async function declare(files: ResourceFiles, context: DeclarationContext): Promise<PendingResource> {
  const findings: Findings = { errors: [], warnings: [] };
  return { findings, declaration: await readDeclaration(files, context, findings) };
}

/** A file under a name with a dot is often another tool's, or an old copy, and must not break the project. */
function fitsIn({ findings, declaration }: PendingResource, others: readonly PendingResource[]): boolean {
  const isSame = ({ declaration: other }: PendingResource) =>
    sameName(other.name, declaration.name) &&
    (other.kind === declaration.kind || [other.kind, declaration.kind].includes('source'));
  return findings.errors.length === 0 && !others.some(isSame);
}

function differenceOf(aside: Aside, item: PendingResource, others: readonly PendingResource[]) {
  if (aside === 'hidden') return 'hidden-file';
  return fitsIn(item, others) ? 'ignore-path-read' : 'ignore-path-refused';
}
