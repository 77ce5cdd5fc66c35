import { TimerAction } from '../../../launch/actions/timer-action.js';
import type { LaunchContext } from '../../../launch/model/contract.js';
import { CLOCK, CLOCK_TYPE, fromStamp, toNanoseconds } from '../../messages/time.js';
import { launchClock } from '../../nodes/scoped-settings.js';
import { Tap } from '../network/tap.js';
import { networkOnceIdle } from './launch-work.js';

/** A `TimerAction` that follows `/clock` after `SetUseSimTime(true)`. It then counts from the first time it hears. */
export class ROSTimer extends TimerAction {
  /** @internal */
  protected override async wait(seconds: number, signal: AbortSignal, context: LaunchContext): Promise<void> {
    const { launch } = context;
    if (!launch.resource(launchClock).useSimTime) return super.wait(seconds, signal, context);
    const network = await networkOnceIdle(launch, signal);
    let previous = network.simTime;
    let elapsed = 0n;
    const tap = new Tap(network, CLOCK, { type: CLOCK_TYPE, passive: false }, (bytes) => {
      const time = fromStamp(network.codec.decode(CLOCK_TYPE, bytes).clock);
      // A jump back, as when a bag starts over, neither fires the timer nor sets it back.
      if (previous !== undefined && time > previous) elapsed += time - previous;
      previous = time;
    });
    const isDue = (): true | undefined => {
      tap.check();
      return elapsed >= toNanoseconds(seconds) || undefined;
    };
    await network.within(isDue, Infinity, signal).finally(() => tap.close());
  }
}
