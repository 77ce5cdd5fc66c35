// A smoke test and an interface test, one line each.
import { interfaceSuite, smokeSuite } from 'launchtest';

export const smoke = smokeSuite({
  package: 'demo_nodes_cpp',
  executable: 'talker',
  signal: ['SIGINT', 'SIGTERM'],
});

export const topics = interfaceSuite({
  package: 'demo_nodes_cpp',
  executable: 'talker',
  file: new URL('talker-interface.yaml', import.meta.url),
});
