// public-api.txt lists what users may rely on. A line may be added to it, but none may ever leave it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolverNames } from '../src/index.ts';
import { createApp } from '../src/server/app.ts';
import { repository, useCommand } from '../testing/command.ts';
import * as library from './index.ts';
import * as plugin from './vitest/plugin.ts';

const { sluice } = useCommand();
const read = (path: string) => readFileSync(join(repository, path), 'utf8');
const found = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);

function pinned(kind: string): string[] {
  return found(read('harness/public-api.txt'), new RegExp(`^${kind} (.*)`, 'gm')).sort();
}

test('exports', () => {
  const names = [
    ...Object.keys(JSON.parse(read('package.json')).exports),
    ...Object.keys(library).map((name) => `. ${name}`),
    ...Object.keys(plugin).map((name) => `./vitest ${name}`),
  ];
  expect(names.sort()).toEqual(pinned('export'));
});

test('types, and the members of each interface', () => {
  const index = read('harness/index.ts');
  const names = [
    ...found(index, /type (\w+)/g),
    ...found(index, /type \{ (.*) \}/g).flatMap((list) => list.split(', ')),
  ];
  const sources = [...found(index, /from '(.*)'/g), 'vitest/plugin.ts']
    .map((path) => read(`harness/${path}`))
    .join('');
  const members = [...names, 'SluiceOptions'].flatMap((name) => {
    const [body = ''] = found(sources, new RegExp(`^export interface ${name} \\{([^]*?)^\\}`, 'gm'));
    return [name, ...found(body, /^ {2}(?:readonly )?(\w+\??)[:(]/gm).map((member) => `${name}.${member}`)];
  });
  expect(members.sort()).toEqual(pinned('type'));
});

test('commands and flags', async () => {
  const helpOf = async (...words: string[]) => (await sluice([...words, '--help'], repository)).stdout;
  const commands = found(await helpOf(), /^ {2}(?!help)([a-z]+) \[/gm);
  const flags = await Promise.all(
    commands.map(async (command) =>
      found(await helpOf(command), /^ {2}(-(?!h,).*?)(?: <| {2}|$)/gm).map((flag) => `${command} ${flag}`),
    ),
  );
  expect([...commands, ...flags.flat()].sort()).toEqual(pinned('command'));
});

test('routes', () => {
  expect(
    createApp({})
      .routes.map(({ path }) => path)
      .sort(),
  ).toEqual(pinned('route'));
});

test('suite keys and resolvers', () => {
  const schema = JSON.parse(read('schema.json'));
  function keysOf(node, path: string): string[] {
    if (typeof node !== 'object') return [];
    if (node.$ref) return keysOf(schema.definitions[node.$ref.split('/').at(-1)], path);
    return [
      ...Object.entries(node.properties ?? {}).flatMap(([key, inner]) => [
        `${path}.${key}`,
        ...keysOf(inner, `${path}.${key}`),
      ]),
      ...[node.anyOf, node.oneOf, node.allOf]
        .flatMap((options) => options ?? [])
        .flatMap((each) => keysOf(each, path)),
      ...[node.additionalProperties, node.items].flatMap((inner) => keysOf(inner, `${path}.*`)),
    ];
  }
  const keys = keysOf(schema, '').map((key) => key.slice(1));
  expect([...new Set(keys)].sort()).toEqual(pinned('key'));
  expect(resolverNames.toSorted()).toEqual(pinned('resolver'));
});
