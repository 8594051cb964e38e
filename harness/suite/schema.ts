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
  .describe(
    'The ids of the differences from Rill to accept, such as duckdb-lookup. Each report ends with its id.',
  );
const properties = mapping
  .nullable()
  .describe('The question for the resolver, such as its `sql` or the name of an `api`.');

const result = z
  .strictObject({
    csv: z
      .string()
      .nullable()
      .describe(
        'The expected rows as CSV, with a header. An empty cell is NULL, and "" is the empty string.',
      ),
    rows: z
      .array(mapping)
      .nullable()
      .describe('The expected rows, as a list of mappings. [] expects no rows.'),
    error: z.string().nullable().describe('The resolver must fail with a message that contains this text.'),
    error_matches: z
      .string()
      .nullable()
      .describe('The resolver must fail with a message that matches this regular expression.'),
    ordered: z
      .boolean()
      .describe('Whether the order of rows counts. By default, it counts only where the query sorts.'),
    tolerance: z
      .number()
      .min(0)
      .describe('How far apart two numbers may be, as a share of the larger. 0.01 is 1%.'),
    absolute_tolerance: z.number().min(0).describe('How far apart two numbers may be, whatever their size.'),
    columns: z.array(z.string()).min(1).describe('Compare only these columns of the answer.'),
    table: z.string().min(1).describe('The rollup or base model that must serve the query.'),
    cross_check: z
      .boolean()
      .describe("Whether a rollup's answer must equal the base table's. Default: true."),
  })
  .partial()
  .nullable()
  .describe('The rows or the error that the test expects. `sluice test --update` writes it.');

const claims = z
  .strictObject({
    user: z
      .string()
      .describe("A name from the suite's `users`, or the email of one of the project's mock_users."),
    attributes: z
      .union([mapping, z.array(mapping)])
      .describe("The caller's attributes, which policies read as .user. They override those of `user`."),
    rules: z
      .array(mapping)
      .describe(
        "Extra security rules, as in the token of an embedded dashboard. Each is like an entry of a policy's `rules`, or is `row_filter` with a Metrics SQL filter.",
      ),
    skip_checks: z.boolean().describe('Whether to ignore all security policies.'),
  })
  .partial()
  .nullable()
  .describe('Who asks. Without claims the caller is anonymous, and policies apply.');

const question = {
  resolver: z
    .enum(resolverNames)
    .describe('The kind of question that the test asks, such as metrics_sql or api.'),
  properties,
  args: mapping
    .nullable()
    .describe(
      "The caller's arguments, which templates read as .args. As in a JSON body, every number is a float.",
    ),
  claims,
  overrides: z
    .partialRecord(
      z.enum([...engineNames, ...engineNames.map((name) => runLabel(name, 'rill'))]),
      z.strictObject({ properties, result }).partial(),
    )
    .describe(
      'The properties or the result to use on one engine. A key such as "duckdb on rill" gives the result on your own Rill.',
    ),
  result,
};

const step = z
  .strictObject({
    fixtures: z
      .record(z.string(), fixtureSchema.nullable())
      .describe('The fixtures that this step adds or replaces. null removes one.'),
    files: z
      .record(z.string(), fileContent.nullable())
      .describe('The project files that this step writes. null deletes one.'),
    now,
    earlier_rows: fixtures.describe(
      'The rows that an incremental model already holds before this step refreshes it, by the name of the model.',
    ),
    refresh: z
      .array(z.string())
      .min(1)
      .describe('The models to refresh. An incremental model gets an incremental run.'),
    full_refresh: z.array(z.string()).min(1).describe('The models to build again from nothing.'),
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
    connectors: engines.describe("The engines to run this test on. Default: all of the suite's."),
    allow_differences: allowDifferences,
    skip: z.union([z.string().min(1), z.boolean()]).describe('Skips the test. Give the reason, or true.'),
    steps: z
      .array(step)
      .min(1)
      .describe(
        'Steps that run in order on a fresh copy of the project. Each may change it, refresh it or ask a question. They replace the resolver and result of the test.',
      ),
  })
  .partial();

/** The shape of a suite, less its `x-` keys. schema.json is generated from this. */
export const suiteSchema = z
  .strictObject({
    description: z.string().describe('What the suite guards, for its readers.'),
    connectors: engines.describe(
      "The engines on which each test runs. Default: clickhouse if that is the project's OLAP, else duckdb.",
    ),
    project: z
      .union([z.string().min(1), z.record(z.string(), fileContent)])
      .describe(
        'The folder of the Rill project, relative to the suite. Tests run on a copy. It may also be a mapping of folders to their files.',
      ),
    files: files.describe(
      'Files to add to the project, by path. Text is written as it is, and a mapping as YAML.',
    ),
    data_files: z
      .record(z.string(), z.string())
      .describe(
        'Files to copy into the project. Each key is a path in the project, and its value is a file relative to the suite.',
      ),
    fixtures: fixtures.describe(
      'Rows that stand in for real data. Name each fixture after the URL, path, <connector>.<table> or model that it replaces. Any other name makes a new table.',
    ),
    variables: variables.describe(
      'Project variables, which templates read as .env, and settings such as rill.interactive_sql_row_limit.',
    ),
    environment: z
      .string()
      .min(1)
      .describe('The environment. "dev" or "prod" applies that section of each project file. Default: test.'),
    now,
    timeout,
    users: z
      .record(z.string(), mapping.nullable())
      .describe('Users that a test can name in its claims, each with their attributes.'),
    allow_differences: allowDifferences,
    live: z
      .array(z.string())
      .describe('The connectors that may read their real database or bucket. By default none may.'),
    overrides: z
      .partialRecord(engine, z.strictObject({ files, fixtures, variables }).partial())
      .describe("Files, fixtures and variables that replace the suite's on an engine."),
  })
  .partial()
  .extend({ tests: z.record(z.string(), test).describe('The tests, by name.') });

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
