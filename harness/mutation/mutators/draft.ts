import type { Place, SourceText } from '../../../src/base/index.ts';
import { significantTokens, type Syntax } from '../../../src/index.ts';
import type {
  TestableResource,
  TestableProject,
  CoverageId,
} from '../../coverage/project/testable-project.ts';
import { branchesAround, oneLine, outlineOf } from '../../coverage/project/template-outline.ts';
import type { TemplateBlock } from '../../coverage/project/template-outline.ts';
import type { MutationKind } from '../report.ts';
import { excerpt, negated, type SqlMutation } from './edits.ts';
import { operatorMutations } from './sql-operators.ts';
import type { EditableFile } from './editable-file.ts';
import { termMutations } from './sql-terms.ts';

/** What a mutant affects. It decides which queries are tried when a test is suggested. */
export type MutantFocus =
  | { readonly on: 'rows' | 'refresh' | 'rule' }
  | { readonly on: 'field' | 'visibility'; readonly names: readonly string[] }
  | { readonly on: 'calendar'; readonly grain: 'week' | 'year' };

/** A part of a resource that can be mutated, such as a measure, a security rule or a model's SQL. */
export interface MutablePart {
  readonly resource: TestableResource;
  readonly subject: string;
  readonly focus: MutantFocus;
  readonly policy: boolean;
  /** Only a test that reaches one of these can notice a mutant of this part. */
  readonly coverageIds: readonly CoverageId[];
  /** Describes a test that would reach the part. It completes "No test …". */
  readonly missingTest: string;
  /** The part may be out of every test's reach, so its mutants count only if a test does reach it. */
  readonly optional?: boolean | undefined;
}

/** What a mutator proposes. `makeMutants` drops the drafts that change nothing or that the user has ruled out. */
export interface MutantDraft extends MutablePart, Pick<SqlMutation, 'missingRows'> {
  readonly kind: MutationKind;
  readonly summary: string;
  /** Its path is relative to the project. */
  readonly place: Place;
  /** The new text of the whole file. It is undefined if the change cannot be written. */
  readonly text: string | undefined;
}

export interface MutatorContext {
  readonly project: TestableProject;
  readonly syntax: Syntax;
  readonly environment: string;
  /** The connectors that the suite reaches for real. */
  readonly live: readonly string[];
  readonly mergesByKey: boolean;
  fileOf(place: Place): EditableFile;
}

/** Writes a mutation of `source` into the file that holds it, and narrows down which tests can notice it. */
export function draftOf(
  part: MutablePart,
  source: SourceText,
  { edits, exposedIn = [], ...change }: SqlMutation,
  context: MutatorContext,
): MutantDraft {
  const [{ start, end }] = edits;
  const changed = source.text.slice(start, end);
  // A deletion starts with the blanks before it, which may lie on the line above.
  const place = source.placeAt(start + Math.max(0, changed.search(/\S/)));
  const branches = branchesAround(outlineOf(source.text), start);
  const conditions = [...branches, ...exposedIn]
    .map(({ block }) => oneLine(source.text, block.condition))
    .join(' ');
  const draft: MutantDraft = {
    ...part,
    ...change,
    place,
    text: context.fileOf(place).edited(source, edits),
    policy: part.policy || /\.user\b/.test(`${changed} ${conditions}`),
    optional: part.optional || branches.some(({ block }) => block.environmentOnly),
    focus: /\bincremental\b/.test(conditions) ? { on: 'refresh' } : part.focus,
  };

  // A change inside a branch can be noticed only by the tests that take that branch.
  const taken = exposedIn.length > 0 ? exposedIn : branches.slice(-1);
  const [branch, otherBranch] = taken;
  if (!branch) return draft;
  return {
    ...draft,
    coverageIds: taken.map(({ block, outcome }) =>
      context.project.coverageId('branch', source.placeAt(block.start), outcome),
    ),
    missingTest: otherBranch
      ? 'reaches this condition'
      : `makes \`${oneLine(source.text, branch.block.condition)}\` ${String(branch.outcome === 'then')}`,
  };
}

/** Mutates a piece of SQL and the template around it. `isCondition` is true for a bare expression. */
export function sqlDrafts(
  part: MutablePart,
  source: SourceText,
  context: MutatorContext,
  isCondition = false,
): MutantDraft[] {
  const { text } = source;
  const outline = outlineOf(text);
  const sql = { text, outline, tokens: significantTokens(outline.sql, context.syntax) };
  return [
    ...outline.blocks.flatMap((block) => templateMutations(text, block)),
    ...termMutations(sql, isCondition),
    ...operatorMutations(sql),
  ].map((mutation) => draftOf(part, source, mutation, context));
}

/** Makes the condition of an `if` or a `with` always false, always true, and inverted. */
function templateMutations(text: string, block: TemplateBlock): SqlMutation[] {
  const { keyword, condition, environmentOnly } = block;
  const written = text.slice(condition.start, condition.end);
  if (keyword === 'range' || environmentOnly || /^(true|false|\$\w* *:?=.*)$/s.test(written)) return [];
  const name = excerpt(text, condition);
  const constant = (value: boolean): SqlMutation => ({
    kind: 'drop_condition',
    summary: `${name} is replaced with \`${value}\``,
    edits: [{ ...condition, text: String(value) }],
    exposedIn: [{ block, outcome: value ? 'else' : 'then' }],
  });
  // These cannot be forced true: the body of a `with` reads the value, and a first build has no table or state.
  if (keyword === 'with' || /^(\.state)?\.?incremental$/.test(written)) return [constant(false)];
  const not = /^not\s+(?=[^|]*$)/.exec(written)?.[0];
  const inverse: SqlMutation = {
    kind: 'invert_condition',
    summary: `${name} is inverted`,
    edits: not
      ? [{ start: condition.start, end: condition.start + not.length, text: '' }]
      : negated(condition, 'not'),
    exposedIn: (['then', 'else'] as const).map((outcome) => ({ block, outcome })),
  };
  return [constant(false), constant(true), inverse];
}
