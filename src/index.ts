export { Action, type ActionOptions, type Entities } from './launch/model/action.js';
export {
  ResetLaunchConfigurations,
  SetLaunchConfiguration,
  UnsetLaunchConfiguration,
} from './launch/actions/configurations.js';
export {
  DeclareBooleanLaunchArgument,
  DeclareLaunchArgument,
  type DeclareLaunchArgumentOptions,
} from './launch/actions/declare-launch-argument.js';
export {
  AppendEnvironmentVariable,
  ReplaceEnvironmentVariables,
  ResetEnvironment,
  SetEnvironmentVariable,
  UnsetEnvironmentVariable,
} from './launch/actions/environment.js';
export {
  EmitEvent,
  RegisterEventHandler,
  ShutdownProcess,
  SignalProcess,
  UnregisterEventHandler,
} from './launch/actions/event-actions.js';
export { ExecuteProcess, type ExecuteProcessOptions } from './launch/actions/execute-process.js';
export { type ProcessOptions } from './launch/actions/process-options.js';
export { OpaqueFunction, Shutdown } from './launch/actions/flow.js';
export { Log, LogDebug, LogError, LogInfo, LogWarning } from './launch/actions/log.js';
export {
  PopEnvironment,
  PopLaunchConfigurations,
  PushEnvironment,
  PushLaunchConfigurations,
} from './launch/actions/saved-state.js';
export { GroupAction, type GroupActionOptions } from './launch/actions/group-action.js';
export {
  IncludeLaunchDescription,
  type IncludeLaunchDescriptionOptions,
} from './launch/actions/include-launch-description.js';
export { type LaunchText } from './launch/actions/file-reader.js';
export { ForEach, ForLoop } from './launch/actions/loops.js';
export { ReadyToTest } from './launch/actions/ready-to-test.js';
export { TimerAction, type TimerActionOptions } from './launch/actions/timer-action.js';
export {
  Condition,
  IfCondition,
  LaunchConfigurationEquals,
  LaunchConfigurationNotEquals,
  UnlessCondition,
} from './launch/model/conditions.js';
export type { LaunchContext } from './launch/model/contract.js';
export {
  EventHandler,
  OnExecutionComplete,
  OnProcessExit,
  OnProcessIO,
  OnProcessStart,
  OnShutdown,
} from './launch/events/handlers.js';
export type {
  ExecutionComplete,
  ProcessExited,
  ProcessIO,
  ProcessStarted,
  ShutdownEvent,
} from './launch/events/events.js';
export type { LaunchEvent } from './launch/model/contract.js';
export { LaunchDescription } from './launch/actions/launch-description.js';
export type { OutputFilter } from './launch/output/output-search.js';
export type { ExpectedOutput } from './launch/output/text-matcher.js';
export type { ProcInfo } from './launch/processes/proc-info.js';
export type { Usage } from './process/usage.js';
export type { ReadyCondition } from './launch/ready/ready-condition.js';
export { Substitution } from './launch/model/substitution.js';
export { type Substitutable } from './launch/model/contract.js';
export { Command } from './launch/substitutions/command.js';
export {
  AllSubstitution,
  AndSubstitution,
  AnySubstitution,
  EqualsSubstitution,
  IfElseSubstitution,
  NotEqualsSubstitution,
  NotSubstitution,
  OrSubstitution,
} from './launch/substitutions/logic.js';
export {
  FileContent,
  FindExecutable,
  LaunchLogDir,
  PathJoinSubstitution,
  ThisLaunchFile,
  ThisLaunchFileDir,
} from './launch/substitutions/paths.js';
export { PythonExpression } from './launch/substitutions/python-expression.js';
export {
  AnonName,
  EnvironmentVariable,
  LaunchConfiguration,
  StringJoinSubstitution,
  TextSubstitution,
} from './launch/substitutions/values.js';

export { assertExitCodes } from './testing/assert-exit-codes.js';
export { assertInStderr, assertInStdout, assertSequentialStdout } from './testing/assert-output.js';

export { fixture, type Fixture } from './testing/fixtures.js';
export type { DescriptionArguments, Fixtures } from './testing/fixtures.js';
export { freePort } from './testing/free-port.js';
export type { IoHandler } from './testing/io-handler.js';
export type { LaunchHandle } from './testing/launch-handle.js';
export { basicOutputFilter, expectedOutputFromFile, expectOutput } from './testing/output-tools.js';
export { parametrize, type DescriptionFunction } from './testing/parametrize.js';
export type { Precondition } from './testing/preconditions.js';
export type { ProcInfoHandler } from './testing/proc-info-handler.js';
export { NO_CMD_ARGS, type ProcessRef } from './testing/process-lookup.js';
export { activeSuite, postShutdownSuite, type Suite, type SuiteOptions } from './testing/suite.js';
export type { TestApi, TestOptions } from './testing/test-api.js';

export * from './ros/public.js';
export * from './frontend/public.js';
