import { showAttention } from './attention.js';
import { showCache } from './cache.js';
import { showCurated } from './curated.js';
import { showOverview } from './overview.js';
import { byId, request } from './page.js';
import { refreshQuestions } from './questions.js';
import { showSources } from './sources.js';
import { showSpaces, spaceQuery } from './spaces.js';

// These wait for their handlers, or a press on a slow connection would be lost.
for (const waiting of document.querySelectorAll('main button:disabled')) waiting.disabled = false;

let gapsShown = 10;
let latest = 0;

async function refresh() {
  const turn = ++latest;
  try {
    const query = new URLSearchParams({ days: byId('period').value, limit: gapsShown, ...spaceQuery() });
    const [data] = await Promise.all([request(`data?${query}`), refreshQuestions()]);
    if (turn !== latest) return;
    for (const show of [showSpaces, showOverview, showAttention, showSources, showCache]) show(data);
    showCurated(data.curated);
    byId('trouble').hidden = true;
  } catch (error) {
    Object.assign(byId('trouble'), { hidden: false, textContent: error.message });
  }
}

const saved = localStorage.getItem('period');
if ([...byId('period').options].some(({ value }) => value === saved)) byId('period').value = saved;
byId('period').onchange = () => (localStorage.setItem('period', byId('period').value), refresh());
byId('space').onchange = refresh;
byId('more-gaps').onclick = () => ((gapsShown = Math.min(gapsShown + 50, 1000)), refresh());
addEventListener('changed', refresh);
// Each refresh costs Redis commands, so a page that nobody looks at makes none.
const refreshIfSeen = () => document.hidden || refresh();
document.addEventListener('visibilitychange', refreshIfSeen);
setInterval(refreshIfSeen, 30_000);
refresh();
