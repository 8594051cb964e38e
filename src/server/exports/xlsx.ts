import { Zip, ZipDeflate } from 'fflate';
import { SluiceError } from '../../base/errors.ts';
import type { RowStream } from '../../base/values/result.ts';
import { sheetOf, sheetStyles } from './xlsx-sheet.ts';

const schemas = 'http://schemas.openxmlformats.org';
const spreadsheet = `${schemas}/spreadsheetml/2006/main`;
const relations = `${schemas}/officeDocument/2006/relationships`;
const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** The most bytes that a zip file without the 64-bit extension can hold in one entry. */
const largestPart = 2 ** 32 - 1;

const override = (part: string, type: string) =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const relationships = (...targets: (readonly [type: string, path: string])[]) =>
  `<Relationships xmlns="${schemas}/package/2006/relationships">${targets
    .map(
      ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${relations}/${type}" Target="${path}"/>`,
    )
    .join('')}</Relationships>`;

const fixedParts = {
  '[Content_Types].xml': `<Types xmlns="${schemas}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('workbook', 'sheet.main')}${override('worksheets/sheet1', 'worksheet')}${override('styles', 'styles')}
</Types>`,
  '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
  'xl/_rels/workbook.xml.rels': relationships(
    ['worksheet', 'worksheets/sheet1.xml'],
    ['styles', 'styles.xml'],
  ),
  'xl/workbook.xml': `<workbook xmlns="${spreadsheet}" xmlns:r="${relations}">
<sheets><sheet name="Rows" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/styles.xml': `<styleSheet xmlns="${spreadsheet}">${sheetStyles}</styleSheet>`,
};

/** A workbook of one sheet, zipped as its rows come. The libraries for this hold the rows, or ignore a slow reader. */
export async function* xlsxOf(rows: RowStream): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  function open(path: string): ZipDeflate {
    const part = new ZipDeflate(path, { level: 1 });
    zip.add(part);
    return part;
  }
  for (const [path, xml] of Object.entries(fixedParts)) open(path).push(Buffer.from(declaration + xml), true);

  const sheet = open('xl/worksheets/sheet1.xml');
  sheet.push(Buffer.from(`${declaration}<worksheet xmlns="${spreadsheet}"><sheetData>`));
  let size = 1024;
  for await (const xml of sheetOf(rows)) {
    const bytes = Buffer.from(xml);
    size += bytes.length;
    if (size > largestPart)
      throw new SluiceError('limit', 'the sheet exceeds the limit of 4 GiB; export it as csv or parquet');
    sheet.push(bytes);
    yield* ready.splice(0);
  }
  sheet.push(Buffer.from('</sheetData></worksheet>'), true);
  zip.end();
  yield* ready;
}
