import { button, request, tag } from './page.js';

const PAUSE_MS = 300;

export const expiryTag = ({ lastDay, expiresAt }) =>
  lastDay && (expiresAt <= Date.now() ? tag(`Expired after ${lastDay}`, 'warn') : tag(`Until ${lastDay}`));

/** Suggests a last day in `hint`, while the editor's answer says "today" or "until" and has none. */
export function suggestExpiry(form, hint) {
  let timer;
  const look = async () => {
    const answer = form.answer.value;
    // A suggestion that fails to come is no loss.
    const { suggested } = await request('curated/suggest', { answer }).catch(() => ({}));
    if (answer !== form.answer.value) return;
    const take = () => ((form.lastDay.value = suggested), hint.replaceChildren());
    hint.replaceChildren(
      ...(suggested && !form.lastDay.value
        ? ['This sounds as if it holds only for a while. ', button(`Give it until ${suggested}`, take)]
        : []),
    );
  };
  form.addEventListener('input', () => (clearTimeout(timer), (timer = setTimeout(look, PAUSE_MS))));
  if (form.answer.value) void look();
}
