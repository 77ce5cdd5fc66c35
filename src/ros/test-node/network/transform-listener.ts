import type { Resource } from '../../../launch/model/contract.js';
import { explainGap, type Lookup } from '../../transforms/explain-gap.js';
import { FrameTree, type Gap } from '../../transforms/frame-tree.js';
import type { TransformStamped } from '../../transforms/geometry.js';
import type { Network } from './network.js';
import type { OtherSide } from './peers.js';
import { rosNetwork } from './ros-network.js';
import { Tap } from './tap.js';

export const TF = { moving: '/tf', static: '/tf_static', type: 'tf2_msgs/msg/TFMessage' } as const;

/** Hears the transforms of a launch, from its first use until the launch ends. */
class TransformListener {
  readonly #tree = new FrameTree();
  readonly #taps: Tap[];
  #simTime: bigint | undefined;

  constructor(private readonly network: Network) {
    const tapOn = (topic: string): Tap =>
      new Tap(network, topic, { type: TF.type, passive: true }, (bytes) => {
        const { transforms } = network.codec.decode(TF.type, bytes);
        this.add(transforms as TransformStamped[], topic === TF.static);
      });
    this.#taps = [tapOn(TF.moving), tapOn(TF.static)];
  }

  add(transforms: readonly TransformStamped[], isStatic: boolean): void {
    this.#followClock();
    for (const transform of transforms) this.#tree.add(transform, isStatic);
  }

  find(lookup: Lookup): TransformStamped | undefined {
    const found = this.#lookUp(lookup);
    return 'kind' in found ? undefined : found;
  }

  explain(lookup: Lookup): string {
    const found = this.#lookUp(lookup);
    return 'kind' in found ? explainGap(this.#tree, found, lookup) : '';
  }

  /** No link can come once all who published any have died. */
  anyPublisher(): OtherSide {
    return () => {
      const deaths = this.#taps.filter(({ hadPublisher }) => hadPublisher).map((tap) => tap.anyPublisher()());
      return deaths.includes(undefined) ? undefined : deaths[0];
    };
  }

  #lookUp({ target, source, time }: Lookup): TransformStamped | Gap {
    for (const tap of this.#taps) tap.check();
    this.#followClock();
    return this.#tree.lookUp(target, source, time);
  }

  #followClock(): void {
    const { simTime } = this.network;
    const wentBack = simTime !== undefined && this.#simTime !== undefined && simTime < this.#simTime;
    if (wentBack) this.#tree.forgetMoving();
    this.#simTime = simTime;
  }
}

export const transformListener: Resource<TransformListener> = (launch) =>
  new TransformListener(launch.resource(rosNetwork));
