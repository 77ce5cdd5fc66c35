import type { Entered, GoalNews, Offer } from '../../../../protocol/held.js';
import { element } from '../elements.js';
import { patch } from '../patch.js';
import { command, Outcome, titledFields, type Bench, type Card } from './card.js';
import { messageForm } from './message-form.js';
import type { ReviseStep } from './step-list.js';

export function serviceCard(bench: Bench, { name: service, type }: Offer): Card {
  const call = async (values: Entered): Promise<HTMLElement> => {
    const { response, step } = await bench.ask({ kind: 'call', service, type, values });
    bench.steps.add(step);
    return titledFields('Response', response);
  };
  return { root: messageForm(bench, `${type}_Request`, 'Call', call) };
}

/** One goal, whose line of code changes with what becomes of it. */
class GoalView {
  readonly root: HTMLElement;
  isRunning = true;
  readonly #outcome = new Outcome();
  readonly #status = element('span', '');
  readonly #news = element('div', '');
  readonly #cancel: HTMLElement;
  readonly #number: number;
  readonly #revise: ReviseStep;

  constructor(
    private readonly bench: Bench,
    first: GoalNews,
  ) {
    this.#number = first.goal;
    this.#revise = bench.steps.add(first.step);
    this.#cancel = command('Cancel', this.#outcome, async () =>
      this.#show(await bench.ask({ kind: 'cancel-goal', goal: this.#number })),
    );
    const commands = element('div', 'commands', this.#status, this.#cancel);
    this.root = element('div', 'goal', commands, this.#outcome.root, this.#news);
    this.#show(first);
  }

  async poll(): Promise<void> {
    try {
      this.#show(await this.bench.ask({ kind: 'follow-goal', goal: this.#number }));
    } catch (error) {
      this.#end();
      patch(this.#status, [element('span', 'tag failed', 'lost')]);
      this.#outcome.fail(error);
    }
  }

  #show({ status, feedback, result, step }: GoalNews): void {
    if (!this.isRunning) return;
    if (status !== 'running') this.#end();
    const tones = {
      running: 'running',
      succeeded: 'passed',
      canceled: 'skipped',
      aborted: 'failed',
      rejected: 'failed',
    };
    this.#revise(step);
    patch(this.#status, [element('span', `tag ${tones[status]}`, status)]);
    patch(this.#news, [
      result ? titledFields('Result', result) : feedback !== undefined && titledFields('Feedback', feedback),
    ]);
  }

  #end(): void {
    this.isRunning = false;
    this.#cancel.hidden = true;
  }
}

/** Shows the goals that still run, and the latest. */
export function actionCard(bench: Bench, { name: action, type }: Offer): Card {
  const list = element('div', '');
  let goals: GoalView[] = [];
  const setGoals = (shown: GoalView[]): void => {
    goals = shown;
    list.replaceChildren(...goals.map(({ root }) => root));
  };
  const running = (): GoalView[] => goals.filter(({ isRunning }) => isRunning);
  const send = async (values: Entered): Promise<void> => {
    const news = await bench.ask({ kind: 'send-goal', action, type, values });
    setGoals([new GoalView(bench, news), ...running()]);
    goals[0]!.root.scrollIntoView({ block: 'nearest' });
  };
  return {
    root: element('div', '', messageForm(bench, `${type}_Goal`, 'Send goal', send), list),
    poll: async () => {
      for (const goal of running()) await goal.poll();
    },
    reset: () => setGoals([]),
  };
}
