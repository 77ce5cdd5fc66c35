export {
  ComposableNodeContainer,
  LoadComposableNodes,
  type ComposableNodeContainerOptions,
  type LoadComposableNodesOptions,
} from './test-node/actions/components.js';
export {
  ComposableLifecycleNode,
  ComposableNode,
  type ComposableLifecycleNodeOptions,
  type ComposableNodeOptions,
} from './nodes/composable-node.js';
export { LifecycleTransition, OnStateTransition } from './test-node/actions/lifecycle-actions.js';
export { LifecycleNode, type LifecycleNodeOptions } from './test-node/actions/lifecycle-node.js';
export type { StateTransition } from './test-node/actions/manage-lifecycle.js';
export { CallService, SetNodeParameters } from './test-node/actions/requests.js';
export { ROSTimer, ROSTimer as RosTimer } from './test-node/actions/ros-timer.js';
export { SetROSLogDir } from './nodes/set-ros-log-dir.js';
export { WatchTopic, type MessageReceived } from './test-node/actions/watch-topic.js';
export { getPackagePrefix, getPackageShareDirectory } from './workspace/ament-index.js';
export type {} from './augmentations.js';
export type { Qos } from './test-node/driver/qos.js';
export type { Adapter } from './test-node/fixture/adapters.js';
export type { Fake } from './test-node/fixture/fakes.js';
export type { Goal } from './test-node/fixture/goals.js';
export type { RosHandle } from './test-node/fixture/ros-handle.js';
export type { Message } from './messages/definition.js';
export { typedAction, typedService, typedTopic, type TypedName } from './messages/typed-names.js';
export type { MessageInput, MessageOf, MessagePattern } from './messages/typing.js';
export { Node, type NodeOptions } from './nodes/node.js';
export { GTest, PyTest } from './nodes/test-nodes.js';
export { ParameterFile, type ParameterSource } from './parameters/parameter-sources.js';
export { double, ParameterValue, type ParameterInput, type ParameterMap } from './parameters/parameter-values.js';
export { interfaceSuite, smokeSuite } from './test-node/ready-made/suites.js';
export {
  PushROSNamespace,
  PushROSNamespace as PushRosNamespace,
  SetParameter,
  SetParametersFromFile,
  SetRemap,
  SetUseSimTime,
} from './nodes/scoped-settings.js';
export { ExecutableInPackage, FindPackagePrefix, FindPackageShare, Parameter } from './nodes/substitutions.js';
export { expect } from './comparing/expect.js';
export { messageFromFile, messagesFromFile } from './comparing/message-file.js';
export { createImage, imageFromFile } from './sensors/image-builders.js';
export { createPointCloud } from './sensors/create-point-cloud.js';
export { readPoints } from './sensors/read-points.js';

export { readBag, type BagMessage } from './bags/read-bag.js';

export type { Recording } from './bags/recording.js';
export { PlayBag, RecordBag } from './test-node/actions/bag-actions.js';
