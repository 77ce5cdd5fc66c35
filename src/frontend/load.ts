import { join } from 'node:path';
import type { Inclusion, LaunchText } from '../launch/actions/file-reader.js';
import { Source } from '../launch/input/source.js';
import { decodeText, readFileBytes } from '../launch/input/text-file.js';
import type { Action, Entities } from '../launch/model/action.js';
import type { LaunchContext } from '../launch/model/contract.js';
import type { LaunchHost } from '../launch/model/host.js';
import { pythonTraits } from '../text/python-file.js';
import { readActions } from './read-actions.js';
import { readXml } from './read-xml.js';
import { readLaunchYaml } from './read-yaml.js';
import { readParts } from './substitutions.js';
import { refuseJoinedFiles, yamlRoot } from './yaml-tags.js';

type Format = NonNullable<LaunchText['format']>;

function formatOf(text: string, path = ''): Format {
  if (/\.py$/i.test(path)) return 'python';
  if (/^\s*</.test(text) || /\.xml$/i.test(path)) return 'xml';
  if (/\.(?:ya?ml|json)$/i.test(path)) return 'yaml';
  return /^\s*def generate_launch_description\b/m.test(text) ? 'python' : 'yaml';
}

function describesOnlyTest(source: Source): boolean {
  const { describesTest, describesLaunch, usesLaunchPytest } = pythonTraits(source.text);
  if (usesLaunchPytest && !describesLaunch) {
    throw source.error(
      1,
      'The file is written for launch_pytest: its description is a fixture, which only pytest can call.',
    );
  }
  return describesTest && !describesLaunch;
}

/** Actions are immutable, so a file that is included again with the same text is not parsed again. */
const parsedFiles = (): Map<string, { text: string; actions: Action[] }> => new Map();

function isPiped(given: string | LaunchText, { file, piped }: LaunchHost): boolean {
  return piped !== undefined && given === file;
}

function openSource(given: string | LaunchText, include: Inclusion, { launch }: LaunchContext): Source {
  if (typeof given !== 'string') {
    return Source.inline(given.text, include.location ?? { file: join(launch.host.cwd, 'inline'), line: 1 });
  }
  if (isPiped(given, launch.host)) return new Source(decodeText(launch.host.piped!, given), given);
  // Python has rules of its own for a file's encoding.
  return formatOf('', given) === 'python'
    ? new Source(readFileBytes(given, 'launch file').toString(), given)
    : Source.ofFile(given, 'launch file');
}

/** Reads a launch file of any format, given by its absolute path or its text. */
export async function loadLaunchFile(
  given: string | LaunchText,
  include: Inclusion,
  context: LaunchContext,
): Promise<Entities> {
  const { launch } = context;
  const source = openSource(given, include, context);
  const path = typeof given === 'string' && !isPiped(given, launch.host) ? given : undefined;
  const format = typeof given === 'string' ? formatOf(source.text, given) : (given.format ?? formatOf(source.text));
  if (format === 'python' || include.usePython) {
    const testFile = format === 'python' && describesOnlyTest(source) ? {} : undefined;
    return (await import('./python/bridge.js')).runInPython(source, { path, format, testFile }, context);
  }

  const parsed = path === undefined ? undefined : launch.resource(parsedFiles).get(path);
  if (parsed?.text === source.text) return parsed.actions;
  const document = format === 'yaml' ? readLaunchYaml(source) : undefined;
  if (document?.kind === 'list') return (await import('./node-list.js')).readNodeList(document, source, context);
  if (document && isPiped(given, launch.host)) refuseJoinedFiles(document, source);
  const actions = readActions(document ? yamlRoot(document, source) : readXml(source), source);
  for (const warning of source.warnings) launch.warn(warning);
  if (path !== undefined) launch.resource(parsedFiles).set(path, { text: source.text, actions });
  return actions;
}

/** Performs the substitutions in a parameter file. As in ROS, `$(dirname)` there is that of the launch file. */
export async function expandFile(path: string, context: LaunchContext): Promise<string> {
  const source = Source.ofFile(path, 'parameter file');
  return context.perform(readParts(source.text, source, undefined, context.execution.action?.location?.file));
}
