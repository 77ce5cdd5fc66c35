import { Project } from '../support/project.js';

/** One line, so that line n of a file's source is line n of the file. */
const PRELUDE =
  'import os, signal, sys, threading, time, unittest, launch, launch_testing, launch_testing.markers; ' +
  'from launch.actions import *; from launch.event_handlers import *; from launch.substitutions import *; ' +
  'from launch_testing import post_shutdown_test; from launch_testing.actions import *; ' +
  'from launch_testing.asserts import *; from unittest import TestCase; ' +
  "sh = lambda name, script, **options: ExecuteProcess(name=name, cmd=['sh', '-c', script], **options); " +
  'describe = lambda *actions: launch.LaunchDescription([*actions, ReadyToTest()])';

/** A description with one process that prints `up` and stays. */
export const STAYS = "def generate_test_description(): return describe(sh('stays', 'echo up; exec sleep 600'))";

/** The source must begin with a line break. */
export const pythonTest = (source) => PRELUDE + source;

export function runPython(expectedCode, source, { args = [], files = {}, ...options } = {}) {
  const project = new Project({ 'test_a.py': pythonTest(source), ...files });
  return project.run(expectedCode, ['test_a.py', ...args], options);
}

/** The place of the first line of `test_a.py` that holds `text`, as a pattern. */
export function placeOf(run, text) {
  const lines = run.project.read('test_a.py').split('\n');
  return new RegExp(`test_a\\.py:${lines.findIndex((line, index) => index > 0 && line.includes(text)) + 1}\\b`);
}
