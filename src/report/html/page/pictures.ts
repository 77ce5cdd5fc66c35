import type { PictureData } from '../page-data.js';
import { button, element, picture, pressed, withTooltip } from './elements.js';
import { patch } from './patch.js';

/** Shows the pictures large, one at a time and in the same place, which is how an eye finds a difference. */
function enlarge(pictures: readonly PictureData[], first: PictureData): void {
  const dialog = element('dialog', 'viewer card');
  let shown = first;
  const show = (chosen: PictureData): void => {
    shown = chosen;
    const choices = pictures.map((each) =>
      pressed(
        each === shown,
        button('tab', () => show(each), each.name),
      ),
    );
    const close = withTooltip(
      button('step', () => dialog.close(), '✕'),
      'Close the picture',
    );
    const place = element('span', 'hint', [shown.path, shown.note].filter(Boolean).join(', '));
    patch(dialog, [element('div', 'toolbar tabs', choices, place, close), picture(shown.url!, shown.name)]);
  };
  dialog.addEventListener('keydown', ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) show(pictures.at((pictures.indexOf(shown) + step) % pictures.length)!);
  });
  dialog.addEventListener('click', ({ target }) => target === dialog && dialog.close());
  dialog.addEventListener('close', () => dialog.remove());
  show(first);
  document.body.append(dialog);
  dialog.showModal();
}

/** The pictures of a failure, side by side. */
export function pictureRow(pictures: readonly PictureData[]): HTMLElement {
  const present = pictures.filter(({ url }) => url);
  const figure = (each: PictureData): HTMLElement => {
    const { name, path, url, note } = each;
    const content = url
      ? withTooltip(
          button('', () => enlarge(present, each), picture(url, name)),
          'Enlarge',
        )
      : element('p', 'hint', path);
    return element(
      'figure',
      '',
      element('figcaption', '', name, note && element('span', 'muted', ` ${note}`)),
      content,
    );
  };
  return element('div', 'pictures', pictures.map(figure));
}
