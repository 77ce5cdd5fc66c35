export { getPackagePrefix, getPackageShareDirectory } from './ament-index.js';
export { Node, type NodeOptions } from './node.js';
export { ParameterFile, type ParameterSource } from './parameter-sources.js';
export { double, ParameterValue, type ParameterInput, type ParameterMap } from './parameter-values.js';
export { PushROSNamespace, SetParameter, SetParametersFromFile, SetRemap, SetUseSimTime } from './scoped-settings.js';
export { ExecutableInPackage, FindPackagePrefix, FindPackageShare, Parameter } from './substitutions.js';
