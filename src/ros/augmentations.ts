// What ROS adds to the types of the layers below it.
import type { Substitutable } from '../launch/model/contract.js';
import type { Matching } from './messages/matching.js';
import type { RosHandle } from './test-node/fixture/ros-handle.js';
import type { TopicOptions } from './test-node/network/tap.js';

declare module '../testing/fixtures.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- An augmentation must repeat the type parameters.
  interface Fixtures<C, P> {
    /** The ROS 2 test node. Tests that never touch it need no ROS. */
    readonly ros: RosHandle;
  }
}

declare module '../launch/ready/ready-condition.js' {
  interface ReadyCondition extends TopicOptions {
    /** This node is in the ROS graph. Here and below, a relative name starts at the namespace of the process. */
    readonly node?: Substitutable;
    /** A message has arrived on this topic. */
    readonly topic?: Substitutable;
    /** What the message on `topic` must be like. */
    readonly matching?: Matching;
    /** This topic has a publisher. */
    readonly publisher?: Substitutable;
    /** This topic has a subscriber. */
    readonly subscriber?: Substitutable;
    /** This service has a server. */
    readonly service?: Substitutable;
    /** This action has a server. */
    readonly action?: Substitutable;
    /** A transform between these frames can be looked up. */
    readonly transform?: readonly [target: Substitutable, source: Substitutable];
  }
}
