import { dirname, resolve } from 'node:path';
import { BOOLEAN, checkValue, SECONDS, snapshot } from '../../../launch/input/options.js';
import { Action, ENTITIES, ROLE, type ActionOptions, type Entities } from '../../../launch/model/action.js';
import type { ActionRole, LaunchContext, Substitutable } from '../../../launch/model/contract.js';
import {
  checkText,
  describeText,
  PAIRS,
  performPairs,
  TEXT,
  type SubstitutablePairs,
} from '../../../launch/model/substitution.js';
import { shortPath } from '../../../text/source-location.js';
import { resolveNamespace } from '../../nodes/scoped-settings.js';
import { absoluteName } from '../../workspace/names.js';
import { PLAYBACK_SCHEMA, type Playback } from '../replay/play-options.js';
import { Player } from '../replay/player.js';
import { choiceOf, RECORDED_TOPICS, type RecordedTopics } from '../replay/record-options.js';
import { Recorder } from '../replay/recorder.js';
import { rosNetwork } from '../network/ros-network.js';
import { beforeTests, type RosWork } from './launch-work.js';

/** Options of `PlayBag`. */
export interface PlayBagOptions extends ActionOptions, Playback {
  /** From the names in the bag to those to publish on. */
  readonly remappings?: SubstitutablePairs;
  /** Seconds for the subscribers to come, and with `lockstep` for each answer. By default, `readyTimeout`. */
  readonly timeout?: number;
  /** With `false`, the tests start when the bag does, and not when it has ended. */
  readonly waitForEnd?: boolean;
  /** Executed when the last message has gone out. */
  readonly onEnd?: Entities;
}

/** Options of `RecordBag`. */
export interface RecordBagOptions extends ActionOptions {
  /** An `.mcap` file. By default it goes beside the launch's logs. */
  readonly path?: Substitutable;
}

/** A relative path starts at the file that made the action. */
async function performPath({ location }: Action, path: Substitutable, context: LaunchContext): Promise<string> {
  return resolve(location ? dirname(location.file) : context.launch.host.cwd, await context.perform(path));
}

/** Plays a bag once its subscribers are there. Tests, and actions that come `after` it, wait for its end. */
export class PlayBag extends Action<PlayBagOptions> {
  readonly #path: Substitutable;

  constructor(path: Substitutable, options?: PlayBagOptions) {
    super(options, { ...PLAYBACK_SCHEMA, remappings: PAIRS, timeout: SECONDS, waitForEnd: BOOLEAN, onEnd: ENTITIES });
    this.#path = checkText(this, 'the path', path);
  }

  override describe(): string {
    return describeText(this.#path);
  }

  override children(): readonly Entities[] {
    return [this.options.onEnd];
  }

  async execute(context: LaunchContext): Promise<void> {
    const { launch } = context;
    const { timeout, waitForEnd = true, onEnd } = this.options;
    const path = await performPath(this, this.#path, context);
    const playback = { ...this.options, remappings: await performPairs(this.options.remappings, context) };
    context.execution.summary = shortPath(path);
    const description = `the play of ${shortPath(path)}`;
    const start: RosWork = async (_caller, deadline) => {
      const player = new Player(launch.resource(rosNetwork), path, playback, deadline);
      launch.onStopped(() => player.close());
      await player.connect();
      const play = (): Promise<Entities> => player.play().then(() => onEnd);
      return waitForEnd ? play() : context.background({ description }, play);
    };
    beforeTests(context, description, start, timeout);
  }
}

/** Records topics from this point of the launch until its processes have stopped. */
export class RecordBag extends Action<RecordBagOptions> {
  readonly #topics: RecordedTopics;

  constructor(topics: RecordedTopics, options?: RecordBagOptions) {
    super(options, { path: TEXT });
    this.#topics = snapshot(checkValue('RecordBag', 'the topics', topics, RECORDED_TOPICS));
  }

  /** @internal */
  override get [ROLE](): ActionRole {
    return 'inert';
  }

  override describe(): string {
    return [this.#topics].flat().join(', ');
  }

  async execute(context: LaunchContext): Promise<void> {
    const { launch } = context;
    const namespace = resolveNamespace(undefined, context);
    const choice = choiceOf(this.#topics, (name, given) => ({
      ...given,
      name: absoluteName(name, 'topic', namespace),
    }));
    const path = this.options.path === undefined ? undefined : await performPath(this, this.options.path, context);
    if (context.dryRun) return;
    const recorder = new Recorder(launch.resource(rosNetwork), choice, path);
    launch.onStopped(() => recorder.close());
    beforeTests(context, `the recording of ${this.describe()}`, (_caller, deadline) =>
      recorder.connect(deadline(), true),
    );
  }
}
