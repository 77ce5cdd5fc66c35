import { button, withTooltip } from './elements.js';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export function themeButton(): HTMLElement {
  const { style } = document.documentElement;
  const toggle = button('theme', () => {
    const dark = style.colorScheme ? style.colorScheme === 'dark' : systemIsDark.matches;
    style.colorScheme = dark ? 'light' : 'dark';
  });
  return withTooltip(toggle, 'Switch between light and dark');
}

/** For what is drawn on a canvas, which does not follow the style by itself. */
export function onThemeChange(redraw: () => void): void {
  systemIsDark.addEventListener('change', redraw);
  new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ['style'] });
}
