import type { Source } from '../launch/input/source.js';
import { Action } from '../launch/model/action.js';
import type { Condition } from '../launch/model/conditions.js';
import type { LaunchContext } from '../launch/model/contract.js';
import { didYouMean } from '../text/nearest-name.js';
import { Element, type Chooser } from './element.js';
import { LAUNCH_TAGS, type TagReader } from './launch-tags.js';
import { ROS_TAGS } from './ros-tags.js';
import { ros1Advice, THIRD_PARTY } from './ros1.js';
import { labelOfTag, type Tag } from './tree.js';

const TAGS: ReadonlyMap<string, TagReader> = new Map(Object.entries({ ...LAUNCH_TAGS, ...ROS_TAGS }));

const PARENTS: ReadonlyMap<string, string> = new Map([
  ['choice', 'arg'],
  ['keep', 'group or reset'],
  ['extra_arg', 'composable_node'],
  ['composable_node', 'node_container or load_composable_node'],
]);

/** A tag whose inner tags have conditions. Its action can be made only once those are known. */
class Conditional extends Action {
  constructor(
    private readonly whole: Action,
    private readonly build: (choose: Chooser) => Action,
  ) {
    super({ condition: whole.options.condition });
  }

  override describe(): string {
    return this.whole.describe();
  }

  async execute(context: LaunchContext): Promise<Action> {
    if (context.launch.host.mode === 'show-args') return this.whole;
    // Each pass reaches one level further in, so that a condition inside an omitted tag is never evaluated.
    const decided = new Map<Tag, boolean>();
    for (;;) {
      const open = new Map<Tag, Condition>();
      const action = this.build((tag, condition) => {
        if (!decided.has(tag)) open.set(tag, condition);
        return decided.get(tag) ?? false;
      });
      if (open.size === 0) return action;
      for (const [tag, condition] of open) decided.set(tag, await condition.evaluate(context));
    }
  }
}

function describeUnknown(tag: Tag): string {
  const parent = PARENTS.get(tag.name);
  const advice = parent ? `It belongs inside ${parent}.` : ros1Advice('*', '>', tag.name);
  if (advice) return `${labelOfTag(tag)} is not an action. ${advice}`;
  return `There is no action ${labelOfTag(tag)}.${didYouMean(tag.name, TAGS.keys())}\n${THIRD_PARTY}`;
}

function readAction(tag: Tag, source: Source): Action {
  const reader = TAGS.get(tag.name);
  if (!reader) throw source.error(tag.line, describeUnknown(tag));
  const location = source.locate(tag.line);
  let inside: Action[] | undefined;
  const build = (choose: Chooser): Action =>
    new Element(tag, source, choose).read((element) => {
      const actions = (): Action[] => {
        const tags = element.actionTags();
        return (inside ??= tags.map((each) => readAction(each, source)));
      };
      return reader(element, { condition: element.condition() }, actions).locatedAt(location);
    });
  let conditional = false;
  const whole = build(() => {
    conditional = true;
    return true;
  });
  return conditional ? new Conditional(whole, build).locatedAt(location) : whole;
}

/** The actions of an XML or YAML launch file. */
export function readActions(root: Tag, source: Source): Action[] {
  if (root.name !== 'launch') {
    throw source.error(root.line, `The outermost tag of a launch file must be <launch>, but is <${root.name}>.`);
  }
  const deprecated = new Element(root, source).literal('deprecated');
  if (deprecated !== undefined) source.warn(root.line, `This launch file is deprecated: ${deprecated}`);
  return root.children.map((tag) => readAction(tag, source));
}
