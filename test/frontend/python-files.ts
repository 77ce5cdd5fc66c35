import { testFile } from '../support/project.js';

/** A launch file whose actions begin on line 2. */
export const python = (actions, after = '') => ({
  'a.launch.py':
    'import launch, os; from launch.actions import *; from launch.event_handlers import *; from launch.substitutions import *\n' +
    `def generate_launch_description(): return launch.LaunchDescription([${actions}])\n` +
    `def sh(name, script, **options): return ExecuteProcess(name=name, cmd=['sh', '-c', script], **options)\n${after}`,
});
export const INCLUDE = "new IncludeLaunchDescription('a.launch.py')";
export const PASSES = testFile(INCLUDE, "test('runs', () => {});");
