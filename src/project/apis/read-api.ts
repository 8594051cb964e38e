import { isStrayPolicyKey } from '../files/policy-keys.ts';
import { z } from 'zod';
import { SluiceError } from '../../base/errors.ts';
import { commonKeys, type Declaration } from '../files/declaration.ts';
import { declaredReads, type ResourceDraft, type ProjectContext } from '../graph/table-reads.ts';
import { reportApiDifferences } from './differences.ts';
import { readResolverCall } from './read-resolver-call.ts';
import type { Api } from '../resources.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readSecurity } from '../security.ts';

export function readApi(declaration: Declaration, project: ProjectContext): ResourceDraft<Api> | undefined {
  const { name, place, section } = declaration;
  const body = readResolverCall(section, project, declaration.analysis);
  const security = readSecurity(section) ?? misspeltPolicy(section);
  const skipNestedSecurity = section.flag('skip_nested_security') ?? false;
  const openapi = section.get('openapi', z.record(z.string(), z.unknown()));
  section.close([...commonKeys, ...declaration.commentKeys]);

  const refused = security?.find((rule) => rule.type !== 'access');
  if (refused) {
    const message = 'an API\'s "security" takes "access" only; filter rows and fields in the metrics view';
    section.findings.errors.push(new SluiceError('project', message, { place: refused.place }));
  }
  if (!body) return undefined;
  const api: Api = {
    kind: 'api',
    name,
    place,
    reads: [],
    call: body.call,
    security,
    skipNestedSecurity,
    openapi,
  };
  reportApiDifferences(api, section);
  return {
    resource: api,
    reads: [...declaredReads(declaration), ...body.reads],
  };
}

/** Rill ignores a misspelt or misplaced policy. Its author meant to close the API, so it lets no one in. */
function misspeltPolicy(section: YamlSection): [] | undefined {
  const key = section.otherKeys().find((each) => isStrayPolicyKey(each) && section.at().has(each));
  if (key === undefined) return undefined;
  section.differs('misspelt-api-policy', [key], `"${key}"`);
  return [];
}
