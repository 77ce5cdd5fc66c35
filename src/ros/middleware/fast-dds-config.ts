import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { messageOf } from '../../launch/input/errors.js';
import { hasFastDds3, readsLocalhostOnly } from './distributions.js';
import { isCopy, storeCopy } from './edited-copy.js';
import { localProfiles, withPromptReaders } from './fast-dds-profiles.js';
import { isFastDds } from './known-middleware.js';
import type { Variables } from './process-environment.js';
import { parseElements, type XmlElement } from './xml-element.js';

/** The variable that this distribution's Fast DDS takes a profile file from, and what ROS also takes one from. */
export function profileVariables(environment: Variables): [string, ...string[]] {
  const old = 'FASTRTPS_DEFAULT_PROFILES_FILE';
  return hasFastDds3(environment) ? ['FASTDDS_DEFAULT_PROFILES_FILE', old] : [old];
}

/** The files that Fast DDS would load in `cwd`, in its order. */
function profileFiles(environment: Variables, cwd: string): string[] {
  const named = profileVariables(environment)
    .map((variable) => environment[variable])
    .find(Boolean);
  const files = named ? [resolve(cwd, named)] : [];
  const nearby = resolve(
    cwd,
    hasFastDds3(environment) ? 'DEFAULT_FASTDDS_PROFILES.xml' : 'DEFAULT_FASTRTPS_PROFILES.xml',
  );
  const skipped = environment.SKIP_DEFAULT_XML_FILE?.startsWith('1');
  if (!skipped && existsSync(nearby)) files.push(nearby);
  return files;
}

function mayRunFastDds({ ROS_DISTRO, RMW_IMPLEMENTATION }: Variables): boolean {
  return RMW_IMPLEMENTATION ? isFastDds(RMW_IMPLEMENTATION) : Boolean(ROS_DISTRO);
}

/**
 * The variables that keep Fast DDS on this machine, with the tuning that `environment` gives a program in `cwd`.
 * The edited profiles go into `scratchDir`.
 */
export function localFastDds(
  environment: Variables,
  scratchDir: string,
  cwd: string,
  warn: (message: string) => void,
): Variables {
  const read = (path: string): XmlElement[] => {
    try {
      return parseElements(readFileSync(path, 'utf8'), path);
    } catch (error) {
      // Fast DDS cannot be left to report it: what it makes of the file might lead off the machine.
      if (mayRunFastDds(environment)) warn(`A Fast DDS profile cannot be read, and is left out: ${messageOf(error)}`);
      return [];
    }
  };
  const roots = profileFiles(environment, cwd).flatMap(read);
  const profiles = localProfiles(roots, !readsLocalhostOnly(environment));
  const [variable] = profileVariables(environment);
  return {
    FASTRTPS_DEFAULT_PROFILES_FILE: undefined,
    FASTDDS_DEFAULT_PROFILES_FILE: undefined,
    [variable]: storeCopy(scratchDir, 'fastdds', profiles),
    // The file in the working directory is loaded last, and would overrule the copy.
    SKIP_DEFAULT_XML_FILE: '1',
    // It can set each of the variables below, also while a node runs.
    FASTDDS_ENVIRONMENT_FILE: undefined,
    FASTDDS_BUILTIN_TRANSPORTS: undefined,
    ROS_DISCOVERY_SERVER: undefined,
    ROS_SUPER_CLIENT: undefined,
    ROS2_EASY_MODE: undefined,
  };
}

/** What the test node's variables have beyond those of an isolated launch. Fast DDS 3 has other names for it. */
export function testNodeFastDds(environment: Variables): Variables {
  const [variable] = profileVariables(environment);
  const path = environment[variable] ?? '';
  if (!isCopy(path, 'fastdds') || hasFastDds3(environment)) return {};
  const profiles = withPromptReaders(readFileSync(path, 'utf8'));
  return profiles ? { [variable]: storeCopy(dirname(path), 'fastdds', profiles) } : {};
}
