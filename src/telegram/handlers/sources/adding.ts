import { z } from 'zod';
import { describeIngest, ingestWarnings } from '../../../ingest/describe.js';
import { sameSpaces } from '../../../knowledge/spaces/names.js';
import { messageOf } from '../../../platform/errors.js';
import type { Audience } from '../audience/index.js';
import { heldKind, type Placeable } from '../audience/placeable.js';
import { confirmChange } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { proposalSchema, titleOf, type Proposal } from './proposal.js';

const sourceSchema = z.object({
  proposal: proposalSchema,
  added: z.object({ name: z.string(), report: z.string() }).optional(),
});

type Added = NonNullable<z.infer<typeof sourceSchema>['added']>;

const isSource = ({ assistant }: BotServices, name: string) =>
  assistant.sources().some((one) => one.name === name);

/** A source that is sent again stays where it is. */
export function audienceOfSource(bot: BotServices, proposal: Proposal): Audience {
  const { addedSources, spaces } = bot.assistant;
  const name =
    proposal.kind === 'site'
      ? addedSources.siteName(proposal.address)
      : addedSources.sourceOfChannel(proposal.channel.id);
  return name && (isSource(bot, name) || spaces.isFixed(name)) ? spaces.ofSource(name) : undefined;
}

/** The sites and channels that admins add. */
export const proposedSources: Placeable<z.infer<typeof sourceSchema>> = {
  button: 'source-for',
  kind: heldKind('added-source', sourceSchema),
  working: 'sourceReading',
  nameOf: ({ proposal }) => (proposal.kind === 'site' ? proposal.address : titleOf(proposal.channel)),

  async place(bot, { proposal, added }, spaces) {
    if (!added) {
      const outcome = await (proposal.kind === 'site'
        ? addSite(bot, proposal.address, spaces)
        : addChannel(bot, proposal, spaces));
      return typeof outcome === 'string' ? outcome : { proposal, added: outcome };
    }
    const { name } = added;
    if (sameSpaces(bot.assistant.spaces.ofSource(name), spaces)) return { proposal, added };
    await bot.assistant.placeSource(name, spaces);
    return { proposal, added: { name, report: await confirmChange(bot, 'siteAdded', { name }) } };
  },

  describe: (bot, { added }) =>
    Promise.resolve(
      added && isSource(bot, added.name)
        ? { text: added.report, spaces: bot.assistant.spaces.ofSource(added.name), buttons: [] }
        : undefined,
    ),
};

async function addSite(
  { assistant: { addedSources }, texts }: BotServices,
  address: string,
  spaces: readonly string[],
): Promise<Added | string> {
  try {
    const [report, name] = [await addedSources.addSite(address, spaces), addedSources.siteName(address)];
    const lines = [texts.say('siteAdded', { name }), describeIngest(report, { skippedShown: 10 })];
    return { name, report: [...lines, ...ingestWarnings(report)].join('\n') };
  } catch (error) {
    return texts.say('siteRefused', { reason: messageOf(error).replace(/\.$/, '') });
  }
}

async function addChannel(
  bot: BotServices,
  { channel, post }: Proposal & { kind: 'channel' },
  spaces: readonly string[],
): Promise<Added> {
  const name = await bot.assistant.addedSources.addChannel(channel, spaces);
  if (post) await bot.assistant.addedSources.addPost({ channel, ...post });
  const member = await bot.api.call('getChatMember', { chat_id: channel.id, user_id: bot.me.id });
  const isOutside =
    member.kind === 'ok' ? ['left', 'kicked'].includes(member.value.status) : member.kind === 'refused';
  const added = await confirmChange(bot, 'channelAdded', { name: titleOf(channel), id: String(channel.id) });
  return { name, report: isOutside ? `${added}\n${bot.texts.say('channelOutside')}` : added };
}
