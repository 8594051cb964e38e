/** Colour repeats what a sign or a word already says. As in the terminal, green is expected and red is actual. */
export const style = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f6f7f9; --line: #d9dde3; --text: #1c2128; --faint: #5b6470;
  --green: #17692f; --green-soft: #e3f7e8; --green-strong: #a9e8b9;
  --red: #b81f2b; --red-soft: #ffeceb; --red-strong: #ffbdb8;
  --amber: #805400; --amber-soft: #fff5d1;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --panel: #1a2028; --line: #323a45; --text: #e4e9ef; --faint: #9ba6b3;
    --green: #63d47d; --green-soft: #132a1b; --green-strong: #1d5430;
    --red: #ff8d86; --red-soft: #321a1c; --red-strong: #702629;
    --amber: #e8bd55; --amber-soft: #2e2612;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.5 system-ui, sans-serif; }
header, main { padding: 12px max(20px, 50vw - 600px); }
header {
  position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center;
  background: var(--page); border-bottom: 1px solid var(--line);
}
h1 { flex: 1; margin: 0; font-size: 18px; }
h1 span { margin-left: 8px; font-weight: 500; }
h2 { margin: 28px 0 8px; font-size: 15px; }
h3 { margin: 14px 0 6px; font-size: 13px; }
h4 { margin: 12px 0 4px; font-size: 12px; font-weight: 500; color: var(--faint); }
p { margin: 6px 0; }
#search {
  width: 280px; padding: 6px 10px; font: inherit; color: inherit;
  background: var(--panel); border: 1px solid var(--line); border-radius: 6px;
}
pre, code, table.cells, table.source, .place { font: 12.5px/1.55 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0 0 6px; padding: 8px 10px; background: var(--panel); border-radius: 6px; white-space: pre-wrap; overflow-wrap: anywhere; }
.passed { color: var(--green); }
.failed { color: var(--red); }
.skipped { color: var(--amber); }
.faint, .place { color: var(--faint); font-weight: 400; }
.place { margin-left: 8px; }

.row { display: flex; gap: 8px; align-items: baseline; padding: 5px 8px; }
.row > :first-child { flex: 1; min-width: 0; overflow-wrap: anywhere; }
.row .cell { flex: none; width: 120px; text-align: center; border-radius: 4px; }
.cell.passed { background: var(--green-soft); }
.cell.failed { background: var(--red-soft); font-weight: 600; }
.cell.skipped { background: var(--amber-soft); }
.row.head { margin-top: 24px; }
.row.head h2 { margin: 0; }
.entry { border-top: 1px solid var(--line); }
summary { cursor: pointer; list-style: none; }
summary:hover { background: var(--panel); }
summary > :first-child::before { content: '▸'; display: inline-block; width: 16px; color: var(--faint); }
[open] > summary > :first-child::before { content: '▾'; }
.inside { padding: 0 8px 14px 24px; }
div.entry { padding: 8px; }

.scroll { overflow-x: auto; }
table { border-collapse: collapse; }
.cells th, .cells td { max-width: 60ch; padding: 2px 10px; text-align: left; border: 1px solid var(--line); white-space: pre-wrap; overflow-wrap: break-word; }
.cells .number { text-align: right; }
.cells .null { font-style: italic; color: var(--faint); }
.expected, .reached { background: var(--green-soft); }
.actual, .missed { background: var(--red-soft); }
.moved, .partly { background: var(--amber-soft); }
.expected .differs { background: var(--green-strong); }
.actual .differs { background: var(--red-strong); }
.cells .differs { color: var(--text); font-weight: 700; }
.legend span { margin-right: 8px; padding: 1px 8px; border-radius: 4px; }

.access table { width: 100%; }
.access th, .access td { padding: 6px 10px; text-align: left; vertical-align: top; border: 1px solid var(--line); }
.access td { min-width: 140px; max-width: 340px; }
.access td div { margin-top: 2px; font-size: 12.5px; overflow-wrap: anywhere; }
.access th { white-space: nowrap; }
.access tbody th { position: sticky; left: -8px; background: var(--page); }
.access .open { background: var(--green-soft); }
.access .limited { background: var(--amber-soft); }
.access .denied { background: var(--panel); color: var(--faint); }

.source { width: 100%; }
.source td { padding: 0 10px; vertical-align: top; white-space: pre-wrap; overflow-wrap: anywhere; }
.source td:first-child { width: 1%; text-align: right; white-space: nowrap; color: var(--faint); user-select: none; }
.source .remarks { width: 38%; font-family: system-ui, sans-serif; }
.tallies { display: flex; flex-wrap: wrap; gap: 8px; margin-bottom: 12px; }
.tallies div { min-width: 120px; padding: 8px 12px; background: var(--panel); border-radius: 6px; }
.tallies b { display: block; font-size: 17px; }
`;
