# What the bot says to admins who set it up inside Telegram. It is plain text; {name} is filled in.
paired: "You are now my first admin.\n\n1. Add me to your group, and press Allow there.\n2. For questions that I cannot answer, add me to your team's group and make it the support chat. For a forum topic, send /setup@{bot} in that topic.\n\n/setup shows where I answer, /admins adds other admins, and /help lists the rest."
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
