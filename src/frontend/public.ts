export {
  AnyLaunchDescriptionSource,
  FrontendLaunchDescriptionSource,
  PythonLaunchDescriptionSource,
  XMLLaunchDescriptionSource,
  YAMLLaunchDescriptionSource,
} from './sources.js';
