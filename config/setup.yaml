# What the bot says to admins who set it up inside Telegram. It is plain text; {name} is filled in.
paired: "You are now my first admin.\n\n1. Add me to your group, and press Allow there.\n2. For questions that I cannot answer, add me to your team's group and make it the support chat. For a forum topic, send /setup@{bot} in that topic.\n\n/setup shows where I answer, /space gives each group its own knowledge, /admins adds other admins, and /help lists the rest."
invited: You are now one of my admins. /help lists what you can do.
alreadyAdmin: You are an admin already. /setup shows where I answer.
linkExpired: 'That link has expired. Whoever runs me can make a new one with: {command}'
linkVoid: That link is no longer valid. An admin can invite you with /admins.
linkUnsure: I cannot reach my storage to check that link. Please open it again in a minute.
adminsOnly: Only the bot's admins can do that.

offerHere: Shall I answer questions in this group, or pass the ones that I cannot answer to it? Only an admin of the bot can choose.
offerElsewhere: '{name} added me to the group "{group}". Shall I answer questions there?'
groupIsAllowed: I answer questions in this group.
groupIsSupport: This group has the support chat.
allowButton: Allow this group
disallowButton: Stop answering here
supportButton: Make it the support chat
supportTopicButton: Make this topic the support chat
allowed: I now answer questions in "{group}". Use /ask@{bot}, mention me, or reply to my answer.
disallowed: '"{group}" is no longer an allowed group.'
stillOpen: I am open to everyone, so I still answer there. Send me /setup in private to close me.
supportSet: Questions for a human now come to "{group}".
supportTopicSet: Questions for a human now come to this topic.
supportCleared: There is no support chat now.
fixedBySetting: '{setting} decides that. Change it where I am run, and restart me.'

isOpen: I am open. Anyone on Telegram can ask me, in private or in any group. If you close me, I answer only admins, the support chat and the allowed groups.
isClosed: I am closed. I answer only admins, the support chat and the allowed groups.
membersMayWrite: Members of an allowed group can also write to me in private.
groups: 'Allowed groups:'
groupsNone: No group is allowed yet.
support: 'Support chat: {group}'
supportTopic: 'Support chat: a topic of {group}'
supportNone: There is no support chat, so I cannot pass questions to a human.
howToChoose: To allow a group or make it the support chat, add me to it, or send /setup@{bot} there.
fromSetting: '{name} (from {setting})'
addToGroupButton: Add me to a group
openButton: Open to everyone
closeButton: Close to strangers
removeButton: Remove {name}
clearSupportButton: Have no support chat
opened: I am now open to everyone.
closed: I am now closed to strangers.

admins: 'Admins:'
howToAddAdmin: To add one, press the button for a link, or reply to their message with /addadmin.
inviteButton: Add an admin
invitation: "Send this link to the new admin in private. It works once, for whoever opens it within an hour.\n{link}"
invitationMade: Here is the link.
adminAdded: '{name} is now an admin. /admins can undo that.'
adminAlready: '{name} is an admin already.'
adminRemoved: '{name} is no longer an admin.'
lastAdmin: The last admin cannot be removed. Add another first.
notAPerson: Only a person can be an admin, and not a bot, a channel or someone who writes anonymously.

spacesIntro: A space is an audience with its own sources and taught answers. A chat sees what is in its spaces, and what is in no space is shared by all.
spacesNone: There are no spaces yet.
spacesHint: To give a group or topic its spaces, send /space@{bot} and their names there. /space@{bot} off takes them away.
newSpaceButton: New space
myQuestionsButton: For my own questions
allSpacesButton: All spaces
backButton: Back
none: none
topicOf: 'Topic {topic} of {group}'
spaceSummary: "Space: {space}\nDescription: {about}\nVersion: {version}\nChats: {chats}\nSources: {sources}\nIts own support chat: {support}"
spaceInFile: It is in spaces.yaml, and what that file says cannot be undone here.
chatsButton: Chats
sourcesButton: Sources
aboutButton: Description
versionButton: Version
deskButton: Support chat
deleteButton: Delete

placeSees: 'This chat sees what is shared, and: {spaces}. What is taught in it goes to {first}.'
placeSeesShared: This chat sees only what is shared.
placeInherits: The topic has no spaces of its own, so those are its group's.
placeFixed: 'spaces.yaml gives it {spaces}, which cannot be undone here.'
spacesEmpty: 'There are no sources yet in: {spaces}.'
placeHint: Press a space to give it to this chat or take it away.
chooseSpacesButton: Choose its spaces in private
spacesOffButton: Take its spaces away
servesButton: Make it a space's support chat
servesWhich: Which space's questions for a human shall come to "{group}"? Everyone there can read them.
chatsWhich: Which chats see {space}? Their members see it in private too.
otherPlaces: For a group or topic that is not listed, send /space@{bot} there.
deskWhich: Where shall the questions for a human in {space} go? Everyone in that chat can read them.
noDeskButton: None of its own
deskSet: Questions for a human in {space} now come to "{group}".
deskCleared: '{space} has no support chat of its own now.'

sourcesWhich: Which sources are in {space}? A shared source that you put in is hidden from all other chats at once. To add a new one, send me a file or a site's address.
sourceShared: shared
sourceHidden: hidden
sourcePlaced: 'Now only these spaces see it: {spaces}.'
sourceNowShared: It is now shared by all.
shareSure: '{source} is in no space but {space}. If you take it out, everyone who can ask me will see it.'
shareButton: Share it with everyone

namePrompt: Send me the new space's name. It is one word, such as wallet or staff.
aboutPrompt: Send me a few sentences on the product and the members of {space}. The model reads them with each question, and members can see them.
versionPrompt: Send me the version of the documents that the members of {space} use, such as 2.1.
promptAgain: Please send another, or press Back.
textTooLong: That is longer than {limit} characters.
clearButton: Have none
cleared: Removed.
deleteSure: Delete {space}? Its chats lose it. Sources and taught answers that are in no other space are kept, hidden from everyone, and come back if you make a space of that name again.
eraseButton: Delete {space}
spaceDeleted: '{space} is deleted.'
