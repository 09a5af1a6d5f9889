# The bot's fixed texts in Telegram. They are plain text; {name} is filled in. The translations are in languages/.
commands:
  ask: Ask a question
  reset: Forget our conversation
  stats: Show the cache's hit rates
  id: Show your Telegram id
  help: Show what I can do
adminCommands:
  teach: In reply to a question, give its answer
  taught: List the curated answers
  forget: Remove a curated answer
  gaps: List the most asked unanswered questions
  tickets: List the open tickets
  close: In reply to a ticket, close it
  sources: List the documents' sources
  sync: Read the sources again
  remove: Remove an upload, or a channel or site that was added here
  auto: Answer questions here without being called (on or off)
  incident: Put a notice beside related answers, or end it with off
  clearcache: Clear the cache
  setup: Choose where I answer, and the support chat
  space: Give each group its own knowledge
  admins: List, add and remove admins
  addadmin: In reply to someone, make them an admin

texts:
  start: Hello! I answer questions from this community's documents, with sources. Just ask, or send /help.
  help: In a private chat, just send your question. In a group, use /ask@{bot}, mention me, or reply to my answer.
  helpPrivacy: Privacy mode is on, so plain mentions of @{bot} in a group will not arrive. Use /ask@{bot} or a reply.
  helpAdmin: 'For admins (and send me a file to add it to the documents):'
  sourcesTitle: Sources
  emptyQuestion: The question is empty. Write it after /ask, or send /ask in reply to a message.
  longQuestion: That question is too long. The limit is {limit} characters.
  noText: I can read text, pictures, voice notes and text files, but not that. Please type your question.
  fileUnavailable: Telegram did not hand that file over. Please send it again, or type your question.
  fileTooLarge: That file is too large. The limit for its kind is {limit} MB.
  voiceTooLong: That voice note is too long. The limit is {limit} seconds.
  tooManyFiles: Those are too many files. The limit is {limit} for one question.
  stats: "Questions so far: {questions}.\nHit rate: {rate}. That is how many I could answer at once, from an earlier answer: {exact} in the same words, {paraphrase} in other words, and {evidence} after the documents had changed elsewhere."
  sentInPrivate: I have sent you that in private.
  openPrivateChat: That is for admins only. Open a private chat with @{bot}, and ask there.
  autoOn: I will answer questions here without being called, when I am sure and nobody has replied within {seconds} seconds.
  autoOff: From now on I speak here only when I am called.
  autoIsOn: I answer questions here without being called. Send /auto off to stop that.
  autoIsOff: I speak here only when I am called. Send /auto on to have me answer other questions too.
  autoInGroups: Send /auto on or /auto off in the group or topic that it is meant for.
  autoPrivacy: Privacy mode keeps this group's messages from reaching me. Make me an admin of the group, or send /setprivacy to @BotFather, choose Disable, and add me to the group again.
  warnOfInvitation: 'A note for your safety: someone who is not an admin here has suggested going on in private. Many who do so mean well, but scammers do it too.'
  warnOfName: 'A note for your safety: a name that replied to you may look official, but that account is not an admin here. That may well be chance.'
  warnAdvice: It is safest to stay in the group. Never give anyone a password, a code or a seed phrase, and never pay or connect a wallet to get help.
  secretPosted: Your message held a seed phrase or a private key, and anyone who saw it can use it. If it belongs to a wallet, make a new wallet with a new phrase and move everything there now. If it is another key, revoke and replace it. Never use it again, and trust nobody who offers to secure or recover it.
  secretDeleted: I have deleted the message, but it may have been copied already.
  secretStillThere: Delete the message too. That alone is not enough, since it may have been copied already.
  helperInvites: "In {title}, user {user}, who is no admin, invited a member into a private chat. It may be honest, so please have a look.\n{link}"
  helperImitates: "In {title}, user {user} replied to a member under a name that looks like an admin's, mine or your support's. It may be honest, so please have a look.\n{link}"
  trustButton: Trust this member
  helperTrusted: I will not warn of this member in that group, as long as they keep their name.
  unknownCommand: I do not know that command. /help lists mine.
  busy: Sorry, I am busy with many questions just now. Please ask again in a minute.
  rateLimited: That is a lot at once. Please wait a minute before you ask again.
  failed: Sorry, something went wrong on my side. Please try again.
  reset: Done. I have forgotten our conversation.
  id: 'Your id: {user}. This chat: {chat}.'
  idAnonymous: 'You are writing anonymously, so I cannot see your id. This chat: {chat}.'
  adminsOnly: Only the bot's admins can do that. /id shows the id to put in ADMIN_USER_IDS.
  budgetSpent: The daily budget of ${budget} is spent. Until midnight UTC I serve cached answers and quotations.
  diskFull: The disk of DATA_DIR is full. I go on answering, but I cannot learn anything, and a restart would lose the latest counts. Please make room.
  stateSetAside: The file state.db was damaged, so I moved it to state.db.damaged and began a new one. Some counts, conversations and buttons may be lost. Documents and curated answers are not affected.
  knowledgeDamaged: The file knowledge.db is damaged, so answers may be worse or fail. Run `askonce export`, move the file away, then ingest and import.

  groupsUnchecked: Telegram did not tell me just now which groups you are in. Please try again in a minute.
  whichProduct: You are in groups on several subjects. Which one do you mean?
  allProducts: All of them
  productChosen: 'When in doubt, I will answer about: {spaces}. Send /space to change that.'
  oneProduct: There is nothing to choose. I answer you from all that your groups can see.

  voteCounted: Thank you for the feedback.
  voteRepeated: You have already voted on this answer.
  voteUnlinked: Sorry about that. I will answer your question afresh.
  buttonExpired: This button has expired.

  askHuman: Ask a human
  askersOnly: Only the person who asked can do that.
  escalated: I have passed your question on. The answer will come here.
  escalatedAlready: Your question has been passed on already.
  escalationFailed: I could not reach the team. Please try again later.
  ticket: "{name} asks, in {chat}:\n\n{question}\n\nReply to this message to answer."
  privateChat: a private chat
  humanAnswer: 'An admin answers:'
  delivered: Sent to the asker.
  undelivered: I could not deliver that. The asker may have blocked me, or I was removed from the chat.
  keep: Keep as a curated answer
  kept: Kept.
  humanOffer: Shall I pass this on to a person?
  passedOn: I have passed that on to the team. To ask me instead, use /ask, or close the request.
  closeTicket: Close
  ticketClosed: This request is closed.
  ticketClosedAlready: There is no open request.
  ticketBotAnswer: 'I had answered: {answer}'
  ticketHint: Pictures and files go through too. A reply that begins with // or a mention stays here.
  inSpaces: 'Space: {spaces}'
  askerWrites: '{name} writes:'
  someMember: A member
  ticketClosedByAsker: The asker has closed this ticket.
  notSentClosed: This ticket is closed, so I sent nothing to the asker.
  closeUsage: Send /close in reply to a ticket. /tickets lists the open ones.
  ticketsOpen: 'Open tickets: {count}'
  ticketsNone: There are no open tickets.
  ticketWaiting: '{number}. {question} ({age}, waiting for an admin)'
  ticketAnswered: '{number}. {question} ({age}, answered)'
  showTicketNumber: Show {number}
  closeTicketNumber: Close {number}
  ticketShown: It is in the support chat. Reply to it there.
  undo: Undo
  undone: Taken back. The asker may have seen it already.
  undoFailed: I could not take that back. Telegram allows it for 48 hours.
  keepOffer: "An admin answered this in {chat}. Shall I give the same answer from now on?\n\n{question}\n→ {answer}"
  keepCorrection: "An admin corrected me in {chat}. Shall I give this answer from now on?\n\n{question}\n→ {answer}"
  teachNoQuestion: 'I do not know which question that answers. Reply to the question with /teach and the answer, or send: /teach question | answer'

  teachUsage: 'Reply to a question, or to my answer, with /teach and the right answer, or to your own answer with /teach alone. Or send: /teach question | answer'
  taught: 'From now on that is my answer to: {question} (to undo: /forget {id})'
  teachSecret: I did not keep that answer, because the question holds a secret. I store no secrets, and without it I could not tell this question from others. Teach it again without the secret.
  seenBy: Only the chats and members of {spaces} will see it.
  seenByAll: Everyone will see it, in every space.
  seenByOthers: It belongs to another space, and only that will see it.
  audienceChange: Change who sees it
  audienceAsk: "Who should see this?\n\n{name}"
  audienceEveryone: Everyone
  audienceOther: Another space…
  audienceMore: More spaces…
  audienceLeave: Leave it as it is
  audienceChoose: Choose who should see it.
  audienceChosen: Done.
  audienceLeft: Nothing has changed.
  audienceGone: That has been removed or replaced meanwhile.
  flagChanged: ⚠️ The documents on this have changed since it was taught.
  flagDownvoted: ⚠️ A member voted it down.
  flagMasked: ⚠️ Part of the question was hidden as a secret, so it matches nothing.
  curatedChanged: "The documents on this question have changed since its answer was taught. Is the answer still right?\n\n{question}\n→ {answer}"
  curatedDownvoted: "A member gave this curated answer a 👎. Everyone else still gets it. Is it right?\n\n{question}\n→ {answer}"
  curatedMasked: "This curated answer matches nothing, because part of its question was hidden as a secret when it was stored. Teach it again, and forget this one.\n\n{question}\n→ {answer}"
  curatedExpired: "This curated answer has expired, and nobody gets it now. Shall I give it again?\n\n{question}\n→ {answer}"
  curatedMore: 'More curated answers need a look: {count}. /taught lists the flagged ones first, and so does the dashboard.'
  expirySuggested: It sounds as if it holds only for a while. Shall it expire?
  expiresOn: I give that answer until the end of {day}.
  expiresNever: That answer does not expire.
  expiredOn: ⚠️ It expired after {day}, and nobody gets it now.
  expireToday: Expire tonight
  expireWeek: In 7 days
  expireMonth: In 30 days
  expireOn: Expire after {day}
  expireNever: Never expire
  keepButton: Keep
  forgetButton: Forget
  taughtNone: There are no curated answers yet.
  taughtNoMatch: No curated answer holds those words.
  taughtPage: These are {first} to {last} of {count}, the flagged and the newest first. /taught WORDS lists those that hold all the words.
  taughtNext: /taught {page} lists the next ones.
  forgetUsage: No curated answer has that id. /taught lists them.
  forgetWhich: 'Several spaces have an answer to that. Send one of these:'
  forgotten: 'Forgot the answer to: {question}'
  weeklyDigest: |-
    Your week, {from} to {to}
    Questions: {questions}, with {answered}% answered. Votes: 👍 {up}, 👎 {down}.
    Answers cost {spent} and ingest {ingest}. The cache saved {saved}.
    Open gaps: {gaps} (/gaps). Curated answers to review: {flagged} (/taught).
  digestHeading: Your week, {from} to {to}
  digestSpace: |-
    {space}
    Questions: {questions}, with {answered}% answered. Votes: 👍 {up}, 👎 {down}.
    Answers cost {spent}. Open gaps: {gaps}. Curated answers to review: {flagged}.
  noSpace: In no space
  statsOf: 'Only what was asked in: {spaces}'
  filterUnknown: '{reason} The spaces are: {spaces}. The word "shared" stands for what was asked in none.'
  gapsNone: There are no open gaps.
  gap: '{asked}× {question}'
  gapDownvoted: ' (👎 {downvoted})'
  gapUnsupported: ' (answered with figures that the documents lack)'
  gapAlso: '    also: {question}'
  gapAnswerButton: 'Answer: {question}'
  gapDismissButton: Dismiss
  gapPrompt: "Reply to this message with the answer, and I will give it to everyone who asks:\n\n{question}"
  gapPromptIn: "Reply to this message with the answer, and I will give it to those who ask in the space {space}:\n\n{question}"
  gapIn: '[{spaces}] {question}'
  gapPrompted: Reply to my message with the answer.
  gapDismissed: Dismissed. It comes back if it is asked again.
  gapClosed: That gap is closed already.
  sourcesNone: There are no documents yet.
  source: '{name} (documents: {documents}, passages: {passages})'
  syncing: Syncing the sources…
  removed: Removed {name}. Its answers are no longer served, and the command askonce erase --page deletes them for good.
  removeUsage: No upload has that name. /sources lists them.
  removeWhich: 'Several spaces have an upload of that name. Send one of these:'
  heldEmpty: 'I found {source} empty, and removed nothing. If that is an accident, such as a missing mount, mend it. To remove its documents ({documents}), send /sync.'
  heldMost: 'Over half of the documents in {source} are gone ({documents}), and I removed nothing. If you meant that, send /sync.'
  heldPlaceholder: '{source} shows one page, perhaps a maintenance notice, in place of its own. I removed nothing. If the site has really changed so, run askonce ingest with --force.'
  uploadMayBeExport: 'If {name} is a zipped Telegram export, I may be quoting files that members sent in that chat. To stop that, send me the archive again, or send: /remove {source}/{name}'
  siteOffer: 'Add {name} as a source? I would read the pages under that address, and keep them current.'
  siteAdded: '{name} is a source now. To undo that: /remove {name}'
  siteRefused: 'I did not add that site: {reason}.'
  channelOffer: 'Add the channel {name} as a source? I would answer everyone from its posts and edits, as they appear.'
  channelOfferInSpaces: 'Add the channel {name} as a source? I would answer from its posts and edits, as they appear. You choose who sees them.'
  postOffer: 'The channel {name} is a source already. Add this post too?'
  channelAdded: 'The channel {name} is a source. Forward me an earlier post to add it, or send me the result.json of an export. To undo that: /remove {id}'
  channelOutside: I am not in that channel yet. Make me one of its admins, so that its posts reach me.
  channelUnknown: I cannot find a channel at that link. Forward me one of its posts.
  sourceAdd: Add
  sourceCancel: Cancel
  sourceReading: Reading it…
  sourceCancelled: Nothing was added.
  uploadAdded: Added {name}.
  uploadReplaced: Replaced {name}.
  uploadUnchanged: '{name} has not changed.'
  uploadSkipped: 'I skipped {name}: {reason}.'
  uploadTooBig: Telegram lets bots download up to 20 MB
  uploadUnavailable: Telegram did not hand the file over
  cacheCleared: The cache is cleared.

  incidentOn: Related questions get that notice in every chat, until {until}. Send /incident off to end it, or /incident to renew it.
  incidentOnInSpace: Related questions in the space {space} get that notice until {until}. Send /incident off to end it, or /incident to renew it.
  incidentWhere: This chat serves several spaces. Send the notice in a group of the space that it concerns.
  incidentTooLong: That notice is too long. The limit is {limit} characters.
  incidentNone: There is no notice here. To begin one, send /incident and a sentence that says what is affected.
  incidentListed: "{number}. {text}\nIt ends at {until}."
  incidentEnding: "This notice ends within the hour, and those who saw it are then told that it is over. Does it still hold?\n\n{text}"
  incidentRenewed: It holds for another day.
  incidentEnded: The notice has ended. I will tell those who saw it.
  incidentOver: This incident is over. If you still have the problem, ask me again.
  renewButton: Renew
  endButton: End
