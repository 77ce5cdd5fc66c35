import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Source } from '../../launch/input/source.js';
import type { LaunchContext } from '../../launch/model/contract.js';
import { findExecutable } from '../../process/executable.js';
import type { ToPython } from './messages.js';
import { exportScope } from './scope.js';

/** Python reads only files, and takes no indentation at the top. */
export function writeInline({ text }: Source, format: string, scratchDir: string): string {
  const path = join(mkdtempSync(join(scratchDir, 'inline-')), `inline.launch.${format === 'python' ? 'py' : format}`);
  const indent = /^[ \t]*(?=\S)/m.exec(text)?.[0] ?? '';
  writeFileSync(path, format === 'xml' ? text.trimStart() : text.replace(new RegExp(`^${indent}`, 'gm'), ''));
  return path;
}

/** The first message, with all that Python needs to know of the launch. */
export function loadRequest(target: { path: string; file: string; format: string }, context: LaunchContext): ToPython {
  const { mode, environment, confinedVariables, scratchDir, logDir } = context.launch.host;
  return {
    type: 'load',
    mode,
    ...target,
    ros2: findExecutable('ros2', environment.PATH) ?? 'ros2',
    scope: exportScope(context),
    originalEnvironment: environment,
    confinedVariables,
    scratchDir,
    logDir: context.dryRun ? scratchDir : join(logDir, 'python'),
  };
}
