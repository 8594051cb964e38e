import { standardSyntax, type Syntax } from '../../sql/syntax.ts';

export const druidSyntax: Syntax = {
  ...standardSyntax,
  name: 'Druid',
  lineComments: ['--', '//'],
  caseSensitiveNames: true,
  unreservedTableWords: true,
  ownSchemas: ['druid', 'lookup'],
  lookupCalls: true,
};
