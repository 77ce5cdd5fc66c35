import { HOLDINGS, type Holding, type LiveCommand, type LiveState, type Picked } from '../../live-data.js';
import { button, element, pressed, withTooltip, type Child } from '../elements.js';
import { keyed, patch } from '../patch.js';

const HOLDING_LABELS: Readonly<Record<Holding, string>> = {
  never: 'Never',
  failure: 'After a failure',
  start: 'From the start',
};
const LOST = 'launchtest has ended, or cannot be reached. The page shows what it last heard.';

/** Some tests that one button runs. */
export interface Choice {
  readonly label: string;
  readonly picks: readonly Picked[];
}

interface ControlsScene {
  readonly state: LiveState;
  /** The ticked tests, or else those that the list is filtered to. */
  readonly choice: Choice | undefined;
  readonly hasFailures: boolean;
  readonly isLost: boolean;
  readonly heldView: { readonly isOffered: boolean; readonly isOpen: boolean };
  /** Why the last command was refused. */
  readonly refusal: string | undefined;
}

/** The bar that runs, stops, holds and releases, and says what the session is doing. */
export class Controls {
  readonly root = Object.assign(element('div', 'controls'), { role: 'toolbar', ariaLabel: 'Running tests' });

  constructor(
    private readonly send: (command: LiveCommand) => void,
    private readonly openHeldView: (isOpen: boolean) => void,
  ) {}

  render({ state, choice, hasFailures, isLost, heldView, refusal }: ControlsScene): void {
    const views = heldView.isOffered && this.#views(heldView.isOpen);
    if (isLost) return patch(this.root, [views, element('span', 'status failed lost', LOST)]);
    const { activity, hold, reruns } = state;
    const toggleReruns = this.#action('Rerun on change', { type: 'set-reruns', reruns: !reruns }, 'switch');
    patch(this.root, [
      this.#action('Run all', { type: 'run-all' }, choice ? '' : 'primary', state.files.length > 0),
      choice && this.#action(choice.label, { type: 'run', picks: choice.picks }, 'primary', choice.picks.length > 0),
      this.#action('Run failed', { type: 'run-failed' }, '', hasFailures),
      this.#action('Stop', { type: 'stop' }, '', activity === 'running'),
      activity === 'building' && this.#action('Run now', { type: 'run-now' }),
      hold && withTooltip(this.#action('Release', { type: 'release' }, 'primary release'), 'Let the tests go on'),
      views,
      this.#status(state, refusal),
      element('span', 'settings', pressed(reruns, toggleReruns), this.#holdings(state.holding)),
    ]);
  }

  #action(label: string, command: LiveCommand, className = '', isEnabled = true): HTMLElement {
    const made = button(`command ${className}`, () => this.send(command), label);
    made.disabled = !isEnabled;
    return keyed(command.type, made);
  }

  #status({ status, hold }: LiveState, refusal: string | undefined): HTMLElement {
    const line = (tone: string, text: string): HTMLElement =>
      keyed('status', Object.assign(element('span', `status ${tone}`, text), { role: 'status', title: text }));
    if (refusal) return line('failed', refusal);
    if (!hold) return line('', status);
    return line('flaky', hold.failed ? 'Held after a failure' : 'Held before the first test');
  }

  #views(isHeldOpen: boolean): HTMLElement {
    const view = (label: string, isHeld: boolean): HTMLElement =>
      pressed(
        isHeld === isHeldOpen,
        button('filter', () => this.openHeldView(isHeld), label),
      );
    return keyed('views', element('span', 'filters views', view('Results', false), view('Held launch', true)));
  }

  #holdings(chosen: Holding): Child {
    const choices = HOLDINGS.map((holding) => {
      const choose = (): void => this.send({ type: 'set-holding', holding });
      return pressed(holding === chosen, button('filter', choose, HOLDING_LABELS[holding]));
    });
    const group = Object.assign(element('span', 'filters', choices), { role: 'group', ariaLabel: 'Hold the launch' });
    return withTooltip(
      element('span', 'holding', 'Hold', group),
      'Keep a launch up to work with it, from the next run on',
    );
  }
}
