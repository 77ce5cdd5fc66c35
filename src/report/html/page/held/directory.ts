import type { Survey } from '../../../../protocol/held.js';
import { button, element, pressed, searchBox, withTooltip } from '../elements.js';
import { keyed, patch } from '../patch.js';
import type { Subject } from './card.js';

export const titleOf = (subject: Subject): string => ('name' in subject ? subject.name : 'Graph');
export const typeOf = (subject: Subject): string => ('type' in subject ? subject.type : '');
export const keyOf = (subject: Subject): string => `${subject.kind} ${titleOf(subject)} ${typeOf(subject)}`;

function sectionsOf({ graph, topics, services, actions, processes }: Survey): Record<string, Subject[]> {
  const nodes = graph?.nodes.filter((node) => node !== graph.testNode) ?? [];
  return {
    Topics: topics.map((offer) => ({ kind: 'topic', ...offer })),
    Services: services.map((offer) => ({ kind: 'service', ...offer })),
    Actions: actions.map((offer) => ({ kind: 'action', ...offer })),
    Nodes: nodes.map((name) => ({ kind: 'node', name })),
    Processes: processes.map(({ name }) => ({ kind: 'process', name })),
  };
}

/** Lists all that can be opened. */
export class Directory {
  readonly root: HTMLElement;
  readonly #list = element('div', 'subjects');
  #survey: Survey | undefined;
  #words = '';

  constructor(
    private readonly open: (subject: Subject) => void,
    private readonly isOpen: (subject: Subject) => boolean,
  ) {
    const search = searchBox('Find a name or a type', (text) => {
      this.#words = text.toLowerCase();
      if (this.#survey) this.render(this.#survey);
    });
    this.root = element('div', 'held-directory', search, this.#list);
  }

  render(survey: Survey): void {
    this.#survey = survey;
    const isWanted = (subject: Subject): boolean => keyOf(subject).toLowerCase().includes(this.#words);
    const sections = Object.entries(sectionsOf(survey)).map(([title, subjects]) => {
      const entries = subjects.filter(isWanted).map((subject) => this.#entry(subject, survey));
      const section = Object.assign(element('div', '', element('h4', '', title), entries), { role: 'group' });
      return entries.length > 0 && keyed(title, Object.assign(section, { ariaLabel: title }));
    });
    patch(this.#list, [this.#entry({ kind: 'graph' }, survey), ...sections]);
  }

  #entry(subject: Subject, { processes }: Survey): HTMLElement {
    const title = titleOf(subject);
    const process = subject.kind === 'process' ? processes.find(({ name }) => name === title) : undefined;
    const hasEnded = process && !process.running;
    const entry = button('subject', () => this.open(subject), title, hasEnded && element('span', 'tag flaky', 'ended'));
    return keyed(keyOf(subject), pressed(this.isOpen(subject), withTooltip(entry, process?.state ?? typeOf(subject))));
  }
}
