import { SluiceError } from '../../base/errors.ts';
import { isExportedAsNull, looksLikeFormula } from '../../base/output/csv.ts';
import { Decimal, isTimeType, stringType, toText } from '../../base/values/result.ts';
import type { LogicalType, Row, RowStream, Value } from '../../base/values/result.ts';

const excelLimits = { rows: 1_048_576, columns: 16_384, 'characters in a cell': 32_767 };
const digitsKept = 15;

const dayMs = 86_400_000;
const dayZero = Date.UTC(1899, 11, 30);
/** Excel takes 1900 for a leap year, so its days are true only from March on. */
const firstDay = Date.UTC(1900, 2, 1);

/** Indexes into `cellXfs`. A quoted text stays text when its cell is edited. */
const style = { date: 1, timestamp: 2, quoted: 3 };

export const sheetStyles = `<numFmts count="2">
<numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/>
</numFmts>
<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0"/>
<xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="165" applyNumberFormat="1"/><xf numFmtId="0" quotePrefix="1"/>
</cellXfs>`;

/** The header and the rows as XML, a batch at a time. No cell is ever a formula. */
export async function* sheetOf({ columns, batches }: RowStream): AsyncGenerator<string> {
  check('columns', columns.length);
  const letters = columns.map((_, at) => lettersOf(at));
  let number = 0;
  function rowOf(row: Row): string {
    check('rows', ++number);
    const cells = row.map((value, at) => {
      const type = (number > 1 && columns[at]?.type) || stringType;
      return isExportedAsNull(value) ? '' : `<c r="${letters[at]}${number}"${contentOf(value, type)}</c>`;
    });
    return `<row r="${number}">${cells.join('')}</row>`;
  }
  yield rowOf(columns.map(({ name }) => name));
  for await (const batch of batches) yield batch.map(rowOf).join('');
}

/** The XML of a cell after its position: its other attributes, and its value. */
function contentOf(value: Value, type: LogicalType): string {
  if (typeof value === 'boolean') return ` t="b"><v>${Number(value)}</v>`;
  const text = toText(value);
  if (isExcelNumber(value, type)) return `><v>${text}</v>`;
  const instant = isTimeType(type) && /^\d{4}-/.test(text) ? Date.parse(text) : Number.NaN;
  if (instant >= firstDay)
    return ` s="${type.kind === 'date' ? style.date : style.timestamp}"><v>${(instant - dayZero) / dayMs}</v>`;
  check('characters in a cell', text.length);
  const quoted = looksLikeFormula(text) ? ` s="${style.quoted}"` : '';
  return `${quoted} t="inlineStr"><is><t xml:space="preserve">${escape(text)}</t></is>`;
}

/** An exact number with more digits than Excel keeps goes as text, whole. */
function isExcelNumber(value: Value, type: LogicalType): boolean {
  if (typeof value === 'number' && type.kind !== 'integer') return true;
  if (typeof value !== 'number' && typeof value !== 'bigint' && !(value instanceof Decimal)) return false;
  return String(value).replace(/^[-0.]+|\./g, '').length <= digitsKept;
}

/** What XML cannot hold is written `_x0000_`, and so text that looks like that has its underscore escaped. */
function escape(text: string): string {
  return text
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(
      /(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]|_(?=x[\da-fA-F]{4})/gu,
      (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    );
}

function lettersOf(index: number): string {
  return (index >= 26 ? lettersOf(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

function check(what: keyof typeof excelLimits, count: number): void {
  if (count <= excelLimits[what]) return;
  const message = `the export exceeds Excel's limit of ${excelLimits[what]} ${what}; export it as csv or parquet`;
  throw new SluiceError('limit', message);
}
