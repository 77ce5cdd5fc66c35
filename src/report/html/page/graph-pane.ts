import type { Graph } from '../../../protocol/evidence.js';
import { element, verdictOf } from './elements.js';
import { faultsOf, graphDrawing } from './graph-drawing.js';
import { patch } from './patch.js';
import type { Actions, Pane, Scene } from './scene.js';

/** That of the chosen test's failure until the reader moves the cursor, and then the one that held at the cursor. */
function graphOf({ launch: { graphs }, test, cursor = Infinity }: Scene): Graph {
  const soFar = graphs.filter(({ time }) => time <= cursor);
  const isAtFailure = test && verdictOf(test) === 'failed' && cursor === test.focus;
  const ofFailure = isAtFailure ? soFar.findLast(({ atFailure, time }) => atFailure && time >= test.start) : undefined;
  return ofFailure ?? soFar.at(-1) ?? graphs[0]!;
}

/** The nodes and topics as the test node saw them. */
export class GraphPane implements Pane {
  readonly title = 'Graph';
  readonly root = element('div', 'graph scroll');
  readonly tools = element('span', 'muted graph-time');
  /** The node whose lines stand out. */
  #chosen: string | undefined;

  constructor(private readonly actions: Actions) {}

  hasContent({ launch }: Scene): boolean {
    return launch.graphs.length > 0;
  }

  countFaults(scene: Scene): number {
    return faultsOf(graphOf(scene)).length;
  }

  render(scene: Scene): void {
    const graph = graphOf(scene);
    const drawing = graphDrawing(graph, {
      chosen: this.#chosen,
      chooseNode: (node) => {
        this.#chosen = this.#chosen === node ? undefined : node;
        this.render(scene);
      },
      openerOf: ({ name }) => {
        const seen = scene.launch.topics.find(({ topic }) => topic === name);
        return seen && (() => this.actions.showMessage(seen));
      },
    });
    patch(this.tools, [`${graph.atFailure ? 'At the failure,' : 'As seen at'} ${graph.time.toFixed(3)} s`]);
    patch(this.root, drawing);
  }
}
