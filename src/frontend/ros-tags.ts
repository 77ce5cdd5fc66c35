// The tags of the `launch_ros` package.
import type { ActionOptions } from '../launch/model/action.js';
import type { Substitutable } from '../launch/model/contract.js';
import {
  ComposableLifecycleNode,
  ComposableNode,
  ComposableNodeContainer,
  LifecycleNode,
  LoadComposableNodes,
  Node,
  PushROSNamespace,
  SetParameter,
  SetParametersFromFile,
  SetRemap,
  SetROSLogDir,
  SetUseSimTime,
  type NodeOptions,
} from '../ros/public.js';
import type { Element } from './element.js';
import { commandWords, processOptions, timerOptions, type TagReader } from './launch-tags.js';
import { readExtraArguments, readLateTypedValue, readParameters } from './parameters.js';
import { ROSTimer } from './timers.js';

function remappings(element: Element): [Substitutable, Substitutable][] {
  return element.inner('remap', (each) => [each.text('from'), each.text('to')]);
}

function nodeOptions(element: Element, options: ActionOptions): NodeOptions {
  const common = processOptions(element);
  return {
    ...options,
    ...common,
    package: element.optional('pkg'),
    executable: element.text('exec'),
    namespace: element.optional('namespace'),
    execName: element.optional('exec_name'),
    arguments: commandWords(element, 'args', common),
    rosArguments: commandWords(element, 'ros_args', common),
    parameters: readParameters(element),
    remappings: remappings(element),
  };
}

function component(element: Element): ComposableNode {
  const options = {
    condition: element.condition(),
    package: element.text('pkg'),
    plugin: element.text('plugin'),
    name: element.optional('name'),
    namespace: element.optional('namespace'),
    parameters: readParameters(element),
    remappings: remappings(element),
    extraArguments: readExtraArguments(element),
  };
  return element.tag.name === 'composable_node'
    ? new ComposableNode(options)
    : new ComposableLifecycleNode({ ...options, autostart: element.optional('autostart') });
}

/** As in ROS, those with a lifecycle are loaded after all others. */
function components(element: Element): ComposableNode[] {
  return ['composable_node', 'composable_lifecycle_node'].flatMap((name) => element.inner(name, component, true));
}

const pushNamespace: TagReader = (element, options) => new PushROSNamespace(element.text('namespace'), options);

export const ROS_TAGS: Readonly<Record<string, TagReader>> = {
  node: (element, options) => new Node(nodeOptions(element, options)),
  lifecycle_node: (element, options) =>
    new LifecycleNode({
      ...nodeOptions(element, options),
      name: element.text('name'),
      autostart: element.optional('autostart'),
    }),
  node_container: (element, options) =>
    new ComposableNodeContainer({
      ...nodeOptions(element, options),
      name: element.text('name'),
      composableNodeDescriptions: components(element),
    }),
  load_composable_node: (element, options) =>
    new LoadComposableNodes({
      ...options,
      targetContainer: element.text('target'),
      composableNodeDescriptions: components(element),
    }),
  push_ros_namespace: pushNamespace,
  'push-ros-namespace': pushNamespace,
  set_parameter: (element, options) => new SetParameter(element.text('name'), readLateTypedValue(element), options),
  set_parameters_from_file: (element, options) => new SetParametersFromFile(element.text('filename'), options),
  set_remap: (element, options) => new SetRemap(element.text('from'), element.text('to'), options),
  set_use_sim_time: (element, options) => new SetUseSimTime(element.text('value'), options),
  set_ros_log_dir: (element, options) => new SetROSLogDir(element.text('new_log_dir'), options),
  ros_timer: (element, options, actions) => new ROSTimer({ ...options, ...timerOptions(element, actions) }),
};
