// Keeps this process's peak memory in a file. It writes as it goes, since the command kills its workers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const note = () =>
  writeFileSync(join(process.env.PEAKS, String(process.pid)), String(process.resourceUsage().maxRSS));
setInterval(note, 50).unref();
process.on('exit', note);
