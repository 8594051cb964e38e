import { isAbsolute } from 'node:path';
import { formatPlace, SluiceError, type Place, type RuntimeEvent } from '../../src/base/index.ts';
import type { ProjectFolder } from '../suite/project-folder.ts';

// The runtime speaks of the temporary folder's files; users know only their suite and their project.

export function relocatePlace(place: Place, folder: ProjectFolder): Place | undefined {
  return folder.locate(place) ?? (isAbsolute(folder.hide(place.path)) ? place : undefined);
}

export function relocateError(error: unknown, folder: ProjectFolder): Error {
  if (!(error instanceof SluiceError)) return error instanceof Error ? error : new Error(String(error));
  const message = folder.hide(error.message);
  // Other kinds of message can be expected results, which must not depend on where the suite lies.
  return error.with({
    message: error.kind === 'project' ? relocateText(message, folder) : message,
    place: error.place && relocatePlace(error.place, folder),
  });
}

export function relocateEvent(event: RuntimeEvent, folder: ProjectFolder): RuntimeEvent {
  switch (event.type) {
    case 'statement':
      return { ...event, sql: folder.hide(event.sql) };
    case 'warning':
      return {
        ...event,
        message: folder.hide(event.message),
        place: event.place && relocatePlace(event.place, folder),
      };
    case 'build_failure':
      return {
        ...event,
        message: relocateText(folder.hide(event.message), folder),
        place: event.place && relocatePlace(event.place, folder),
      };
    case 'reached':
      return { ...event, place: folder.locate(event.place) ?? event.place };
    case 'cross_check':
      return {
        ...event,
        rollup: { ...event.rollup, place: folder.locate(event.rollup.place) ?? event.rollup.place },
      };
    default:
      return event;
  }
}

function relocateText(text: string, folder: ProjectFolder): string {
  return text.replace(/([^\s"'(]+\.(?:ya?ml|sql)):(\d+)/g, (whole, path: string, line: string) => {
    const place = folder.locate({ path, line: Number(line) });
    return place ? formatPlace(place) : whole;
  });
}
