import { basename } from 'node:path';
import { IncludeLaunchDescription } from '../../launch/actions/include-launch-description.js';
import { LaunchDescription } from '../../launch/actions/launch-description.js';
import { UsageError } from '../../launch/input/errors.js';
import { readFileBytes } from '../../launch/input/text-file.js';
import type { Outstanding } from '../../launch/model/outlook.js';
import type { PlanNode } from '../../protocol/inspection.js';
import type { CaseInfo } from '../../protocol/results.js';
import { isStdin } from '../../protocol/stdin.js';
import type { LaunchPlan } from '../collect.js';
import type { FileRun } from '../file-run.js';
import { inspectLaunch } from '../inspect-launch.js';
import { LaunchSession } from '../launch-session.js';
import { select } from '../select.js';
import type { GroupOutline, Loader } from '../test-file.js';
import { casesOf, SMOKE_LAUNCH, SMOKE_SUITE } from './cases.js';
import { smokeTest } from './smoke-test.js';

/** The name of a launch file's launch in the format of `--json`. */
const INSPECTED_LAUNCH = 'generateTestDescription';

function planOf({ assignment: { file, mode, smoke } }: FileRun): LaunchPlan {
  const isInspected = mode === 'show-args' || mode === 'print-launch';
  return {
    name: isInspected ? INSPECTED_LAUNCH : SMOKE_LAUNCH,
    generate: () => new LaunchDescription([new IncludeLaunchDescription(file)], { readyTimeout: smoke.upWithin }),
    params: {},
    label: '',
    scope: 'file',
    location: () => undefined,
  };
}

/** A process cannot run without the others, so a selection takes the launch whole or not at all. */
function isSelected({ assignment: { file, selection } }: FileRun, launch: LaunchPlan): boolean {
  const { keywords, tags, paths = [] } = selection;
  const unknown = paths.find((path) => ![SMOKE_SUITE, 'launch'].includes(path.split('::')[0]!));
  if (unknown !== undefined) {
    throw new UsageError(`${basename(file)} has no '${unknown}'. A launch file has only the suite '${SMOKE_SUITE}'.`);
  }
  return select([{ launch, suites: [] }], { keywords, tags }, file).length > 0;
}

function processesIn(nodes: readonly PlanNode[]): Outstanding[] {
  return nodes.flatMap(({ summary, source, details, children }) => {
    const [, file, line] = /^(.*):(\d+)$/.exec(source ?? '') ?? [];
    const location = file ? { file, line: Number(line) } : undefined;
    const own = details?.cmd ? [{ description: summary.replace(/-\d+$/, ''), location }] : [];
    return [...own, ...processesIn(children)];
  });
}

/** The cases that a dry run foresees. */
async function listCases(session: LaunchSession): Promise<CaseInfo[]> {
  const description = await session.describe();
  const isDrawn = description && (await session.start(description));
  const cases = isDrawn ? casesOf(processesIn(session.launch!.plan())) : [];
  await session.close();
  return cases;
}

/** A launch file stands for a smoke test. In a run, only the launch itself can tell what cases that has. */
export const loadLaunchFile: Loader = async (run, scope) => {
  const { file, mode } = run.assignment;
  if (!isStdin(file)) readFileBytes(file, 'launch file');
  const launch = planOf(run);
  const selected = isSelected(run, launch);
  const foreseen = selected && mode === 'list' ? await listCases(new LaunchSession(run, launch, scope)) : [];
  const tests = foreseen.map((info) => ({ info, dependencies: [] }));
  const groups: GroupOutline[] = [{ launch, suites: [{ suite: { phase: 'active' }, tests }] }];
  return {
    groups,
    withoutTests: 'The launch started no process.',
    select: () => (selected ? groups : []),
    run: () => smokeTest(run, new LaunchSession(run, launch, scope)),
    inspect: () => inspectLaunch(run, launch, scope),
  };
};
