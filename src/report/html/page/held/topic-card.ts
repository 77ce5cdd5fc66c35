import type { Entered, Offer, Survey } from '../../../../protocol/held.js';
import { element } from '../elements.js';
import type { Bench, Card } from './card.js';
import { EchoView } from './echo-view.js';
import { messageForm } from './message-form.js';

/** A topic that a node publishes opens as an echo, and any other as a form to publish from. */
export function topicCard(bench: Bench, { name: topic, type }: Offer, { graph }: Survey): Card {
  const publish = async (values: Entered): Promise<string> => {
    const { heard, step } = await bench.ask({ kind: 'publish', topic, type, values });
    bench.steps.add(step);
    return heard ? 'Published.' : 'Published, but no node subscribes to it.';
  };
  const publishers = graph?.topics.find(({ name }) => name === topic)?.publishers;
  const isPublished = publishers?.some((node) => node !== graph?.testNode) ?? true;
  const echo = new EchoView(bench, topic);
  if (isPublished) echo.start();
  const form = element('details', 'publishing', element('summary', '', 'Publish a message'));
  form.append(messageForm(bench, type, 'Publish', publish));
  form.open = !isPublished;
  return {
    root: element('div', '', echo.root, form),
    update: () => echo.render(),
    poll: () => echo.poll(),
    reset: () => echo.reset(),
    close: () => echo.close(),
  };
}
