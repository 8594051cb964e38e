import { reportOf } from '../../base/differences/register.ts';
import { placedAt, type Positioned } from '../../base/files/positioned.ts';
import type { YamlFile } from '../../base/files/yaml-file.ts';
import { nearest } from '../../base/text/nearest.ts';
import type { ProjectWarning } from '../resources.ts';

export const kindsWithPolicy = ['metrics_view', 'api', 'explore', 'canvas'];

const policyKeys = ['access', 'row_filter', 'include', 'exclude', 'rules'];

/** Whether an unknown key at the top of a file is a misspelt `security`, or a key that belongs under it. */
export function isStrayPolicyKey(key: string): boolean {
  return policyKeys.includes(key) || nearest(key, ['security']) !== undefined;
}

/** Rill ignores a policy in a later YAML document. Its author meant to close the resource, so this layer lets no one in. */
export function unreadPolicyLayers(file: YamlFile, kind: string, warnings: ProjectWarning[]): Positioned[] {
  const place = kindsWithPolicy.includes(kind) ? file.placeOfUnreadKey('security') : undefined;
  if (!place) return [];
  warnings.push(reportOf('second-document-policy', place));
  return [placedAt({ security: { access: 'false', rules: [{ type: 'access', action: 'deny' }] } }, place)];
}
