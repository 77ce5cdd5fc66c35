// Makes a report's data out of the latest results of a session, which come from several runs.
import type { ListedTest, LiveFile, LiveState, Part } from '../../live-data.js';
import type { CaseData, FileData, LaunchData, PageData, PictureData } from '../../page-data.js';

/** A part's case, with its launch and pictures counted from where the part's come to stand. */
function moved(test: CaseData, id: string, firstLaunch: number, firstPicture: number): CaseData {
  return {
    ...test,
    id,
    launch: test.launch === undefined ? undefined : firstLaunch + test.launch,
    failures: test.failures.map((each) => ({ ...each, pictures: each.pictures.map((place) => firstPicture + place) })),
  };
}

function withoutResult(
  { id, title, place, tags, queued, launch }: ListedTest,
  launches: readonly LaunchData[],
): CaseData {
  const index = queued ? launches.findIndex(({ name, running }) => running && name === launch) : -1;
  return {
    id,
    title,
    status: queued ? 'queued' : 'waiting',
    retried: false,
    launch: index < 0 ? undefined : index,
    start: 0,
    duration: 0,
    focus: 0,
    place,
    tags,
    reason: queued ? undefined : 'Run it with the triangle beside its name in the list.',
    failures: [],
  };
}

/** Adds the parts' pictures to `pictures`. */
function assembleFile({ id, title, tests }: LiveFile, parts: readonly Part[], pictures: PictureData[]): FileData {
  const unmatched = new Map(tests.map((test) => [test.title, test]));
  const cases: CaseData[] = [];
  const launches: LaunchData[] = [];
  for (const [index, part] of parts.entries()) {
    for (const test of part.file.cases) {
      const listed = test.retried ? undefined : unmatched.get(test.title);
      if (listed) unmatched.delete(test.title);
      cases.push(moved(test, listed?.id ?? `part-${index + 1}-${test.id}`, launches.length, pictures.length));
    }
    launches.push(...part.file.launches);
    pictures.push(...part.pictures);
  }
  const rest = [...unmatched.values()].map((test) => withoutResult(test, launches));
  return { id, title, cases: [...cases, ...rest], launches };
}

export function assemble(state: LiveState, parts: ReadonlyMap<string, Part>): PageData {
  const { title, activity, startedAt, duration, errors } = state;
  const pictures: PictureData[] = [];
  const partsOf = (file: LiveFile): Part[] => file.parts.map((key) => parts.get(key)!);
  const files = state.files.map((file) => assembleFile(file, partsOf(file), pictures));
  const warnings = new Set([...[...parts.values()].flatMap((part) => part.warnings), ...state.warnings]);
  const running = activity === 'running' || activity === 'cancelling';
  return { title, running, startedAt, duration, errors, warnings: [...warnings], files, pictures, live: true };
}
