import { Project } from '../support/project.js';

/** An XML launch file with one tag on each line from the second on. */
export const xml = (...tags) => `<launch>\n${tags.join('\n')}\n</launch>\n`;

/** The tag of a process that runs a shell script. */
export const sh = (name, script, attributes = '') =>
  `<executable name="${name}" cmd="sh -c '${script}'" ${attributes}/>`;

export const sleeper = (name) => `<executable name="${name}" cmd="sleep 600"/>`;

/** A Python launch file whose description holds these actions. */
export const python = (...actions) =>
  'from launch import LaunchDescription\nfrom launch.actions import *\nfrom launch.event_handlers import *\n' +
  'from launch_ros.actions import *\nfrom launch_ros.descriptions import *\n' +
  `def generate_launch_description():\n    return LaunchDescription([\n${actions.join(',\n')}])\n`;

/** Smoke-tests the first of the files, briefly unless `args` say otherwise. */
export function smoke(expectedCode, files, args = [], options = {}) {
  return new Project(files).run(expectedCode, [Object.keys(files)[0], '--run-for', '0.3', ...args], options);
}

/** Runs `launchtest -` on a text. */
export function pipe(expectedCode, text, args = [], files = {}) {
  const run = new Project(files).start(['-', '--run-for', '0.3', ...args]);
  run.child.stdin.end(text);
  return run.finish(expectedCode);
}
