export {
  ComposableNodeContainer,
  LoadComposableNodes,
  type ComposableNodeContainerOptions,
  type LoadComposableNodesOptions,
} from './actions/components.js';
export {
  ComposableLifecycleNode,
  ComposableNode,
  type ComposableLifecycleNodeOptions,
  type ComposableNodeOptions,
} from './actions/composable-node.js';
export { LifecycleTransition, OnStateTransition } from './actions/lifecycle-actions.js';
export { LifecycleNode, type LifecycleNodeOptions } from './actions/lifecycle-node.js';
export type { StateTransition } from './actions/manage-lifecycle.js';
export { CallService, SetNodeParameters } from './actions/requests.js';
export { ROSTimer, ROSTimer as RosTimer } from './actions/ros-timer.js';
export { SetROSLogDir } from './actions/set-ros-log-dir.js';
export { WatchTopic, type MessageReceived } from './actions/watch-topic.js';
export { getPackagePrefix, getPackageShareDirectory } from './ament-index.js';
export type {} from './augmentations.js';
export type { Qos } from './client/qos.js';
export type { Adapter } from './fixture/adapters.js';
export type { Fake } from './fixture/fakes.js';
export type { Goal } from './fixture/goals.js';
export type { RosHandle } from './fixture/ros-handle.js';
export type { Message } from './messages/definition.js';
export { Node, type NodeOptions } from './node.js';
export { ParameterFile, type ParameterSource } from './parameter-sources.js';
export { double, ParameterValue, type ParameterInput, type ParameterMap } from './parameter-values.js';
export { interfaceSuite, smokeSuite } from './ready-made/suites.js';
export {
  PushROSNamespace,
  PushROSNamespace as PushRosNamespace,
  SetParameter,
  SetParametersFromFile,
  SetRemap,
  SetUseSimTime,
} from './scoped-settings.js';
export { ExecutableInPackage, FindPackagePrefix, FindPackageShare, Parameter } from './substitutions.js';
