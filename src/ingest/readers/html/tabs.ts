import type { DomElement } from './dom.js';

/** A set of tabs whose names and panels go together by their order. */
const BY_ORDER = [
  { names: '.tabbed-labels', panels: '.tabbed-block' },
  { names: '.vp-code-group > .tabs', panels: '.blocks > *' },
  { names: '[role=tablist]', panels: '[role=tabpanel]' },
  { names: '.nav-tabs, .nav-pills', panels: '.tab-pane' },
];
const NAME = '[role=tab], label, [data-toggle], [data-bs-toggle]';

/** Moves the name of each tab from the bar to the top of its panel. */
export function nameTabs(root: DomElement): void {
  let byId: Map<string, DomElement> | undefined;
  const done = new Set<DomElement>();
  for (const { names, panels } of BY_ORDER) {
    const bars = root.querySelectorAll(names).filter((bar) => !done.has(bar));
    if (bars.length === 0) continue;
    byId ??= new Map(root.querySelectorAll('[id]').map((element) => [element.id, element]));
    const all = root.querySelectorAll(`${names}, ${panels}`);
    const labelled = new Map(all.map((panel) => [panel.getAttribute('aria-labelledby'), panel]));
    const places = new Map(all.map((element, at) => [element, at]));
    const isPanel = new Set(root.querySelectorAll(panels));

    for (const bar of bars) {
      done.add(bar);
      const first = all[places.get(bar)! + 1];
      const inOrder: DomElement[] = [];
      const tabs = bar.querySelectorAll(NAME).filter((tab) => !tab.querySelector(NAME));
      for (let next = first ?? null; next && isPanel.has(first!) && inOrder.length < tabs.length;) {
        if (isPanel.has(next)) inOrder.push(next);
        next = next.nextElementSibling;
      }
      let named = false;
      for (const [at, tab] of tabs.entries()) {
        const target = ['aria-controls', 'data-bs-target', 'href'].map((name) => tab.getAttribute(name));
        const panel =
          target.map((id) => byId?.get(id?.replace('#', '') ?? '')).find(Boolean) ??
          (tab.id ? labelled.get(tab.id) : undefined) ??
          inOrder[at];
        if (!panel) continue;
        panel.setAttribute('role', 'tabpanel');
        panel.prepend(labelOf(panel, tab.textContent));
        named = true;
      }
      // An accordion may call itself a tab list, and then holds its panels.
      if (named && !bar.querySelector('[role=tabpanel]')) bar.remove();
    }
  }
}

/** A line in bold, which the chunker keeps with what follows it. */
export function labelOf(near: DomElement, text: string): DomElement {
  const label = near.ownerDocument.createElement('summary');
  label.textContent = text;
  return label;
}
