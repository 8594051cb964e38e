// Which folders each folder may import from. A folder may always import from itself, and a test from anywhere.

const foundation = ['base', 'time', 'sql', 'templates'];
const data = [...foundation, 'connectors', 'engines', 'project'];
const features = [...data, 'drivers', 'metrics', 'models', 'security', 'dbviews', 'dashboards'];
const answering = [...features, 'catalog', 'resolvers'];

const src = {
  base: [],
  time: ['base'],
  sql: ['base', 'time'],
  templates: ['base', 'time', 'sql'],
  translate: ['base', 'time', 'sql'],
  connectors: ['base', 'time', 'sql'],
  engines: ['base', 'time', 'sql', 'connectors'],
  project: [...foundation, 'engines'],
  drivers: data,
  metrics: data,
  security: data,
  models: [...data, 'drivers', 'translate'],
  dbviews: [...data, 'drivers', 'models', 'translate'],
  dashboards: [...data, 'metrics', 'security'],
  catalog: features,
  resolvers: [...features, 'catalog'],
  runtime: answering,
  check: answering,
  server: [...answering, 'runtime'],
  'index.ts': [...answering, 'runtime', 'check', 'server'],
};

const suites = ['text', 'process', 'compare', 'suite'];
const running = [...suites, 'golden', 'access', 'targets', 'run'];

const harness = {
  text: [],
  process: [],
  compare: ['text', 'process'],
  access: ['text'],
  fixtures: ['text', 'process', 'compare'],
  golden: ['text', 'compare'],
  suite: ['text', 'compare', 'fixtures'],
  targets: suites,
  run: running,
  coverage: running,
  init: running,
  mutation: [...running, 'coverage'],
  report: [...running, 'coverage', 'mutation'],
  vitest: running,
  cli: [...running, 'coverage', 'init', 'mutation', 'report'],
};

const within = (root, table, extra) =>
  Object.entries(table).map(([folder, allowed]) => [
    `${root}/${folder}`,
    [...allowed.map((each) => `${root}/${each}`), ...extra],
  ]);

export const allowedImports = new Map([
  ...within('src', src, []),
  ...within('harness', harness, ['src/base', 'src/index.ts']),
  // The command line checks an engine's name before it loads the runtime.
  [
    'harness/suite',
    [...harness.suite.map((each) => `harness/${each}`), 'src/base', 'src/index.ts', 'src/engines'],
  ],
  // The package's entry names the runtime's own files, so that its users load no other types.
  ['harness/index.ts', ['harness/run', 'src/base', 'src/runtime']],
]);
