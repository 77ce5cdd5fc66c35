import type { LiveCommand, LiveState, Part } from '../../live-data.js';
import type { PageData } from '../../page-data.js';
import { verdictOf } from '../elements.js';
import { ReportPage } from '../report-page.js';
import { testAddress } from '../test-list.js';
import { assemble } from './assemble.js';
import { Connection } from './connection.js';
import { Controls, type Choice } from './controls.js';
import { Follower } from './follower.js';
import { HeldView } from './held-view.js';
import './live.css';
import { Picker } from './picker.js';

/** The report's page, fed by a watch session, with the controls that steer it. */
export class LivePage {
  readonly #connection = new Connection({
    onState: (state, parts) => this.#take(state, parts),
    onLost: () => this.#lose(),
  });
  readonly #controls = new Controls(
    (command) => this.#send(command),
    (isOpen) => this.#openHeldView(isOpen),
  );
  readonly #picker = new Picker({
    run: (picked, file, test) => this.#send({ type: 'run', picks: [picked] }, test && testAddress(file, test)),
    onChange: () => this.#render(),
  });
  readonly #follower = new Follower();
  readonly #held = new HeldView((request) => this.#connection.askHeld(request));
  readonly #page: ReportPage;
  #latest: { readonly state: LiveState; readonly data: PageData } | undefined;
  #isLost = false;
  #refusal: string | undefined;

  constructor(placeholder: Element) {
    this.#page = new ReportPage(placeholder);
    const { list, summary } = this.#page;
    summary.root.after(this.#controls.root);
    document.body.append(this.#held.root);
    list.controlsFor = (file, test) => !this.#isLost && this.#picker.controlsFor(file, test);
    list.root.addEventListener('click', ({ target }) => (target as Element).closest('a') && this.#onChoice());
    addEventListener('hashchange', () => this.#onChoice());
    // What the list is filtered to decides what can be run.
    list.root.addEventListener('input', () => this.#renderControls());
    summary.root.addEventListener('click', () => this.#renderControls());
  }

  #take(state: LiveState, parts: ReadonlyMap<string, Part>): void {
    const data = assemble(state, parts);
    this.#latest = { state, data };
    this.#isLost = false;
    this.#picker.update(state.files);
    this.#held.update(state.hold);
    this.#render(this.#follower.next(data, state.hold));
  }

  #lose(): void {
    if (this.#isLost || !this.#latest) return;
    const { state, data } = this.#latest;
    this.#isLost = true;
    this.#latest = { state, data: { ...data, running: false } };
    this.#held.update(undefined);
    this.#render();
  }

  #onChoice(): void {
    this.#follower.letGo();
    this.#openHeldView(false);
  }

  #openHeldView(isOpen: boolean): void {
    this.#held.isOpen = isOpen;
    this.#renderControls();
  }

  /** `goal` is the address of the one test that the command runs. */
  #send(command: LiveCommand, goal?: string): void {
    if (command.type.startsWith('run')) this.#follower.follow(goal);
    this.#refusal = undefined;
    this.#connection.command(command).catch((error: Error) => {
      this.#refusal = error.message;
      this.#renderControls();
    });
  }

  #render(address?: string): void {
    if (!this.#latest) return;
    this.#page.update(this.#latest.data, address);
    this.#renderControls();
  }

  #renderControls(): void {
    if (!this.#latest) return;
    const { state, data } = this.#latest;
    const hasFailures = data.files.some(({ cases }) =>
      cases.some((test) => !test.retried && verdictOf(test) === 'failed'),
    );
    this.#controls.render({
      state,
      choice: this.#choice(),
      hasFailures,
      isLost: this.#isLost,
      heldView: this.#held,
      refusal: this.#refusal,
    });
  }

  #choice(): Choice | undefined {
    const picker = this.#picker;
    const { ticked } = picker;
    if (ticked.length > 0) return { label: `Run ${picker.count(ticked)} picked`, picks: ticked };
    const shown = this.#page.list.filtered?.map(({ file, test }) => `${file.id} ${test!.id}`);
    if (!shown) return undefined;
    const picks = picker.picksWhere((file, test) => shown.includes(`${file} ${test}`));
    return { label: `Run ${picker.count(picks)} shown`, picks };
  }
}
