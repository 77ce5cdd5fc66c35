import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Source } from '../../launch/input/source.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import type { LaunchHost } from '../../launch/model/host.js';
import { findExecutable } from '../../process/executable.js';
import type { LoadTarget, ToPython } from './messages.js';
import { exportScope } from './scope.js';

/** Python reads only files, and takes no indentation at the top. */
export function writeInline({ text }: Source, format: string, scratchDir: string): string {
  const path = join(mkdtempSync(join(scratchDir, 'inline-')), `inline.launch.${format === 'python' ? 'py' : format}`);
  const indent = /^[ \t]*(?=\S)/m.exec(text)?.[0] ?? '';
  writeFileSync(path, format === 'xml' ? text.trimStart() : text.replace(new RegExp(`^${indent}`, 'gm'), ''));
  return path;
}

/** Where `launch` keeps its own log. */
export function pythonLogDir({ mode, scratchDir, logDir }: LaunchHost): string {
  return mode === 'run' ? join(logDir, 'python') : scratchDir;
}

/** The first message, with all that Python needs to know of the launch. */
export function loadRequest(target: LoadTarget, context: LaunchContext): ToPython {
  const { host } = context.launch;
  const { mode, environment, confinedVariables, scratchDir } = host;
  return {
    type: 'load',
    mode,
    ...target,
    ros2: findExecutable('ros2', environment.PATH) ?? 'ros2',
    scope: exportScope(context),
    originalEnvironment: environment,
    confinedVariables,
    scratchDir,
    logDir: pythonLogDir(host),
  };
}
