import type { DifferenceId } from '../base/differences/register.ts';
import { formatPlace } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import { sameName } from '../project/names.ts';
import type { ProjectDefinition, ProjectWarning } from '../project/resources.ts';

type FileDifference = ProjectWarning & { readonly difference: DifferenceId };

/** The reports that were made when the project's files were read. */
function fileDifferences({ warnings }: ProjectDefinition): FileDifference[] {
  return warnings.filter((warning): warning is FileDifference => warning.difference !== undefined);
}

/** Wraps a request's observer, so that it also hears the reports on each file that the request depends on. */
export function withFileDifferences(project: ProjectDefinition, observer: Observer): Observer {
  const unheard = new Set(fileDifferences(project));
  if (unheard.size === 0) return observer;

  function tell(concerns: (warning: ProjectWarning) => boolean): void {
    for (const warning of unheard) {
      if (!concerns(warning)) continue;
      unheard.delete(warning);
      const { difference, message, place } = warning;
      observer({ type: 'warning', difference, message, place });
    }
  }
  const tellOf = (kind: string, name: string) =>
    tell(({ resource }) => resource?.kind === kind && sameName(resource.name, name));

  // Every request depends on rill.yaml.
  tell(({ place }) => /^rill\.ya?ml$/.test(place.path));
  return (event) => {
    observer(event);
    if (event.type === 'statement') tellOf('connector', event.connector);
    if (event.type !== 'reached') return;
    const at = formatPlace(event.place);
    for (const { kind, name, place } of project.resources) if (formatPlace(place) === at) tellOf(kind, name);
  };
}
