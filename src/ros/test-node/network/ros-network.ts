import { dirname } from 'node:path';
import type { LaunchView, Resource } from '../../../launch/model/contract.js';
import { InstalledTypes } from '../../messages/idl.js';
import type { Variables } from '../../middleware/process-environment.js';
import { openRclDriver } from '../driver/rcl-driver.js';
import { Network } from './network.js';
import { RosClock } from './ros-clock.js';

/** Where a launch's test node is looked for, and under which settings it runs. */
export function testNodeSetUp({ host, root }: LaunchView): [environment: Variables, folders: string[]] {
  return [host.confine(root.scope.environment), [dirname(host.file), host.cwd]];
}

/** Whoever runs the launch closes it, after the post-shutdown tests. */
export const rosNetwork: Resource<Network> = (launch) =>
  new Network(
    launch,
    () => openRclDriver(...testNodeSetUp(launch)),
    (network) => new RosClock(network),
  );

/** The types that the launch's test node would use. Reading them needs no test node. */
export const installedTypes: Resource<InstalledTypes> = (launch) => new InstalledTypes(testNodeSetUp(launch)[0]);
