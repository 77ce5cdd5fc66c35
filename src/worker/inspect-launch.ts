import { declaredArguments } from '../launch/actions/declare-launch-argument.js';
import type { LaunchPlan } from './collect.js';
import type { FileRun } from './file-run.js';
import { LaunchSession } from './launch-session.js';
import type { RunScope } from './run-scope.js';

/** Executes a description as a dry run, and reports its arguments and what it would start. */
export async function inspectLaunch(run: FileRun, plan: LaunchPlan, fileScope: RunScope): Promise<void> {
  // A dry run is over before V8's optimizer has paid for itself.
  (await import('node:v8')).setFlagsFromString('--no-opt');
  const session = new LaunchSession(run, plan, fileScope);
  const description = await session.describe();
  if (description && (await session.start(description))) {
    const launch = session.launch!;
    const declared = [...launch.resource(declaredArguments).declarations.values()];
    run.send({ type: 'inspection', inspection: { launch: plan.name, arguments: declared, actions: launch.plan() } });
  }
  await session.close();
}
