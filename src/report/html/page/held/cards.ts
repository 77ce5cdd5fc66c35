import type { Survey } from '../../../../protocol/held.js';
import { element } from '../elements.js';
import { graphDrawing } from '../graph-drawing.js';
import { patch } from '../patch.js';
import { command, Outcome, type Bench, type Card, type Subject } from './card.js';
import { nodeCard } from './node-card.js';
import { actionCard, serviceCard } from './server-cards.js';
import { topicCard } from './topic-card.js';

function graphCard(bench: Bench): Card {
  const root = element('div', 'graph');
  const update = ({ graph, problem }: Survey): void => {
    if (!graph) return patch(root, [element('pre', 'refusal', problem)]);
    const drawing = graphDrawing(graph, {
      chooseNode: (name) => name !== graph.testNode && bench.open({ kind: 'node', name }),
      openerOf:
        ({ name, types }) =>
        () =>
          bench.open({ kind: 'topic', name, type: types[0]! }),
    });
    patch(root, drawing);
  };
  return { root, update };
}

function processCard(bench: Bench, process: string): Card {
  const outcome = new Outcome();
  const state = element('span', 'muted');
  const restart = command('Restart', outcome, async () => {
    bench.steps.add((await bench.ask({ kind: 'restart', process })).step);
    return 'Restarted.';
  });
  return {
    root: element('div', '', element('div', 'commands', restart, state), outcome.root),
    update: ({ processes }) => patch(state, [processes.find(({ name }) => name === process)?.state ?? 'not launched']),
  };
}

export function cardOf(subject: Subject, bench: Bench, survey: Survey): Card {
  switch (subject.kind) {
    case 'graph':
      return graphCard(bench);
    case 'node':
      return nodeCard(bench, subject.name);
    case 'process':
      return processCard(bench, subject.name);
    case 'topic':
      return topicCard(bench, subject, survey);
    case 'service':
      return serviceCard(bench, subject);
    case 'action':
      return actionCard(bench, subject);
  }
}
