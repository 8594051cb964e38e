import { isOutsideBrackets } from '../../../sql/brackets.ts';
import { isKeyword, nameOf, type Token } from '../../../sql/tokens.ts';
import { stringOf } from '../../../connectors/statements.ts';

/** Table functions that reach another machine, or run what could. */
const outsideFunction =
  /^(url|s3|gcs|oss|cosn|azureBlobStorage|hdfs|hudi|(iceberg|deltaLake|paimon)(S3|Azure|HDFS|Local(?=Cluster))?|file(?=Cluster))(Cluster)?$|^(remote(Secure)?|cluster(AllReplicas)?|mysql|postgresql|mongodb|redis|jdbc|odbc|ytsaurus|arrowFlight|executable|eval|ai(Generate|Classify|Extract|Translate|Embed))$/i;

const localEngine =
  /^((?!Replicated|Shared)\w*MergeTree|Memory|(Tiny|Stripe)?Log|Null|Set|Join|Merge|Buffer|File|View|Dictionary|GenerateRandom|EmbeddedRocksDB|SQLite|Atomic|\w+Local)$/i;

export function outsideDependency(tokens: readonly Token[]): string | undefined {
  for (const [at, token] of tokens.entries()) {
    const [before, next] = [tokens[at - 1], tokens[at + 1]];
    const name = nameOf(token) ?? '';
    const isBeingDefined =
      before?.text === '.' || isKeyword(before, 'TABLE', 'INTO', 'EXISTS', 'VIEW', 'DICTIONARY');
    const isCall = next?.text === '(' && (!isBeingDefined || tokens[at + 2]?.kind === 'string');
    if (isCall && outsideFunction.test(name) && !isKeyword(before, 'ON')) return `what ${name}() reads`;

    const path = stringOf(token) ?? name;
    const isRead =
      isKeyword(before, 'FROM', 'JOIN') && !isKeyword(tokens[at - 2], 'DISTINCT', 'BOTH', 'LEADING');
    if (isRead && /^\w+:\/\//.test(path)) return path.replace(/\?.*/, '');

    const definition = isKeyword(tokens[0], 'CREATE', 'ATTACH', 'REPLACE')
      ? definitionDependency(tokens, at)
      : undefined;
    if (definition) return definition;
  }
  return undefined;
}

function definitionDependency(tokens: readonly Token[], at: number): string | undefined {
  const [token, next] = [tokens[at], tokens[at + 1]];
  const precedesQuery = (): boolean => !tokens.slice(0, at).some((each) => isKeyword(each, 'SELECT'));
  if (isKeyword(token, 'ENGINE') && precedesQuery() && isOutsideBrackets(tokens, at)) {
    const engine = nameOf(next?.text === '=' ? tokens[at + 2] : next) ?? '';
    return localEngine.test(engine) ? undefined : `what the ${engine} engine stores`;
  }
  if (isKeyword(token, 'SOURCE') && next?.text === '(' && precedesQuery()) {
    const namesHost = tokens
      .slice(at)
      .some((each, index) => isKeyword(each, 'HOST') && stringOf(tokens[at + index + 1]));
    if (namesHost || !isKeyword(tokens[at + 2], 'CLICKHOUSE', 'NULL', 'FILE'))
      return "the dictionary's source";
  }
  return undefined;
}
