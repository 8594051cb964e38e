import { z } from 'zod';
import { engineNames, resolverNames } from '../../src/index.ts';
import { fixtureSchema } from '../fixtures/schema.ts';
import { runLabel } from './target-names.ts';

const mapping = z.record(z.string(), z.unknown());
const engine = z.enum(engineNames);
const engines = z.array(engine).min(1);
const fileContent = z.union([z.string(), mapping, z.array(z.unknown())]);
const files = z.record(z.string(), fileContent);
const fixtures = z.record(z.string(), fixtureSchema);
const variables = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));
const now = z.string().describe('Freezes the clock at this instant, such as 2024-03-01T00:00:00Z.');
const timeout = z
  .union([z.string(), z.number().positive()])
  .describe('How long a test may take: seconds, or a duration such as 90s or 5m. Default: 60s.');
const allowDifferences = z
  .array(z.string())
  .describe('The ids of the differences from Rill to accept, as docs/differences.md lists them.');
const properties = mapping.nullable().describe('What to ask the resolver.');

const result = z
  .strictObject({
    csv: z
      .string()
      .nullable()
      .describe('A header, then rows. An empty cell is NULL, and "" is the empty string.'),
    rows: z.array(mapping).nullable().describe('A list of mappings; [] for none.'),
    error: z.string().nullable().describe('The resolver must fail with a message that contains this text.'),
    error_matches: z
      .string()
      .nullable()
      .describe('The resolver must fail with a message that matches this expression.'),
    ordered: z.boolean().describe('Whether the order of rows counts. Default: where the query sorts.'),
    tolerance: z.number().min(0).describe('A relative tolerance for numbers.'),
    absolute_tolerance: z.number().min(0).describe('How far apart two numbers may be, whatever their size.'),
    columns: z.array(z.string()).min(1).describe('Compare only these columns of the answer.'),
    table: z.string().min(1).describe('The rollup or base model that must serve the query.'),
    cross_check: z
      .boolean()
      .describe("Whether a rollup's answer must equal the base table's. Default: true."),
  })
  .partial()
  .nullable()
  .describe('What must come back. --update writes it.');

const claims = z
  .strictObject({
    user: z.string().describe("A name from users, or the email of one of the project's mock_users."),
    attributes: z.union([mapping, z.array(mapping)]).describe("Attributes, laid over the user's."),
    rules: z
      .array(mapping)
      .describe("Extra rules: a policy's rules entries, or row_filter: <Metrics SQL filter>."),
    skip_checks: z.boolean().describe('Ignore all policies.'),
  })
  .partial()
  .nullable()
  .describe('Who asks. Without claims the caller is anonymous, and policies apply.');

const question = {
  resolver: z.enum(resolverNames).describe('What answers the test.'),
  properties,
  args: mapping.nullable().describe("The caller's arguments (.args), as a JSON body would carry them."),
  claims,
  overrides: z
    .partialRecord(
      z.enum([...engineNames, ...engineNames.map((name) => runLabel(name, 'rill'))]),
      z.strictObject({ properties, result }).partial(),
    )
    .describe('What differs on an engine, or in its result on Rill.'),
  result,
};

const step = z
  .strictObject({
    fixtures: z
      .record(z.string(), fixtureSchema.nullable())
      .describe('Fixtures to replace; null removes one.'),
    files: z.record(z.string(), fileContent.nullable()).describe('Files to write; null deletes one.'),
    now,
    earlier_rows: fixtures.describe(
      'Incremental model -> the rows that it holds before any refresh of this step.',
    ),
    refresh: z
      .array(z.string())
      .min(1)
      .describe('Models to refresh; incrementally, where they are incremental.'),
    full_refresh: z.array(z.string()).min(1).describe('Models to build again from nothing.'),
    ...question,
  })
  .partial();

const test = z
  .strictObject({
    description: z.string().describe('What the test guards, for its readers.'),
    ...question,
    variables: variables.describe("Variables that replace the suite's for this test."),
    now,
    timeout,
    connectors: engines.describe("Run on these of the suite's engines only."),
    allow_differences: allowDifferences,
    skip: z.union([z.string().min(1), z.boolean()]).describe('Why the test does not run.'),
    steps: z
      .array(step)
      .min(1)
      .describe('In place of resolver and result: run in order, on an instance of its own.'),
  })
  .partial();

/** The shape of a suite, less its `x-` keys. schema.json is generated from this. */
export const suiteSchema = z
  .strictObject({
    description: z.string().describe('What the suite guards, for its readers.'),
    connectors: engines.describe(
      "The engines. Default: clickhouse if that is the project's OLAP, else duckdb.",
    ),
    project: z
      .union([z.string().min(1), z.record(z.string(), fileContent)])
      .describe('A folder, relative to the suite, that is never changed. Or folder -> file name -> content.'),
    files: files.describe('Path -> content. Text is written as it is, and a mapping as YAML.'),
    data_files: z.record(z.string(), z.string()).describe('Path in the project -> file to copy there.'),
    fixtures: fixtures.describe(
      'Name -> rows that stand in for that URL, path, <connector>.<table> or model, or make a new table.',
    ),
    variables: variables.describe('Project variables (.env.x) and settings (rill.…, sluice.…).'),
    environment: z.string().min(1).describe('dev and prod turn on those overrides. Default: test.'),
    now,
    timeout,
    users: z.record(z.string(), mapping.nullable()).describe('Name -> attributes.'),
    allow_differences: allowDifferences,
    live: z.array(z.string()).describe('Connectors that may reach the outside.'),
    overrides: z
      .partialRecord(engine, z.strictObject({ files, fixtures, variables }).partial())
      .describe("Files, fixtures and variables that replace the suite's on an engine."),
  })
  .partial()
  .extend({ tests: z.record(z.string(), test).describe('Name -> test.') });

export type SuiteData = z.infer<typeof suiteSchema>;
export type TestData = z.infer<typeof test>;
export type StepData = z.infer<typeof step>;
export type ClaimsData = z.infer<typeof claims>;

/** The JSON Schema that gives editors completion. */
export function suiteJsonSchema(): Record<string, unknown> {
  const schema = z.toJSONSchema(suiteSchema, {
    target: 'draft-7',
    io: 'input',
    reused: 'ref',
    unrepresentable: 'any',
    override({ jsonSchema }) {
      // Editors that do not resolve merge keys see them as a key.
      if (jsonSchema.additionalProperties === false) jsonSchema.patternProperties = { '^<<$': {} };
    },
  });
  return { title: 'Sluice suite', ...schema, patternProperties: { '^x-': {}, '^<<$': {} } };
}
