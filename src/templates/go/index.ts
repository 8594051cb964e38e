export { analyseTemplate, type TemplateAnalysis } from './analyse.ts';
export type { TemplateContext } from './context.ts';
export { isRaw, printValue, renderModelSql, renderSql, renderText, renderTextAsync } from './render.ts';
